using System.IO.Compression;
using Parquet;
using Parquet.Schema;

namespace SfPlus.Output;

/// <summary>
/// Streams rows into Parquet files, a row group at a time. Its buffers serve one file after another, so one thread may
/// use it at a time. Parquet.Net is asynchronous and the callers are not, so each of its calls is waited for.
/// </summary>
internal sealed class ParquetOutput<TRow>(Columns<TRow> columns, int groupRows = ParquetOutput<TRow>.UsualGroupRows)
{
    /// <summary>A group of this size compresses well, and its buffers take only a few megabytes.</summary>
    private const int UsualGroupRows = 1 << 15;

    private readonly IColumnBuffer<TRow>[] buffers = [.. columns.Select(column => column.NewBuffer(groupRows))];
    private readonly ParquetSchema schema = new(columns.Select(column => column.Field));

    public void Write(Stream stream, IEnumerable<TRow> rows)
    {
        // Zstandard's default level is far slower, and gains little on doubles.
        var options = new ParquetOptions
        {
            CompressionMethod = CompressionMethod.Zstd,
            CompressionLevel = CompressionLevel.Fastest,
        };
        ParquetWriter writer = ParquetWriter.CreateAsync(schema, stream, options).GetAwaiter().GetResult();
        int gathered = 0;
        foreach (TRow row in rows)
        {
            foreach (IColumnBuffer<TRow> buffer in buffers)
            {
                buffer.Add(row);
            }

            gathered++;
            if (gathered == groupRows)
            {
                WriteGroup(writer);
                gathered = 0;
            }
        }

        if (gathered > 0)
        {
            WriteGroup(writer);
        }

        // Disposing writes the footer. It is skipped after an error, so that a file cut short never looks whole.
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void WriteGroup(ParquetWriter writer)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        foreach (IColumnBuffer<TRow> buffer in buffers)
        {
            buffer.Flush(group).GetAwaiter().GetResult();
        }
    }
}
