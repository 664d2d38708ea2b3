using System.Globalization;
using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Reads months as people write them, in English or Portuguese.</summary>
internal static partial class DateText
{
    private static readonly string[] Portuguese =
    [
        "janeiro",
        "fevereiro",
        "marco",
        "abril",
        "maio",
        "junho",
        "julho",
        "agosto",
        "setembro",
        "outubro",
        "novembro",
        "dezembro",
    ];

    /// <summary>The month, from 1, that a name or its first three letters or more stand for.</summary>
    public static int? MonthNamed(string text)
    {
        string word = Names.Fold(text);
        for (int month = 0; month < 12 && word.Length >= 3; month++)
        {
            if (
                Portuguese[month].StartsWith(word, StringComparison.Ordinal)
                || Months.Name(month).StartsWith(word, StringComparison.OrdinalIgnoreCase)
            )
            {
                return month + 1;
            }
        }

        return null;
    }

    public static int? Month(string text) =>
        MonthNamed(text) ?? (Whole(text) is int month and >= 1 and <= 12 ? month : null);

    public static int? Year(string text) =>
        Whole(YearWithSeparator().Replace(text, "$1$2")) is int year and >= 1 and <= 9999 ? year : null;

    /// <summary>The month of a date. The two readings differ only where the day and the month could be swapped.</summary>
    public static (YearMonth? DayFirst, YearMonth? MonthFirst) Read(string text)
    {
        string[] parts =
        [
            .. Part()
                .Matches(TimeOfDay().Replace(text.Length > 60 ? "" : text, ""))
                .Select(match => match.Value)
                .Where(part => part is not ("de" or "of" or "st" or "nd" or "rd" or "th" or "M" or "m" or "º")),
        ];
        int named = Array.FindIndex(parts, part => MonthNamed(part) is not null);
        string? year = Array.Find(parts, part => part.Length == 4 && char.IsAsciiDigit(part[0]));
        YearMonth? only = parts switch
        {
            _ when named >= 0 && parts.Length <= 3 && year is not null => Make(year, parts[named]),
            [{ Length: 6 or 8 } packed] => Make(packed[..4], packed[4..6]),
            [{ Length: 5 } serial] => FromSpreadsheet(serial),
            [{ Length: 4 }, { Length: <= 2 } month] => Make(parts[0], month),
            [{ Length: 4 }, { Length: <= 2 } month, { Length: <= 2 }] => Make(parts[0], month),
            [{ Length: <= 2 } month, { Length: 4 }] => Make(parts[1], month),
            _ => null,
        };
        return only is null && parts is [{ Length: <= 2 }, { Length: <= 2 }, { Length: 4 }]
            ? (Make(parts[2], parts[1]), Make(parts[2], parts[0]))
            : (only, only);
    }

    /// <summary>A spreadsheet's count of days since 1899-12-30, from 1927 on.</summary>
    private static YearMonth? FromSpreadsheet(string serial) =>
        Whole(serial) is int days && DateTime.FromOADate(days) is DateTime date
            ? new YearMonth(date.Year, date.Month)
            : null;

    private static YearMonth? Make(string year, string month) =>
        Year(year) is int y && Month(month) is int m ? new YearMonth(y, m) : null;

    private static int? Whole(string text) =>
        int.TryParse(ZeroDecimals().Replace(text, ""), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : null;

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Part();

    [GeneratedRegex(@"([ T]\d{1,2}:\d\d.*|(?<=^\d{5,8})[.,]0+)$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"[.,]0+$")]
    private static partial Regex ZeroDecimals();

    [GeneratedRegex(@"^(\d)[., \u00A0](\d{3})$")]
    private static partial Regex YearWithSeparator();
}
