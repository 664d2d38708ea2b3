using Parquet;
using Parquet.Schema;

namespace SfPlus.Output;

/// <summary>A named, typed figure of a row, which can go to Parquet, CSV or JSON.</summary>
internal abstract class Column<TRow>(DataField field)
{
    public DataField Field { get; } = field;

    public string Name => Field.Name;

    /// <summary>The row's figure, boxed, for CSV and JSON.</summary>
    public abstract object? Value(TRow row);

    /// <summary>A buffer that gathers this many rows for Parquet, and boxes none of them.</summary>
    public abstract IColumnBuffer<TRow> NewBuffer(int rows);
}

/// <summary>One column of the Parquet row group that is being gathered.</summary>
internal interface IColumnBuffer<in TRow>
{
    void Add(TRow row);

    /// <summary>Writes the rows gathered, and empties the buffer.</summary>
    Task Flush(ParquetRowGroupWriter group);
}

/// <summary>A column whose figures Parquet stores as <typeparamref name="T"/>.</summary>
/// <param name="field">Its name and type in Parquet.</param>
/// <param name="value">Gives a row's figure, or null if it has none.</param>
/// <param name="box">Turns a stored figure into what CSV and JSON show.</param>
internal sealed class Column<TRow, T>(DataField field, Func<TRow, T?> value, Func<T, object> box) : Column<TRow>(field)
    where T : struct
{
    public override object? Value(TRow row) => value(row) is T present ? box(present) : null;

    public override IColumnBuffer<TRow> NewBuffer(int rows) => new Buffer(Field, value, rows);

    /// <summary>
    /// Holds a column as Parquet stores it: the values that are present, packed together, and for each row a
    /// definition level, which is 1 if the row has a value and 0 if it is null.
    /// </summary>
    private sealed class Buffer(DataField field, Func<TRow, T?> value, int capacity) : IColumnBuffer<TRow>
    {
        private readonly T[] values = new T[capacity];
        private readonly int[] definitionLevels = new int[capacity];
        private int valueCount;
        private int rowCount;

        public void Add(TRow row)
        {
            // This runs for every cell, so it has no branch: a null's slot is written too, but then not counted.
            T? next = value(row);
            int level = next.HasValue ? 1 : 0;
            values[valueCount] = next.GetValueOrDefault();
            valueCount += level;
            definitionLevels[rowCount] = level;
            rowCount++;
        }

        public async Task Flush(ParquetRowGroupWriter group)
        {
            ReadOnlyMemory<int>? levels = null;
            if (field.IsNullable)
            {
                levels = definitionLevels.AsMemory(0, rowCount);
            }

            ReadOnlyMemory<T> present = values.AsMemory(0, valueCount);
            await group
                .WriteAllPartsAsync(field, present, levels, repetitionLevels: null, CancellationToken.None)
                .ConfigureAwait(false);
            valueCount = 0;
            rowCount = 0;
        }
    }
}
