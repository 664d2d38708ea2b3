using System.Runtime.InteropServices;
using System.Text;

namespace SfPlus.Output;

/// <summary>Writes files that appear whole or not at all, and that survive a power cut once they have appeared.</summary>
internal static class AtomicFile
{
    /// <summary>Writes under a hidden name, in <paramref name="scratchFolder"/> or else beside the file, and renames.</summary>
    public static void Write(string path, Action<Stream> write, string? scratchFolder = null)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        string scratch = Path.Combine(
            scratchFolder ?? folder,
            $".{Path.GetFileName(path)}.{Environment.ProcessId}.tmp"
        );
        try
        {
            using (var stream = new FileStream(scratch, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(scratch, path, overwrite: true);
            SyncFolder(folder);
        }
        finally
        {
            File.Delete(scratch);
        }
    }

    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Makes a new name durable. .NET cannot open a folder, and Windows has no need to.</summary>
    public static void SyncFolder(string folder)
    {
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(folder + '\0'), 0) is int descriptor and >= 0)
        {
            // Some network file systems refuse this, and order their renames anyway.
            _ = Sync(descriptor);
            _ = Close(descriptor);
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
