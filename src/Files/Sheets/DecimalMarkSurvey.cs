using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Learns from all the numbers of a file whether its decimal mark is the point or the comma.</summary>
internal sealed partial class DecimalMarkSurvey
{
    private const int GroupDigits = 3;

    // The numbers whose decimal mark is beyond doubt, such as 0.5 and 1.234,5.
    private long decimalPoints;
    private long decimalCommas;

    /// <summary>Whether some number has no mark, like 792.</summary>
    private bool hasUnmarked;

    /// <summary>Whether some number has over three digits and no mark, like 4674.</summary>
    private bool hasUngroupedThousands;

    /// <summary>The first number whose mark could be either, like 1.234.</summary>
    private (string Text, Place Place)? firstDoubtful;

    /// <summary>Whether any such number ends in a zero, like 1.610.</summary>
    private bool hasDoubtfulZero;

    /// <summary>Whether some number's decimal mark is beyond doubt.</summary>
    public bool HasEvidence => decimalPoints + decimalCommas > 0;

    /// <summary>Takes note of a cell. Its sheet, row and column are for a message.</summary>
    public void Observe(Cell cell, Sheet sheet, long row, string column)
    {
        if (cell.Number is not null)
        {
            return;
        }

        string text = cell.Text;
        int lastMark = text.AsSpan().LastIndexOfAny('.', ',');
        if (lastMark < 0)
        {
            hasUnmarked |= text.Length > 0;
            hasUngroupedThousands |= text.TrimStart('-').Length > GroupDigits;
        }
        else if (text.Length - 1 - lastMark == GroupDigits && Doubtful().IsMatch(text))
        {
            firstDoubtful ??= (text, sheet.At(row, column));
            hasDoubtfulZero |= text[^1] == '0';
        }
        else if (char.IsDigit(text[^1]))
        {
            CountMark(text, lastMark);
        }
    }

    /// <summary>The decimal mark, or an error when the file leaves it open.</summary>
    /// <param name="declared">The mark that the user gave, if any.</param>
    /// <param name="separator">What parts the columns, if the file is text.</param>
    /// <param name="problems">Receives a warning or an error about a doubtful mark.</param>
    /// <param name="usual">The mark that the file's publisher is known to use, if it is.</param>
    public char Decide(char? declared, char? separator, Problems problems, char? usual = null)
    {
        if (declared is not null)
        {
            return declared.Value;
        }

        if (HasEvidence || firstDoubtful is null)
        {
            return decimalCommas > decimalPoints ? ',' : '.';
        }

        (string text, Place place) = firstDoubtful.Value;
        char mark = text[^(GroupDigits + 1)];

        // Whatever writes 4674 does not group thousands.
        if (hasUngroupedThousands || mark == usual)
        {
            return mark;
        }

        // Whatever writes 792 beside 1.610 does group them: with decimals it would write 792.000, or 1.61.
        if (hasUnmarked && hasDoubtfulZero)
        {
            problems.Warn(
                place,
                $"'{mark}' is read as a thousands separator, as in {text}. "
                    + "If it is the decimal mark, set decimal_mark in the system file."
            );
            return NumberText.OtherMark(mark);
        }

        // Commas between columns go with decimal points.
        if (separator == ',' && mark == '.')
        {
            return mark;
        }

        throw problems.Fatal(
            place,
            $"in {text}, '{mark}' could be the decimal mark or a thousands separator. "
                + "Say which: set decimal_mark to \"point\" or \"comma\" in the system file.",
            Setting.DecimalMark
        );
    }

    private void CountMark(string text, int lastMark)
    {
        // A mark that comes twice, as in 1.234.567, groups thousands.
        char mark = text[lastMark];
        bool repeats = text.IndexOf(mark, StringComparison.Ordinal) != lastMark;
        char decimalMark = repeats ? NumberText.OtherMark(mark) : mark;
        if (decimalMark == '.')
        {
            decimalPoints++;
        }
        else
        {
            decimalCommas++;
        }
    }

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Doubtful();
}
