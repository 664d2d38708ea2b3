using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace SfPlus.Files;

/// <summary>Reads a table of text, and finds out what separates its columns.</summary>
internal static partial class TextTable
{
    /// <summary>The comma is last, because it also occurs in the numbers of files that use another separator.</summary>
    private const string Separators = "\t;|,";

    /// <summary>This much text decides the separator. It reaches far past any titles.</summary>
    private const int SampleLetters = 64 << 10;

    public static Sheet Read(Stream stream)
    {
        char separator = GuessSeparator(SampleLines(stream));
        return new Sheet(Name: null, separator == ' ' ? AlignedText.Rows(stream) : Rows(stream, separator), separator);
    }

    private static string[] SampleLines(Stream stream)
    {
        List<string> sample = [];
        int letters = 0;

        // An agency's comments can outnumber the rows, and have commas of their own.
        foreach (string line in TextEncoding.Lines(stream).Where(line => line.Length > 0 && !new Cell(line).IsComment))
        {
            sample.Add(line);
            letters += line.Length;
            if (letters > SampleLetters)
            {
                break;
            }
        }

        return [.. sample];
    }

    private static char GuessSeparator(string[] lines)
    {
        foreach (char separator in Separators)
        {
            int linesWithIt = lines.Count(line => line.Contains(separator, StringComparison.Ordinal));
            if (2 * linesWithIt > lines.Length && !IsInsideNumbers(separator, lines))
            {
                return separator;
            }
        }

        // In a short table the titles can outnumber the rows, but the last two lines are still rows.
        foreach (char separator in Separators)
        {
            bool endsWithIt =
                lines.Length >= 2 && lines[^2..].All(line => line.Contains(separator, StringComparison.Ordinal));
            if (endsWithIt && !IsInsideNumbers(separator, lines))
            {
                return separator;
            }
        }

        return ' ';
    }

    /// <summary>
    /// Whether the commas are those of numbers in columns that spaces part, as in "1975-05  1,5  2,5".
    /// </summary>
    private static bool IsInsideNumbers(char separator, string[] lines)
    {
        static bool HasComma(string line) => line.Contains(',', StringComparison.Ordinal);

        // The pattern is slow to build, and this spares most files that.
        static bool MayBeSpaced(string line) => HasComma(line) && line.Contains(' ', StringComparison.Ordinal);

        // "May 1975,792" looks the same, but then the header has a comma too.
        int first =
            separator == ',' ? Array.FindIndex(lines, line => MayBeSpaced(line) && SpacedNumbers().IsMatch(line)) : -1;
        return first > 0
            && !HasComma(lines[first - 1])
            && 2 * lines[first..].Count(SpacedNumbers().IsMatch) > lines.Length - first;
    }

    /// <summary>A line that has a number after a space, and has commas only between digits.</summary>
    [GeneratedRegex(@"^([^,]|\d,\d)* -?\d[\d.,]*( [^,]*)?$", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedNumbers();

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
            yield return ToRow(reader.Current);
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
