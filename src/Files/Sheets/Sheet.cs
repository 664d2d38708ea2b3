namespace SfPlus.Files;

/// <summary>A table's rows that are not empty, whatever file they came from. They can be read once.</summary>
/// <param name="Name">The sheet's name in a workbook, and null elsewhere.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Separator">What parts the columns of a text file, and null elsewhere.</param>
internal sealed record Sheet(string? Name, IEnumerable<Row> Rows, char? Separator = null)
{
    private bool IsText => Separator is not null;

    /// <summary>A row, or its cell in the column with the given header, as a message names it.</summary>
    public Place At(long row, string? column = null)
    {
        string words = IsText ? $"line {row}" : $"row {row}";
        if (Name is not null)
        {
            words = $"sheet {Names.Quote(Name)}, {words}";
        }

        if (column is not null)
        {
            words = $"{words}, column {Names.Quote(column)}";
        }

        return new Place(words);
    }

    /// <summary>
    /// Whether a row fits under its header. A line of text that has split into more columns has its values shifted, and
    /// is reported.
    /// </summary>
    public bool CheckWidth(Row row, Row header, Problems problems)
    {
        if (!IsText || row.Cells.Length <= header.Cells.Length)
        {
            return true;
        }

        if (row.Cells.Skip(header.Cells.Length).All(cell => cell.IsEmpty || cell.IsComment))
        {
            return true;
        }

        problems.Add(
            At(row.Number),
            $"there are {row.Cells.Length} values under a header of {header.Cells.Length}. Remove the extra ones; "
                + "if numbers hold commas, separate the columns with semicolons."
        );
        return false;
    }
}
