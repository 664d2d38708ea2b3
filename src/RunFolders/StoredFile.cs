using System.Security.Cryptography;

namespace SfPlus.RunFolders;

/// <summary>A file of a run's folder, by its path within the folder, with the hash that it must have.</summary>
internal sealed record StoredFile(string Path, string Sha256)
{
    private const int BufferBytes = 1 << 16;

    public static string HashOf(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public string In(string folder) => System.IO.Path.Combine(folder, Path);

    public bool Exists(string folder) => File.Exists(In(folder));

    public bool IsIntact(string folder) => Exists(folder) && HashOf(In(folder)) == Sha256;
}
