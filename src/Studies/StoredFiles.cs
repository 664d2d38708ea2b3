using System.Security.Cryptography;

namespace SfPlus.Studies;

internal static class StoredFiles
{
    public static string Sha256(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public static string In(this StoredFile file, string folder) => Path.Combine(folder, file.Path);

    public static bool IsIntact(this StoredFile file, string folder) =>
        File.Exists(file.In(folder)) && Sha256(file.In(folder)) == file.Sha256;
}
