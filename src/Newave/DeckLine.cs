using System.Globalization;
using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>A line of one of a deck's text files, which knows how to complain about itself.</summary>
internal readonly record struct DeckLine(string File, int Number, string Text)
{
    public static DeckLine[] ReadAll(InputFile file) =>
        [
            .. TextEncoding
                .ReadAll(file)
                .ReplaceLineEndings("\n")
                .Split('\n')
                .Select((text, i) => new DeckLine(file.Name, i + 1, text))
                .Where(line => line.Text.Trim(' ', '\t', '\u001A').Length > 0),
        ];

    public string[] Words => Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public string Field(int start, int width) =>
        start >= Text.Length ? "" : Text.Substring(start, Math.Min(width, Text.Length - start)).Trim();

    public double Real(string? text, string role) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && Math.Abs(value) < 1e30
            ? value
            : throw Wrong($"{role} is {Names.Quote(text ?? "")}, not a number");

    public int Whole(string? text, string role, int low = 0, int high = 9999) =>
        Real(text, role) is double value && value % 1 == 0 && value >= low && value <= high
            ? (int)value
            : throw Wrong($"{role} is {text}, not a whole number from {low} to {high}");

    public InputException Wrong(string fault) =>
        new($"{File}, line {Number}: {fault}. Mend the line, keeping its columns, or copy the file again.");
}
