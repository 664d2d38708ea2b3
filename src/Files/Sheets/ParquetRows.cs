using Parquet;
using Parquet.Schema;

namespace SfPlus.Files;

/// <summary>Reads a flat Parquet file of any column types as rows. Row 0 is the header.</summary>
internal static class ParquetRows
{
    /// <summary>A row group is read whole. Writers keep theirs to about a million rows.</summary>
    private const long MostCellsPerGroup = 100_000_000;

    /// <summary>
    /// Even a constant column takes some bytes per thousand rows, so more than this is a damaged count.
    /// </summary>
    private const long MostCellsPerByte = 1000;

    // A step of parsing may take this long, and a second more for each MB: hundreds of times what it needs.
    private const double LeastDeadlineSeconds = 5;
    private const double DeadlineBytesPerSecond = 1e6;

    /// <summary>A column of a row group, which gives the cell in each of its rows.</summary>
    private delegate Cell Column(int row);

    public static IEnumerable<Row> Read(Stream stream)
    {
        using ParquetInput file = WithDeadline(stream, () => new ParquetInput(stream));
        DataField[] fields = [.. file.Fields.Where(field => !field.IsArray)];
        long number = 0;
        yield return new Row(number, [.. fields.Select(field => new Cell(field.Name))]);

        foreach (ParquetRowGroupReader group in file.RowGroups())
        {
            long mostCells = Math.Min(MostCellsPerGroup, stream.Length * MostCellsPerByte);
            if (group.RowCount * fields.Length > mostCells)
            {
                throw new InvalidDataException($"a row group claims {group.RowCount} rows");
            }

            Column[] columns = WithDeadline(stream, () => Array.ConvertAll(fields, field => ReadColumn(group, field)));
            for (int row = 0; row < group.RowCount; row++)
            {
                number++;
                yield return new Row(number, Array.ConvertAll(columns, column => column(row)));
            }
        }
    }

    /// <summary>
    /// Parquet.Net loops for ever on some damaged files, in a buffer of its own where nothing can stop it. So each call
    /// gets a thread and a deadline. A thread that misses its deadline runs until the process ends.
    /// </summary>
    private static T WithDeadline<T>(Stream stream, Func<T> parse)
    {
        var deadline = TimeSpan.FromSeconds(LeastDeadlineSeconds + stream.Length / DeadlineBytesPerSecond);
        Task<T> parsing = Task.Factory.StartNew(
            parse,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        // Unlike Wait, WaitAny does not wrap the parser's own exception in another.
        bool timedOut = Task.WaitAny([parsing], deadline) < 0;
        if (timedOut)
        {
            throw new InvalidDataException("reading it does not end");
        }

        return parsing.GetAwaiter().GetResult();
    }

    private static Column ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>))
        {
            string?[] texts = ParquetInput.Texts(group, field);
            return row => Cell.Of(texts[row]);
        }

        if (field.ClrType == typeof(DateOnly))
        {
            return ReadValues<DateOnly>(group, field);
        }

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => ReadValues<double>(group, field),
            TypeCode.Single => ReadValues<float>(group, field),
            TypeCode.Decimal => ReadValues<decimal>(group, field),
            TypeCode.Int64 => ReadValues<long>(group, field),
            TypeCode.Int32 => ReadValues<int>(group, field),
            TypeCode.Int16 => ReadValues<short>(group, field),
            TypeCode.SByte => ReadValues<sbyte>(group, field),
            TypeCode.UInt64 => ReadValues<ulong>(group, field),
            TypeCode.UInt32 => ReadValues<uint>(group, field),
            TypeCode.UInt16 => ReadValues<ushort>(group, field),
            TypeCode.Byte => ReadValues<byte>(group, field),
            TypeCode.DateTime => ReadValues<DateTime>(group, field),
            _ => Unreadable(field),
        };
    }

    private static Column ReadValues<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        T?[] values = ParquetInput.Values<T>(group, field);
        return row => Cell.Of(values[row]);
    }

    /// <summary>A column of another type does no harm unless it is used, and then the error shows the type.</summary>
    private static Column Unreadable(DataField field) => _ => new Cell($"({field.ClrType.Name})");
}
