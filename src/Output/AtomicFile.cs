using System.Runtime.InteropServices;
using System.Text;

namespace SfPlus.Output;

/// <summary>Writes files that appear whole or not at all, and that survive a power cut once they appear.</summary>
internal static class AtomicFile
{
    /// <summary>Writers hand over small pieces, and 64 KiB keeps the system calls few.</summary>
    private const int BufferBytes = 1 << 16;

    /// <summary>O_RDONLY, which is 0 on Linux and macOS.</summary>
    private const int OpenReadOnly = 0;

    /// <summary>
    /// Writes under a hidden name and then renames. The hidden file is beside the final one, or else in
    /// <paramref name="scratchFolder"/>, which must be on the same file system for the rename to be atomic.
    /// </summary>
    public static void Write(string path, Action<Stream> write, string? scratchFolder = null)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        Directory.CreateDirectory(folder);
        string hiddenName = $".{Path.GetFileName(path)}.{Environment.ProcessId}.tmp";
        string scratch = Path.Combine(scratchFolder ?? folder, hiddenName);
        try
        {
            // The bytes reach the disk before the name does, or a power cut could leave the name on an empty file.
            using (var stream = new FileStream(scratch, FileMode.Create, FileAccess.Write, FileShare.None, BufferBytes))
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
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        // Failures are ignored: some network file systems refuse this, and order their renames anyway.
        int descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), OpenReadOnly);
        if (descriptor >= 0)
        {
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
