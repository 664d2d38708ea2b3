using nietras.SeparatedValues;

namespace SfPlus.Files;

/// <summary>Reads a table of text, and finds out what separates its columns.</summary>
internal static class TextTable
{
    /// <summary>The comma is last, because it also occurs in the numbers of files that use another separator.</summary>
    private const string Separators = "\t;|,";

    /// <summary>This much text decides the separator. It reaches far past any titles.</summary>
    private const int SampleLetters = 64 << 10;

    /// <summary>A wider line that begins with # may be a header, such as "# date, a, b", and is kept.</summary>
    private const int MostCommentCells = 2;

    public static Sheet Read(Stream stream)
    {
        char separator = GuessSeparator(SampleLines(stream));
        return new Sheet(Name: null, Rows(stream, separator), separator);
    }

    private static string[] SampleLines(Stream stream)
    {
        using StreamReader reader = TextEncoding.Open(stream);
        char[] sample = new char[SampleLetters];
        int length = reader.ReadBlock(sample);
        return new string(sample, 0, length).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    }

    private static char GuessSeparator(string[] lines)
    {
        foreach (char separator in Separators)
        {
            int linesWithIt = lines.Count(line => line.Contains(separator, StringComparison.Ordinal));
            if (2 * linesWithIt > lines.Length)
            {
                return separator;
            }
        }

        // In a short table the titles can outnumber the rows, but the last two lines are still rows.
        foreach (char separator in Separators)
        {
            if (lines.Length >= 2 && lines[^2..].All(line => line.Contains(separator, StringComparison.Ordinal)))
            {
                return separator;
            }
        }

        return ' ';
    }

    private static IEnumerable<Row> Rows(Stream stream, char separator)
    {
        SepReaderOptions options = Sep.New(separator).Reader() with
        {
            HasHeader = false,
            DisableColCountCheck = true,
            Unescape = true,
            Trim = SepTrim.Outer,
        };
        using SepReader reader = options.From(TextEncoding.Open(stream));
        while (reader.MoveNext())
        {
            Row row = ToRow(reader.Current);
            if (row[0].IsComment && row.Cells.Length <= MostCommentCells)
            {
                continue;
            }

            // Columns that are lined up with spaces have a run of them as one separator.
            if (separator == ' ')
            {
                row = row with { Cells = [.. row.Cells.Where(cell => !cell.IsEmpty)] };
            }

            yield return row;
        }
    }

    private static Row ToRow(SepReader.Row row)
    {
        var cells = new Cell[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = new Cell(row[column].ToString());
        }

        // Sep reads the first row ahead, and then gives it the second's line.
        int line = row.RowIndex == 0 ? 1 : row.LineNumberFrom;
        return new Row(line, cells);
    }
}
