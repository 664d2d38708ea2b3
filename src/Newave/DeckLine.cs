using System.Globalization;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>A field of a fixed-width text file.</summary>
/// <param name="Start">Its first column, from 0.</param>
/// <param name="Width">Its number of columns.</param>
/// <param name="Role">What it holds, in words for an error.</param>
internal readonly record struct TextField(int Start, int Width, string Role)
{
    /// <summary>One of a row of twelve flows, of which January's begins at <paramref name="januaryStart"/>.</summary>
    public static TextField MonthlyFlow(int januaryStart, int width, int calendarMonth) =>
        new(januaryStart + width * calendarMonth, width, $"the flow of {Months.Name(calendarMonth)}");
}

/// <summary>A line of one of a deck's text files. Its errors name the file and the line's number, from 1.</summary>
internal readonly record struct DeckLine(string File, int Number, string Text)
{
    /// <summary>The first year in which a record of flows, or a study, may begin.</summary>
    public const int EarliestYear = 1000;

    /// <summary>The last such year.</summary>
    public const int LatestYear = 2999;

    /// <summary>Most whole numbers of a deck, such as codes and years, have four columns.</summary>
    public const int LargestWhole = 9999;

    /// <summary>NEWAVE's tables begin with a line of titles and a line of Xs that marks the columns.</summary>
    private const int HeaderLines = 2;

    /// <summary>No figure of a deck is near this. The bound also keeps out NaN and the infinities.</summary>
    private const double LargestReal = 1e30;

    /// <summary>Editors for DOS end a file with Ctrl-Z.</summary>
    private const char EndOfFile = '\u001A';

    public bool IsHeader => Number <= HeaderLines;

    public string[] Words => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The lines of a file that are not blank.</summary>
    public static DeckLine[] ReadAll(InputFile file)
    {
        string[] texts = TextEncoding.ReadAll(file).ReplaceLineEndings("\n").Split('\n');
        IEnumerable<DeckLine> lines = texts.Select((text, index) => new DeckLine(file.Name, index + 1, text));
        return [.. lines.Where(line => line.Text.Trim(' ', '\t', EndOfFile).Length > 0)];
    }

    /// <summary>A field's text without its padding. It is empty if the line ends before it.</summary>
    public string Field(TextField field)
    {
        if (field.Start >= Text.Length)
        {
            return "";
        }

        int width = Math.Min(field.Width, Text.Length - field.Start);
        return Text.Substring(field.Start, width).Trim();
    }

    public double Real(TextField field) => Real(Field(field), field.Role);

    public double Real(string? text, string role)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && Math.Abs(value) < LargestReal)
        {
            return value;
        }

        string quoted = Names.Quote(text ?? "");
        throw Error($"{role} is {quoted}, not a number");
    }

    public int Whole(TextField field, int low = 0, int high = LargestWhole) =>
        Whole(Field(field), field.Role, low, high);

    public int Whole(string? text, string role, int low = 0, int high = LargestWhole)
    {
        double value = Real(text, role);
        if (!double.IsInteger(value) || value < low || value > high)
        {
            throw Error($"{role} is {text}, not a whole number from {low} to {high}");
        }

        return (int)value;
    }

    public InputException Error(string fault) =>
        new($"{File}, line {Number}: {fault}. Mend the line, keeping its columns, or copy the file again.");
}
