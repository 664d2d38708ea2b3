using System.Globalization;
using SfPlus.Files;

namespace SfPlus.Results;

/// <summary>A column of a table of findings.</summary>
/// <param name="Name">Its name in files and JSON.</param>
/// <param name="Title">Its heading for people, with the unit.</param>
/// <param name="Format">"s" for text, "d" for a count, or else the .NET format of its numbers.</param>
internal sealed record Heading(string Name, string Title, string Format);

/// <summary>A small table of findings, which can go to the terminal, a page, CSV, Parquet or JSON. A cell is text, a number or null.</summary>
internal sealed record Table(string Name, string Title, Heading[] Headings, object?[][] Rows)
{
    /// <summary>A table whose columns are each given as "name|heading|format", with the value for a row.</summary>
    public static Table Of<TRow>(string name, string title, IEnumerable<TRow> rows, params (string Column, Func<TRow, object?> Value)[] columns) => new(
        name,
        title,
        [.. columns.Select(column => column.Column.Split('|')).Select(parts => new Heading(parts[0], parts[1], parts[2]))],
        [.. rows.Select(row => columns.Select(column => column.Value(row)).Select(cell => cell is double number && !double.IsFinite(number) ? null : cell).ToArray())]);

    public static double Number(object? cell) => cell is null ? double.NaN : Convert.ToDouble(cell, CultureInfo.InvariantCulture);

    public int IndexOf(string column) => Array.FindIndex(Headings, heading => heading.Name == column) is int index and >= 0 ? index : throw new ArgumentException($"{Name} has no column {column}.");

    public double[] Numbers(string column) => [.. Rows.Select(row => Number(row[IndexOf(column)]))];

    public Table Where(string column, object? value) => this with { Rows = [.. Rows.Where(row => Equals(row[IndexOf(column)], value))] };

    /// <summary>The table as people read it, without the columns that are empty, or that name one run in every row.</summary>
    public (Heading[] Headings, string[][] Rows) Formatted()
    {
        int[] shown = [.. Enumerable.Range(0, Headings.Length).Where(column => Rows.Any(row => !Equals(row[column], Headings[column].Name == "run" ? Rows[0][column] : null)))];
        static string Unsigned(string number) => number.Any(digit => digit is >= '1' and <= '9') ? number : number.TrimStart('-');
        static string Text(object? cell, string format) =>
            cell is null ? "–" : cell as string ?? Unsigned(Number(cell).ToString(format == "d" ? "0" : format, CultureInfo.InvariantCulture));

        return ([.. shown.Select(column => Headings[column])], [.. Rows.Select(row => shown.Select(column => Text(row[column], Headings[column].Format)).ToArray())]);
    }

    public Columns<object?[]> Columns()
    {
        var columns = new Columns<object?[]>();
        foreach ((int index, Heading heading) in Headings.Index())
        {
            _ = heading.Format switch
            {
                "s" => columns.Text(heading.Name, row => (string?)row[index]),
                "d" => columns.Optional<long>(heading.Name, row => row[index] is null ? null : (long)Number(row[index])),
                _ => columns.Number(heading.Name, row => Number(row[index])),
            };
        }

        return columns;
    }
}
