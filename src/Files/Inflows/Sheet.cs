using System.Globalization;

namespace SfPlus.Files;

/// <summary>A cell of a table: text, or a number that the file stored as one.</summary>
internal readonly struct Cell
{
    private readonly string? text;

    public Cell(string text) => this.text = text.Trim().Trim('\uFEFF', '\u200B', '\u001A');

    public Cell(double number) => Number = number;

    public double? Number { get; }

    public string Text => text ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";

    public bool IsEmpty => Number is null && string.IsNullOrEmpty(text);

    public static Cell Of(object? value) =>
        value switch
        {
            null => default,
            DateTime date => new Cell(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
            DateOnly date => Of(date.ToDateTime(default)),
            double or float or decimal or long or int or short or sbyte or ulong or uint or ushort or byte => new Cell(
                Convert.ToDouble(value, CultureInfo.InvariantCulture)
            ),
            _ => new Cell(value.ToString() ?? ""),
        };
}

/// <summary>A row of a table, with its number as an editor or a spreadsheet shows it.</summary>
internal readonly record struct Row(long Number, Cell[] Cells)
{
    public bool IsEmpty => Array.TrueForAll(Cells, cell => cell.IsEmpty);

    public Cell this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : default;

    /// <summary>The first column headed by one of these folded words, or -1.</summary>
    public int Find(string[] words) => Array.FindIndex(Cells, cell => words.Contains(Names.Fold(cell.Text)));
}

/// <summary>A table's rows that are not empty, whatever file they came from. They can be read once.</summary>
/// <param name="Name">The sheet's name in a workbook, and null elsewhere.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Separator">What parts the columns of a text file.</param>
internal sealed record Sheet(string? Name, IEnumerable<Row> Rows, char? Separator = null)
{
    public string Place(long row, string? column = null) =>
        (Name is null ? "" : $"sheet {Names.Quote(Name)}, ")
        + (Separator is null ? $"row {row}" : $"line {row}")
        + (column is null ? "" : $", column {Names.Quote(column)}");

    /// <summary>Whether a row of text has split into more columns than its header, which shifts its values.</summary>
    public bool Overflows(Row row, Row header) =>
        Separator is not null
        && row.Cells.Length > header.Cells.Length
        && row.Cells.Skip(header.Cells.Length).Any(cell => !cell.IsEmpty && !cell.Text.StartsWith('#'));

    public static string OverflowRemedy(Row row, Row header) =>
        $"there are {row.Cells.Length} values under a header of {header.Cells.Length}. Remove the extra ones; if numbers hold commas, separate the columns with semicolons.";
}
