using SfPlus.Tables;

namespace SfPlus.Output;

/// <summary>Lets a table of findings be written like any other rows.</summary>
internal static class TableColumns
{
    public static Columns<object?[]> Columns(this Table table)
    {
        var columns = new Columns<object?[]>();
        foreach ((int index, Heading heading) in table.Headings.Index())
        {
            switch (heading.Kind)
            {
                case CellKind.Text:
                    columns.Text(heading.Name, row => (string?)row[index]);
                    break;
                case CellKind.Count:
                    // A table keeps every number as a double, but files store a count as an integer.
                    columns.Optional(heading.Name, row => (long?)(double?)row[index]);
                    break;
                default:
                    columns.Number(heading.Name, row => Table.Number(row[index]));
                    break;
            }
        }

        return columns;
    }
}
