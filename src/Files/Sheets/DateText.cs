using System.Globalization;
using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Reads months as people write them, in English or Portuguese.</summary>
internal static partial class DateText
{
    public const int LastYear = 9999;

    /// <summary>A longer text is a note, even if it mentions a month.</summary>
    private const int MostLetters = 60;

    /// <summary>Fewer letters do not tell March from May.</summary>
    private const int LeastMonthLetters = 3;

    private const int YearDigits = 4;

    /// <summary>The names of the months in each language, from January, folded.</summary>
    private static readonly string[][] MonthNames =
    [
        "january february march april may june july august september october november december".Split(' '),
        "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro".Split(' '),
    ];

    /// <summary>Words in a date that carry no meaning, as in "1st of May", "maio de 1975" and "1975M05".</summary>
    private static readonly string[] Fillers = ["de", "of", "st", "nd", "rd", "th", "M", "m", "º"];

    /// <summary>The month, from 1, that a name or its first three letters or more stand for.</summary>
    public static int? MonthNamed(string text)
    {
        string word = Names.Fold(text);
        if (word.Length < LeastMonthLetters)
        {
            return null;
        }

        foreach (string[] language in MonthNames)
        {
            int index = Array.FindIndex(language, name => name.StartsWith(word, StringComparison.Ordinal));
            if (index >= 0)
            {
                return index + 1;
            }
        }

        return null;
    }

    /// <summary>The month, from 1, that a name or a number stands for.</summary>
    public static int? Month(string text) => MonthNamed(text) ?? WholeUpTo(Months.PerYear, text);

    /// <summary>A year, even one that a spreadsheet has formatted as 1.975 or 1975.0.</summary>
    public static int? Year(string text) => WholeUpTo(LastYear, YearWithSeparator().Replace(text, "$1$2"));

    /// <summary>Whether the text is a date under either order of day and month.</summary>
    public static bool IsDate(string text) => Read(text) is not (null, null);

    /// <summary>The month of a date. The two readings differ only where the day and month could be swapped.</summary>
    public static (YearMonth? DayFirst, YearMonth? MonthFirst) Read(string text)
    {
        string[] parts = Split(text);
        YearMonth? month = WithMonthName(parts) ?? InDigits(parts);

        // 01/05/1975
        if (month is null && parts is [{ Length: <= 2 }, { Length: <= 2 }, { Length: YearDigits } year])
        {
            return (DayFirst: Make(year, parts[1]), MonthFirst: Make(year, parts[0]));
        }

        return (month, month);
    }

    /// <summary>The runs of digits and of letters in a date, without its time of day and its fillers.</summary>
    private static string[] Split(string text)
    {
        if (text.Length > MostLetters)
        {
            return [];
        }

        string date = TimeOfDay().Replace(text, "");
        return [.. DigitsOrLetters().Matches(date).Select(match => match.Value).Where(part => !Fillers.Contains(part))];
    }

    /// <summary>A month's name, a year and perhaps a day, in any order: mai/1975, or May 1, 1975.</summary>
    private static YearMonth? WithMonthName(string[] parts)
    {
        string? name = Array.Find(parts, part => MonthNamed(part) is not null);
        string? year = Array.Find(parts, part => part.Length == YearDigits && char.IsAsciiDigit(part[0]));
        if (name is null || year is null || parts.Length > 3)
        {
            return null;
        }

        return Make(year, name);
    }

    /// <summary>The forms in digits that can be read in only one way.</summary>
    private static YearMonth? InDigits(string[] parts) =>
        parts switch
        {
            // 197505 and 19750501
            [{ Length: 6 or 8 } packed] => Make(packed[..YearDigits], packed.Substring(YearDigits, 2)),

            // 27515
            [{ Length: 5 } serial] => FromSpreadsheet(serial),

            // 1975-05
            [{ Length: YearDigits } year, { Length: <= 2 } month] => Make(year, month),

            // 1975-05-01
            [{ Length: YearDigits } year, { Length: <= 2 } month, { Length: <= 2 }] => Make(year, month),

            // 05/1975
            [{ Length: <= 2 } month, { Length: YearDigits } year] => Make(year, month),
            _ => null,
        };

    /// <summary>A spreadsheet's count of days since 1899-12-30, which has five digits from 1927 on.</summary>
    private static YearMonth? FromSpreadsheet(string serial)
    {
        if (Whole(serial) is not int days)
        {
            return null;
        }

        var date = DateTime.FromOADate(days);
        return new YearMonth(date.Year, date.Month);
    }

    private static YearMonth? Make(string yearText, string monthText) =>
        Year(yearText) is int year && Month(monthText) is int month ? new YearMonth(year, month) : null;

    private static int? WholeUpTo(int last, string text)
    {
        int? number = Whole(text);
        return number >= 1 && number <= last ? number : null;
    }

    private static int? Whole(string text)
    {
        string digits = ZeroDecimals().Replace(text, "");
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;
    }

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex DigitsOrLetters();

    /// <summary>A clock time after a date, or the zero decimals of a date that is written as one number.</summary>
    [GeneratedRegex(@"([ T]\d{1,2}:\d\d.*|(?<=^\d{5,8})[.,]0+)$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"[.,]0+$")]
    private static partial Regex ZeroDecimals();

    [GeneratedRegex(@"^(\d)[., \u00A0](\d{3})$")]
    private static partial Regex YearWithSeparator();
}
