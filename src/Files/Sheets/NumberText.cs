using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Reads numbers as people write them, with either decimal mark and with thousands separators.</summary>
internal static partial class NumberText
{
    /// <summary>The spaces and apostrophes that group thousands, and can be nothing else.</summary>
    private const string Blanks = " \u00A0\u202F\u2009'’";

    /// <summary>The minus sign of word processors.</summary>
    private const char TypesetMinus = '−';

    /// <summary>Beyond this a double does not hold every whole number.</summary>
    private const long LargestExactWhole = 1L << 53;

    private static readonly SearchValues<char> AnyBlank = SearchValues.Create(Blanks);

    /// <summary>The mark that groups thousands where this one is the decimal mark, and the other way round.</summary>
    public static char OtherMark(char mark) => mark == '.' ? ',' : '.';

    /// <summary>The cell's number, or NaN.</summary>
    public static double Parse(Cell cell, char decimalMark)
    {
        if (cell.Number is double stored)
        {
            return stored;
        }

        string? digits = Ungroup(cell.Text.Replace(TypesetMinus, '-'), decimalMark);
        string? withPoint = digits?.Replace(',', '.');
        bool isNumber = double.TryParse(withPoint, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber ? number : double.NaN;
    }

    /// <summary>A count such as 7, 7.0 or 1,234, whatever the file's decimal mark; or null.</summary>
    public static long? Whole(Cell cell)
    {
        if (cell.Number is double stored)
        {
            return Exact(stored);
        }

        // Up to 999.000, three zeros could as well be decimals as thousands.
        string text = cell.Text;
        if (text is [.., '.' or ',', '0', '0', '0'] && text.Length <= "999.000".Length)
        {
            return null;
        }

        // In a count, a mark before three digits groups them, and a mark before fewer is the decimal one.
        bool commaIsDecimal = text is [.., '.', _, _, _] or [.., ',', _] or [.., ',', _, _];
        return Exact(Parse(cell, commaIsDecimal ? ',' : '.'));
    }

    private static long? Exact(double number) =>
        double.IsInteger(number) && Math.Abs(number) <= LargestExactWhole ? (long)number : null;

    /// <summary>The text without its thousands separators, or null if they do not stand where they should.</summary>
    private static string? Ungroup(string text, char decimalMark)
    {
        bool isGrouped =
            text.Contains(OtherMark(decimalMark), StringComparison.Ordinal) || text.AsSpan().ContainsAny(AnyBlank);
        if (!isGrouped)
        {
            return text;
        }

        Match match = GroupedNumber().Match(text);
        if (!match.Success)
        {
            return null;
        }

        string separator = match.Groups["separator"].Value;
        Group mark = match.Groups["mark"];
        bool hasOtherDecimalMark = mark.Success && mark.Value[0] != decimalMark;
        if (separator[0] == decimalMark || hasOtherDecimalMark)
        {
            return null;
        }

        return text.Replace(separator, "", StringComparison.Ordinal);
    }

    /// <summary>Up to three digits, then groups of three after one and the same separator, then any decimals.</summary>
    [GeneratedRegex(
        @"^[-+]?[1-9]\d{0,2}(?<separator>[.," + Blanks + @"])\d{3}(\k<separator>\d{3})*((?<mark>[.,])\d*)?$"
    )]
    private static partial Regex GroupedNumber();
}
