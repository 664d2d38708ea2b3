using Parquet;
using Parquet.Schema;

namespace SfPlus.Output;

/// <summary>A named, typed figure of a row, which can go to Parquet, CSV or JSON.</summary>
internal abstract class Column<TRow>(DataField field)
{
    public DataField Field { get; } = field;

    public string Name => Field.Name;

    public abstract object? Value(TRow row);

    public abstract IColumnBuffer<TRow> NewBuffer(int rows);
}

/// <summary>One column of the row group being gathered.</summary>
internal interface IColumnBuffer<in TRow>
{
    void Add(TRow row);

    Task Flush(ParquetRowGroupWriter group);
}

/// <summary>The columns of a table, in order.</summary>
internal sealed class Columns<TRow> : List<Column<TRow>>
{
    public Columns<TRow> Required<T>(string name, Func<TRow, T> value)
        where T : struct =>
        With(new DataField(name, typeof(T), isNullable: false), row => (T?)value(row), stored => stored);

    public Columns<TRow> Optional<T>(string name, Func<TRow, T?> value)
        where T : struct => With(new DataField(name, typeof(T), isNullable: true), value, stored => stored);

    /// <summary>Null wherever the value is not finite: one NaN would spoil the statistics that readers filter by.</summary>
    public Columns<TRow> Number(string name, Func<TRow, double> value) =>
        Optional<double>(name, row => value(row) is double number && double.IsFinite(number) ? number : null);

    public Columns<TRow> Text(string name, Func<TRow, string?> value) =>
        With(
            new DataField(name, typeof(string), isNullable: true),
            row => value(row)?.AsMemory(),
            stored => stored.ToString()
        );

    private Columns<TRow> With<T>(DataField field, Func<TRow, T?> value, Func<T, object> box)
        where T : struct
    {
        Add(new Typed<T>(field, value, box));
        return this;
    }

    private sealed class Typed<T>(DataField field, Func<TRow, T?> value, Func<T, object> box) : Column<TRow>(field)
        where T : struct
    {
        public override object? Value(TRow row) => value(row) is T present ? box(present) : null;

        public override IColumnBuffer<TRow> NewBuffer(int rows) => new Buffer<T>(Field, value, rows);
    }

    private sealed class Buffer<T>(DataField field, Func<TRow, T?> value, int capacity) : IColumnBuffer<TRow>
        where T : struct
    {
        private readonly T[] values = new T[capacity];
        private readonly int[] levels = new int[capacity];
        private int present;
        private int rows;

        public void Add(TRow row)
        {
            T? next = value(row);
            values[present] = next.GetValueOrDefault();
            present += levels[rows++] = next.HasValue ? 1 : 0;
        }

        public async Task Flush(ParquetRowGroupWriter group)
        {
            await group
                .WriteAllPartsAsync<T>(
                    field,
                    values.AsMemory(0, present),
                    field.IsNullable ? levels.AsMemory(0, rows) : (ReadOnlyMemory<int>?)null,
                    null,
                    default
                )
                .ConfigureAwait(false);
            (present, rows) = (0, 0);
        }
    }
}
