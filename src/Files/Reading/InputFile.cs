using System.Security.Cryptography;

namespace SfPlus.Files;

/// <summary>A file held in memory, so that what is parsed, hashed, copied and sent to nodes is the same bytes.</summary>
internal sealed record InputFile(string Name, byte[] Bytes)
{
    public string Sha256() => Convert.ToHexStringLower(SHA256.HashData(Bytes));

    public static InputFile Embedded(string name)
    {
        using Stream stream = typeof(InputFile).Assembly.GetManifestResourceStream($"default/{name}")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return new InputFile($"built-in {name}", bytes);
    }

    public static InputFile Read(string path, long limitBytes, string role)
    {
        using FileStream stream = Open(path, role);
        using var bytes = new MemoryStream();
        byte[] buffer = new byte[1 << 16];

        // A pipe has no length to ask for, so the limit is also kept while reading.
        bool tooLarge = stream.CanSeek && stream.Length > limitBytes;
        for (int count; !tooLarge && (count = stream.Read(buffer)) > 0; tooLarge = bytes.Length > limitBytes)
        {
            bytes.Write(buffer, 0, count);
        }

        return tooLarge
            ? throw new InputException(
                $"{path}: the {role} is over the limit of {limitBytes >> 20} MB. Check that this is the right file."
            )
            : new InputFile(path, bytes.ToArray());
    }

    public static FileStream Open(string path, string role)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                Directory.Exists(path) ? $"{path}: this is a folder. Give the path of the {role} in it."
                : !File.Exists(path) ? $"{path}: the {role} does not exist. Check the path."
                : $"{path}: the {role} cannot be read ({error.Message}) Check its permissions."
            );
        }
    }
}
