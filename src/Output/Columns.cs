using Parquet.Schema;

namespace SfPlus.Output;

/// <summary>The columns of a table, in order. Each method adds one, and returns the list for the next.</summary>
internal sealed class Columns<TRow> : List<Column<TRow>>
{
    public Columns<TRow> Required<T>(string name, Func<TRow, T> value)
        where T : struct =>
        With(new DataField(name, typeof(T), isNullable: false), row => (T?)value(row), box: stored => stored);

    public Columns<TRow> Optional<T>(string name, Func<TRow, T?> value)
        where T : struct => With(new DataField(name, typeof(T), isNullable: true), value, box: stored => stored);

    /// <summary>A value that is not finite is null, as one NaN would spoil the statistics that readers use.</summary>
    public Columns<TRow> Number(string name, Func<TRow, double> value) => Optional<double>(name, row =>
        {
            double number = value(row);
            return double.IsFinite(number) ? number : null;
        });

    /// <summary>Parquet.Net takes text as <see cref="ReadOnlyMemory{T}"/> of characters.</summary>
    public Columns<TRow> Text(string name, Func<TRow, string?> value) =>
        With(
            new DataField(name, typeof(string), isNullable: true),
            row => value(row)?.AsMemory(),
            box: stored => stored.ToString()
        );

    private Columns<TRow> With<T>(DataField field, Func<TRow, T?> value, Func<T, object> box)
        where T : struct
    {
        Add(new Column<TRow, T>(field, value, box));
        return this;
    }
}
