using Parquet;
using Parquet.Schema;

namespace SfPlus.Files;

/// <summary>Reads a flat Parquet file of any column types as rows. Row 0 is the header.</summary>
internal static class ParquetRows
{
    /// <summary>A row group is read whole. Writers keep theirs to about a million rows.</summary>
    private const long MostCellsPerGroup = 100_000_000;

    public static IEnumerable<Row> Read(Stream stream)
    {
        using ParquetInput file = Bounded(stream, () => new ParquetInput(stream));
        DataField[] fields = [.. file.Fields.Where(field => !field.IsArray)];
        yield return new Row(0, [.. fields.Select(field => new Cell(field.Name))]);
        long number = 0;
        foreach (ParquetRowGroupReader group in file.RowGroups())
        {
            // Even a constant column takes some bytes per thousand rows, so more rows than this is a damaged count.
            if (group.RowCount * fields.Length > Math.Min(MostCellsPerGroup, stream.Length * 1000))
            {
                throw new InvalidDataException($"a row group claims {group.RowCount} rows");
            }

            Func<int, Cell>[] columns = Bounded(stream, () => Array.ConvertAll(fields, field => Column(group, field)));
            for (int row = 0; row < group.RowCount; row++)
            {
                yield return new Row(++number, Array.ConvertAll(columns, column => column(row)));
            }
        }
    }

    /// <summary>
    /// Parquet.Net loops for ever on some damaged files, in a buffer of its own where nothing of ours can stop it. So each
    /// call gets a thread, and a deadline hundreds of times what it needs. A thread that misses it runs until the process ends.
    /// </summary>
    private static T Bounded<T>(Stream stream, Func<T> parse)
    {
        var deadline = TimeSpan.FromSeconds(5 + stream.Length / 1e6);
        Task<T> parsing = Task.Factory.StartNew(
            parse,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        return Task.WaitAny([parsing], deadline) == 0
            ? parsing.GetAwaiter().GetResult()
            : throw new InvalidDataException("reading it does not end");
    }

    private static Func<int, Cell> Column(ParquetRowGroupReader group, DataField field)
    {
        Func<int, Cell> Typed<T>()
            where T : struct
        {
            T?[] values = ParquetInput.Values<T>(group, field);
            return row => Cell.Of(values[row]);
        }

        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = ParquetInput.Texts(group, field);
            return row => Cell.Of(texts[row]);
        }

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => Typed<double>(),
            TypeCode.Single => Typed<float>(),
            TypeCode.Decimal => Typed<decimal>(),
            TypeCode.Int64 => Typed<long>(),
            TypeCode.Int32 => Typed<int>(),
            TypeCode.Int16 => Typed<short>(),
            TypeCode.SByte => Typed<sbyte>(),
            TypeCode.UInt64 => Typed<ulong>(),
            TypeCode.UInt32 => Typed<uint>(),
            TypeCode.UInt16 => Typed<ushort>(),
            TypeCode.Byte => Typed<byte>(),
            TypeCode.DateTime => Typed<DateTime>(),
            _ when field.ClrType == typeof(DateOnly) => Typed<DateOnly>(),
            _ => _ => new Cell($"({field.ClrType.Name})"),
        };
    }
}
