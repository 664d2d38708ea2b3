using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Learns from all the numbers of a file whether its decimal mark is the point or the comma.</summary>
internal sealed partial class NumberStyle
{
    private const string Blanks = " \u00A0\u202F\u2009'’";

    private static readonly SearchValues<char> AnyBlank = SearchValues.Create(Blanks);

    private long points;
    private long commas;
    private bool hasBareInteger;
    private bool hasBareThousands;
    private bool doubtfulEndsInZero;

    /// <summary>The first number seen, such as 1.234, whose mark could be either.</summary>
    private (string Text, string Place)? doubtful;

    public void Observe(Cell cell, Sheet sheet, long row, string column)
    {
        if (cell.Number is not null)
        {
            return;
        }

        string text = cell.Text;
        int last = text.AsSpan().LastIndexOfAny('.', ',');
        if (last < 0)
        {
            hasBareInteger |= text.Length > 0;
            hasBareThousands |= text.TrimStart('-').Length > 3;
        }
        else if (text.Length - last == 4 && Doubtful().IsMatch(text))
        {
            doubtful ??= (text, sheet.Place(row, column));
            doubtfulEndsInZero |= text[^1] == '0';
        }
        else if (char.IsDigit(text[^1]))
        {
            bool repeats = text.IndexOf(text[last], StringComparison.Ordinal) != last;
            _ = (text[last] == '.') != repeats ? points++ : commas++;
        }
    }

    /// <summary>The decimal mark, or an error when the file leaves it open.</summary>
    public char Decide(char? declared, char? separator, Problems problems)
    {
        if (declared is not null || points + commas > 0 || doubtful is not (string text, string place))
        {
            return declared ?? (commas > points ? ',' : '.');
        }

        // Whatever writes 792 beside 1.610 is grouping thousands: as a decimal it would be 792.000, or 1.61.
        char mark = text[^4];
        if (hasBareInteger && !hasBareThousands && doubtfulEndsInZero)
        {
            problems.Warn(
                0,
                $"'{mark}' is read as a thousands separator, as in {text}. If it is the decimal mark, give --decimal-mark or set decimal_mark.",
                place
            );
            return mark == '.' ? ',' : '.';
        }

        // Whatever writes 4674 does not group thousands; and commas between columns go with decimal points.
        if (!hasBareThousands && !(separator == ',' && mark == '.' && !(hasBareInteger && doubtfulEndsInZero)))
        {
            problems.Add(
                0,
                $"in {text}, '{mark}' could be the decimal mark or a thousands separator. Give --decimal-mark point or comma, or set decimal_mark in the system file.",
                place
            );
            problems.ThrowIfAny();
        }

        return mark;
    }

    /// <summary>The cell's number, or NaN.</summary>
    public static double Parse(Cell cell, char decimalMark)
    {
        if (cell.Number is double stored)
        {
            return stored;
        }

        string text = cell.Text.Replace('−', '-');
        char grouping = decimalMark == '.' ? ',' : '.';
        if (text.Contains(grouping, StringComparison.Ordinal) || text.AsSpan().ContainsAny(AnyBlank))
        {
            Match match = Grouped().Match(text);
            if (
                !match.Success
                || match.Groups["by"].Value[0] == decimalMark
                || (match.Groups["mark"].Success && match.Groups["mark"].Value[0] != decimalMark)
            )
            {
                return double.NaN;
            }

            text = text.Replace(match.Groups["by"].Value, "", StringComparison.Ordinal);
        }

        return double.TryParse(
            text.Replace(',', '.'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        )
            ? number
            : double.NaN;
    }

    /// <summary>A count such as 7, 7.0 or 1,234, whatever the decimal mark.</summary>
    public static long? Whole(Cell cell)
    {
        double number = cell.Number
            ?? Parse(cell, cell.Text is [.., '.', _, _, _] or [.., ',', _] or [.., ',', _, _] ? ',' : '.');
        bool zerosCouldBeDecimals =
            cell.Number is null && cell.Text is [.., '.' or ',', '0', '0', '0'] && cell.Text.Length < 8;
        return number % 1 == 0 && Math.Abs(number) <= 1L << 53 && !zerosCouldBeDecimals ? (long)number : null;
    }

    /// <summary>Whether a value is written like a code for a missing one: -999, -9999.9, 99999 and the like.</summary>
    public static bool LooksLikeCode(double value) =>
        Math.Abs(value)
            is 999
                or 999.9
                or 999.99
                or 9999
                or 9999.9
                or 9999.99
                or 99999
                or 99999.9
                or 999999
                or 9999999
                or 32767
                or 32768
        || value is -99 or -99.9 or -99.99;

    /// <summary>Why a cell is no flow, with the remedy.</summary>
    public static string Complaint(Cell cell, double value, char decimalMark) =>
        cell.IsEmpty ? "the flow is missing. Fill in a value."
        : LooksLikeCode(value)
            ? $"{cell.Text} looks like a code for a missing value. Fill in the flow; if this is the flow, change its last decimal."
        : $"{Names.Quote(cell.Text)} is not a flow. Write a finite number, with '{decimalMark}' as the decimal mark like the rest of the file.";

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Doubtful();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}(?<by>[.," + Blanks + @"])\d{3}(\k<by>\d{3})*((?<mark>[.,])\d*)?$")]
    private static partial Regex Grouped();
}
