using System.Globalization;

namespace SfPlus.Tables;

/// <summary>What the cells of a column hold.</summary>
internal enum CellKind
{
    Text,

    /// <summary>A whole number.</summary>
    Count,

    Number,
}

/// <summary>A column of a table of findings.</summary>
/// <param name="Name">Its name in files and JSON.</param>
/// <param name="Title">Its heading for people, with the unit.</param>
/// <param name="Kind">What its cells hold.</param>
/// <param name="Format">The .NET format in which people see its numbers.</param>
internal sealed record Heading(string Name, string Title, CellKind Kind, string Format);

/// <summary>
/// A small table of findings, which can go to the terminal, a page, CSV, Parquet or JSON. A cell is a string, a finite
/// double or null.
/// </summary>
internal sealed record Table(string Name, string Title, Heading[] Headings, object?[][] Rows)
{
    /// <summary>The column that says which run a row is of. People are shown it only if the runs differ.</summary>
    public const string RunColumn = "run";

    private const string EmptyCell = "–";

    /// <summary>Begins a table with a row for each item. The builder takes its columns.</summary>
    public static TableBuilder<TRow> Of<TRow>(string name, string title, IEnumerable<TRow> rows) =>
        new(name, title, rows);

    /// <summary>A cell's number, or NaN if it is empty.</summary>
    public static double Number(object? cell) => (double?)cell ?? double.NaN;

    public int IndexOf(string column)
    {
        int index = Array.FindIndex(Headings, heading => heading.Name == column);
        return index >= 0 ? index : throw new ArgumentException($"{Name} has no column {column}.");
    }

    public double[] Numbers(string column)
    {
        int index = IndexOf(column);
        return [.. Rows.Select(row => Number(row[index]))];
    }

    public Table Where(string column, string text) => WhereCellIs(column, text);

    public Table Where(string column, double? number) => WhereCellIs(column, number);

    /// <summary>The table as people read it, without the columns that would tell them nothing.</summary>
    public (Heading[] Headings, string[][] Rows) Formatted()
    {
        int[] shown = [.. Enumerable.Range(0, Headings.Length).Where(IsInformative)];
        string[] FormatRow(object?[] row) => [.. shown.Select(column => Format(row[column], Headings[column]))];

        return ([.. shown.Select(column => Headings[column])], [.. Rows.Select(FormatRow)]);
    }

    private static string Format(object? cell, Heading heading)
    {
        if (cell is not double number)
        {
            return (string?)cell ?? EmptyCell;
        }

        // A small negative number that rounds to zero would be shown as -0.0.
        string text = number.ToString(heading.Format, CultureInfo.InvariantCulture);
        bool roundsToZero = !text.Any(digit => digit is >= '1' and <= '9');
        return roundsToZero ? text.TrimStart('-') : text;
    }

    private Table WhereCellIs(string column, object? cell)
    {
        int index = IndexOf(column);
        return this with { Rows = [.. Rows.Where(row => Equals(row[index], cell))] };
    }

    private bool IsInformative(int column) =>
        Headings[column].Name == RunColumn
            ? Rows.Any(row => !Equals(row[column], Rows[0][column]))
            : Rows.Any(row => row[column] is not null);
}
