using System.IO.Compression;
using Parquet;
using Parquet.Schema;

namespace SfPlus.Output;

/// <summary>Streams rows into Parquet files, a row group at a time. Its buffers serve one file after another.</summary>
internal sealed class ParquetOutput<TRow>(Columns<TRow> columns, int groupRows = 1 << 15)
{
    private readonly IColumnBuffer<TRow>[] buffers = [.. columns.Select(column => column.NewBuffer(groupRows))];
    private readonly ParquetSchema schema = new(columns.Select(column => column.Field));

    public void Write(Stream stream, IEnumerable<TRow> rows)
    {
        // Zstandard's default level is sixty times slower, and gains little on doubles.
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

            if (++gathered == groupRows)
            {
                Flush(writer);
                gathered = 0;
            }
        }

        if (gathered > 0)
        {
            Flush(writer);
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void Flush(ParquetWriter writer)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        Array.ForEach(buffers, buffer => buffer.Flush(group).GetAwaiter().GetResult());
    }
}
