using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// The results that are not yet in a Parquet part. A Parquet file cannot be read until it is closed, so this append-only
/// file is what lets parts be large while a crash loses only a second. Each record has a checksum, and a torn one ends it.
/// </summary>
internal sealed class Journal : IDisposable
{
    private static readonly int HeaderBytes = Unsafe.SizeOf<Header>();

    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly RowLayout layout;
    private readonly List<(CaseRange Cases, long Offset)> records = [];
    private byte[] buffer = [];

    /// <summary>Opens the file, and keeps the sound records whose cases are not yet done, adding them to those.</summary>
    public Journal(string path, RowLayout layout, CaseSet done, long cases)
    {
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite);
        AtomicFile.SyncFolder(Path.GetDirectoryName(path)!);
        (this.path, this.layout) = (path, layout);
        long length = RandomAccess.GetLength(file);
        for (
            Header header = default;
            RandomAccess.Read(file, MemoryMarshal.AsBytes(new Span<Header>(ref header)), Bytes) == HeaderBytes;

        )
        {
            var range = new CaseRange(header.First, header.Count);
            long end = Bytes + HeaderBytes + range.Count * layout.Bytes;
            if (
                range.First < 0
                || range.Count <= 0
                || end > length
                || end - Bytes > Array.MaxLength
                || Checksum(Read(range, Bytes)) != header.Checksum
            )
            {
                break;
            }

            if (range.End <= cases && done.TryAdd(range))
            {
                records.Add((range, Bytes));
                Counts += Read(range, Bytes).Count();
            }

            Bytes = end;
        }

        RandomAccess.SetLength(file, Bytes);
    }

    public long Bytes { get; private set; }

    public CaseCounts Counts { get; private set; }

    public void Append(ResultRows rows)
    {
        var header = new Header(rows.Cases.First, (int)rows.Cases.Count, Checksum(rows));
        RandomAccess.Write(file, [MemoryMarshal.AsBytes(new Span<Header>(ref header)).ToArray(), rows.Bytes], Bytes);
        records.Add((rows.Cases, Bytes));
        Bytes += HeaderBytes + rows.Bytes.Length;
        Counts += rows.Count();
    }

    public void Sync() => RandomAccess.FlushToDisk(file);

    /// <summary>The rows in order of case. Each is valid until the next is asked for.</summary>
    public IEnumerable<CaseRow> Rows()
    {
        foreach ((CaseRange cases, long offset) in records.OrderBy(record => record.Cases.First))
        {
            ResultRows rows = Read(cases, offset);
            for (int index = 0; index < cases.Count; index++)
            {
                yield return rows[index];
            }
        }
    }

    public void Clear()
    {
        RandomAccess.SetLength(file, 0);
        records.Clear();
        (Bytes, Counts) = (0, default);
    }

    public void Dispose()
    {
        file.Dispose();
        if (Bytes == 0)
        {
            File.Delete(path);
        }
    }

    /// <summary>CRC-32C of the range and the rows, whose length is a multiple of eight.</summary>
    private static uint Checksum(ResultRows rows)
    {
        uint crc = BitOperations.Crc32C(
            BitOperations.Crc32C(uint.MaxValue, (ulong)rows.Cases.First),
            (ulong)rows.Cases.Count
        );
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(rows.Bytes.Span))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        return crc;
    }

    private ResultRows Read(CaseRange cases, long offset)
    {
        int length = (int)(cases.Count * layout.Bytes);
        buffer = buffer.Length >= length ? buffer : new byte[length];
        return RandomAccess.Read(file, buffer.AsSpan(0, length), offset + HeaderBytes) == length
            ? new ResultRows(layout, cases, buffer.AsMemory(0, length))
            : throw new IOException("the journal was cut short while in use.");
    }

    private readonly record struct Header(long First, int Count, uint Checksum);
}
