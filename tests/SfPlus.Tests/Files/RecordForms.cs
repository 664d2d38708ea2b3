using System.Globalization;
using System.Text;

namespace SfPlus.Tests.Files;

/// <summary>The São Francisco record as people and programs save it.</summary>
internal static class RecordForms
{
    private static readonly string[] Ids = ["tma", "sob", "itp", "pam", "xin"];
    private static readonly string[] FullNames =
    [
        "Três Marias",
        "Sobradinho",
        "Itaparica",
        "Paulo Afonso-Moxotó",
        "Xingó",
    ];
    private static readonly string[] PortugueseMonths = "jan fev mar abr mai jun jul ago set out nov dez".Split(' ');
    private static readonly MonthRow[] Rows = [.. Repository.Csv(Repository.RecordPath).Select(MonthRow.Parse)];

    public static readonly Dictionary<string, Func<byte[]>> All = new()
    {
        ["tabs"] = () => Utf8(Text('\t')),
        ["byte-order mark and CRLF"] = () => Utf8("\uFEFF" + Text(',', FullNames).Replace("\n", "\r\n")),
        ["UTF-16"] = () => Encoding.Unicode.GetBytes("\uFEFF" + Text('\t', FullNames)),
        ["UTF-16, big-endian, unmarked"] = () => Encoding.BigEndianUnicode.GetBytes(Text('\t', FullNames)),
        ["Windows-1252"] = () => CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(Text(';', FullNames)),
        ["decimal commas"] = () => Utf8(Text(';', number: flow => Brazilian(flow, "0.0"))),
        ["decimal commas and thousands points"] = () => Utf8(Text(';', number: flow => Brazilian(flow, "#,0.00"))),
        ["whole numbers with thousands points"] = () => Utf8(Text(';', number: flow => Brazilian(flow, "#,0"))),
        ["quoted thousands commas"] = () => Utf8(Text(',', number: flow => $"\"{flow:#,0.0}\"")),
        ["thousands spaces"] = () => Utf8(Text(';', number: flow => Brazilian(flow, "#,0.0").Replace('.', '\u00A0'))),
        ["a row of units"] = () => Utf8(Text(',').Replace("xin\n", "xin\n-,m3/s,m³/s,m3/s,m3/s,m3/s\n")),
        ["a stray byte among accents"] = () => [0xFF, (byte)'\n', .. Utf8(Text(',', FullNames))],
        ["three decimals"] = () => Utf8(Text(',', number: flow => $"{flow:0.000}")),
        ["titles, empty rows and a footer"] = () =>
            Utf8(
                "Vazões naturais, m³/s\nFonte: ONS;;;\n\n;;;;;\n"
                    + Text(';').Replace("\n1950-", "\n\n;;;;;\n1950-")
                    + "\nMédia;1;2;3;4;5\nRevisto em 2004\n"
            ),
        ["capitals without accents, with units"] = () =>
            Utf8(Text(',', ["TRES MARIAS (m3/s)", "SOBRADINHO [m³/s]", " Itp ", "PAULO AFONSO MOXOTO", "xingo"])),
        ["columns and rows reversed"] = Reversed,
        ["day first"] = () => Utf8(Text(';', date: day => $"{day:dd/MM/yyyy}")),
        ["month first"] = () => Utf8(Text(',', date: day => $"{day:M/d/yyyy}")),
        ["month's last day"] = () => Utf8(Text(';', date: day => $"{day.AddMonths(1).AddDays(-1):dd.MM.yyyy}")),
        ["mai/1975"] = () => Utf8(Text(';', date: day => $"{Portuguese(day)}/{day.Year}")),
        ["May 1975"] = () => Utf8(Text(',', date: day => $"{day:MMMM yyyy}")),
        ["timestamps"] = () => Utf8(Text(',', date: day => $"{day:yyyy-MM-dd} 00:00:00")),
        ["serial dates"] = () => Utf8(Text(',', date: day => $"{day.ToOADate()}")),
        ["year and month"] = () =>
            Utf8(Text(',', date: day => $"{day.Year},{day.Month}").Replace("date", "Year,Month")),
        ["ano e mês"] = () => Utf8(Text(';', date: day => $"{Portuguese(day)};{day.Year}").Replace("date", "Mês;Ano")),
        ["years by months, with a site column"] = WithSiteColumn,
        ["years by months, under titles"] = () => UnderTitles(plant => $"Usina: {FullNames[plant]}"),
        ["years by months, under longer titles"] = () => UnderTitles(LongerTitle),
        ["merged years"] = () => Utf8(Text(';', date: YearOnlyInJanuary).Replace("date", "Ano;Mês")),
        ["workbook"] = WorkbookWithNotes,
        ["workbook, a sheet per site"] = () => TinyWorkbook.Write([.. FullNames.Select(SheetOfSite)]),
    };

    private static object[] YearHeader => ["Ano", .. PortugueseMonths, "Média"];

    private static string Text(
        char separator,
        string[] names = null,
        Func<DateTime, object> date = null,
        Func<double, object> number = null
    ) => Join(separator, Grid(names ?? Ids, date ?? Iso, number ?? Plain));

    private static byte[] Reversed()
    {
        object[][] grid = Grid(Ids, Iso, Plain);
        object[][] rows = [grid[0], .. grid.Skip(1).Reverse()];
        return Utf8(Join(',', rows.Select(row => row.Reverse().ToArray())));
    }

    private static byte[] WithSiteColumn()
    {
        object[] header = ["Posto", .. YearHeader];
        List<object[]> rows = [header];
        foreach ((int plant, string name) in FullNames.Index())
        {
            rows.AddRange(Years(plant).Select(year => year.Prepend(name).ToArray()));
        }

        return Utf8(Join(';', rows));
    }

    private static byte[] UnderTitles(Func<int, string> title)
    {
        List<object[]> rows = [];
        for (int plant = 0; plant < Ids.Length; plant++)
        {
            rows.Add([title(plant)]);
            rows.Add(YearHeader);
            rows.AddRange(Years(plant));
        }

        return Utf8(Join(';', rows));
    }

    private static string LongerTitle(int plant) =>
        plant % 2 == 0 ? $"UHE {FullNames[plant]}" : $"Usina: {FullNames[plant]} - vazões (m³/s)";

    private static byte[] WorkbookWithNotes()
    {
        object[] note = ["Dados do ONS"];
        object[] title = ["Vazões naturais"];
        object[][] flows = [title, [], .. Grid(FullNames, day => day, Plain)];
        return TinyWorkbook.Write(("Leia-me", [note]), ("Vazões", flows));
    }

    private static (string Name, object[][] Rows) SheetOfSite(string name, int plant)
    {
        object[] means = ["Média", .. Enumerable.Repeat<object>(1.5, 13)];
        return (name, [YearHeader, .. Years(plant), means]);
    }

    private static string Portuguese(DateTime day) => PortugueseMonths[day.Month - 1];

    private static string YearOnlyInJanuary(DateTime day) =>
        day.Month == 1 ? $"{day.Year};{Portuguese(day)}" : $";{Portuguese(day)}";

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static object Iso(DateTime day) => $"{day:yyyy-MM}";

    private static object Plain(double flow) => flow;

    private static string Brazilian(double flow, string format) =>
        flow.ToString(format, new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = "." });

    private static string Join(char separator, IEnumerable<object[]> rows) =>
        string.Concat(rows.Select(row => string.Join(separator, row) + "\n"));

    private static object[][] Grid(string[] names, Func<DateTime, object> date, Func<double, object> number) =>
        [
            ["date", .. names],
            .. Rows.Select(row => (object[])[date(row.Date), .. row.Flows.Select(number)]),
        ];

    private static IEnumerable<object[]> Years(int plant) =>
        Rows.Chunk(12)
            .Select(year => (object[])[year[0].Date.Year, .. year.Select(month => (object)month.Flows[plant]), 1]);

    private sealed record MonthRow(DateTime Date, double[] Flows)
    {
        public static MonthRow Parse(string[] cells)
        {
            YearMonth month = cells[0].Month();
            return new MonthRow(new DateTime(month.Year, month.Month, 1), [.. cells[1..].Select(Repository.Real)]);
        }
    }
}
