namespace SfPlus.Tables;

/// <summary>
/// Gathers the columns of a <see cref="Table"/>, each with its name in files and its title for people.
/// </summary>
internal sealed class TableBuilder<TRow>(string tableName, string tableTitle, IEnumerable<TRow> rows)
{
    private readonly List<Heading> headings = [];
    private readonly List<Func<TRow, object?>> cells = [];

    public TableBuilder<TRow> Text(string name, string title, Func<TRow, string?> value) =>
        Add(new Heading(name, title, CellKind.Text, Format: ""), value);

    /// <summary>A column of whole numbers.</summary>
    public TableBuilder<TRow> Count(string name, string title, Func<TRow, double?> value) =>
        Add(new Heading(name, title, CellKind.Count, Format: "0"), row => FiniteOrNull(value(row)));

    /// <summary>A column of numbers, which people see in the .NET format given. Files keep every digit.</summary>
    public TableBuilder<TRow> Number(string name, string title, string format, Func<TRow, double?> value) =>
        Add(new Heading(name, title, CellKind.Number, format), row => FiniteOrNull(value(row)));

    public Table Build()
    {
        object?[] CellsOf(TRow row) => [.. cells.Select(cell => cell(row))];

        return new Table(tableName, tableTitle, [.. headings], [.. rows.Select(CellsOf)]);
    }

    private static double? FiniteOrNull(double? value) =>
        value is double number && double.IsFinite(number) ? number : null;

    private TableBuilder<TRow> Add(Heading heading, Func<TRow, object?> cell)
    {
        headings.Add(heading);
        cells.Add(cell);
        return this;
    }
}
