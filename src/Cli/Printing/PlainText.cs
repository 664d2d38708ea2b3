using SfPlus.Tables;
using Spectre.Console;
using Table = SfPlus.Tables.Table;

namespace SfPlus.Cli;

/// <summary>
/// Lays text out in columns, with no colour. Cells are never read as markup, so brackets stay as they are.
/// </summary>
internal static class PlainText
{
    /// <summary>So wide that no table's cells are wrapped.</summary>
    private const int TableWidth = 1000;

    /// <summary>The table under its title; null if it has no rows.</summary>
    public static string? Of(Table table)
    {
        (Heading[] headings, string[][] rows) = table.Formatted();
        if (rows.Length == 0)
        {
            return null;
        }

        IEnumerable<GridColumn> columns = headings.Select(heading => new GridColumn
        {
            Alignment = heading.Kind == CellKind.Text ? Justify.Left : Justify.Right,
        });
        string[] titles = [.. headings.Select(heading => heading.Title)];
        return $"\n{table.Title}\n{Columns(columns, rows.Prepend(titles), TableWidth)}";
    }

    public static string Columns(IEnumerable<GridColumn> columns, IEnumerable<string[]> rows, int width)
    {
        var grid = new Grid();
        grid.AddColumns([.. columns]);
        foreach (string[] row in rows)
        {
            grid.AddRow([.. row.Select(cell => new Text(cell))]);
        }

        using var rendered = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(rendered),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
            }
        );
        console.Profile.Width = width;
        console.Write(grid);
        return string.Join('\n', rendered.ToString().Split('\n').Select(line => line.TrimEnd()));
    }
}
