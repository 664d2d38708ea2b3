using System.Globalization;
using System.IO.Compression;
using System.Security;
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
    private static readonly string[] Meses =
    [
        "jan",
        "fev",
        "mar",
        "abr",
        "mai",
        "jun",
        "jul",
        "ago",
        "set",
        "out",
        "nov",
        "dez",
    ];
    private static readonly (DateTime Date, double[] Flows)[] Rows =
    [
        .. Repository
            .Csv(Repository.RecordPath)
            .Select(row =>
                (new DateTime(row[0].Month().Year, row[0].Month().Month, 1), row[1..].Select(Repository.Real).ToArray())
            ),
    ];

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
        ["columns and rows reversed"] = () =>
            Utf8(
                Join(
                    ',',
                    Grid(Ids, Iso, Plain)
                        .Select((row, i) => (Row: row.Reverse().ToArray(), Order: i == 0 ? int.MinValue : -i))
                        .OrderBy(row => row.Order)
                        .Select(row => row.Row)
                )
            ),
        ["day first"] = () => Utf8(Text(';', date: day => $"{day:dd/MM/yyyy}")),
        ["month first"] = () => Utf8(Text(',', date: day => $"{day:M/d/yyyy}")),
        ["month's last day"] = () => Utf8(Text(';', date: day => $"{day.AddMonths(1).AddDays(-1):dd.MM.yyyy}")),
        ["mai/1975"] = () => Utf8(Text(';', date: day => $"{Meses[day.Month - 1]}/{day.Year}")),
        ["May 1975"] = () => Utf8(Text(',', date: day => $"{day:MMMM yyyy}")),
        ["timestamps"] = () => Utf8(Text(',', date: day => $"{day:yyyy-MM-dd} 00:00:00")),
        ["serial dates"] = () => Utf8(Text(',', date: day => $"{day.ToOADate()}")),
        ["year and month"] = () =>
            Utf8(Text(',', date: day => $"{day.Year},{day.Month}").Replace("date", "Year,Month")),
        ["ano e mês"] = () =>
            Utf8(Text(';', date: day => $"{Meses[day.Month - 1]};{day.Year}").Replace("date", "Mês;Ano")),
        ["years by months, with a site column"] = () =>
            Utf8(
                Join(
                    ';',
                    [
                        ["Posto", .. YearHeader],
                        .. Ids.SelectMany((_, u) => Years(u).Select(row => (object[])[FullNames[u], .. row])),
                    ]
                )
            ),
        ["years by months, under titles"] = () =>
            Utf8(
                Join(
                    ';',
                    Ids.SelectMany(
                        (_, u) =>
                            (object[][])
                                [
                                    [$"Usina: {FullNames[u]}"],
                                    YearHeader,
                                    .. Years(u),
                                ]
                    )
                )
            ),
        ["years by months, under longer titles"] = () =>
            Utf8(
                Join(
                    ';',
                    Ids.SelectMany(
                        (_, u) =>
                            (object[][])
                                [
                                    [u % 2 == 0 ? $"UHE {FullNames[u]}" : $"Usina: {FullNames[u]} - vazões (m³/s)"],
                                    YearHeader,
                                    .. Years(u),
                                ]
                    )
                )
            ),
        ["merged years"] = () =>
            Utf8(
                Text(';', date: day => $"{(day.Month == 1 ? day.Year : "")};{Meses[day.Month - 1]}")
                    .Replace("date", "Ano;Mês")
            ),
        ["workbook"] = () =>
            Workbook(
                (
                    "Leia-me",
                    [
                        ["Dados do ONS"],
                    ]
                ),
                (
                    "Vazões",
                    [
                        ["Vazões naturais"],
                        [],
                        .. Grid(FullNames, day => day, flow => flow),
                    ]
                )
            ),
        ["workbook, a sheet per site"] = () =>
            Workbook([
                .. FullNames.Select(
                    (name, u) =>
                        (name, (object[][])[YearHeader, .. Years(u), ["Média", .. Enumerable.Repeat<object>(1.5, 13)]])
                ),
            ]),
    };

    private static object[] YearHeader => ["Ano", .. Meses, "Média"];

    public static string Text(
        char separator,
        string[] names = null,
        Func<DateTime, object> date = null,
        Func<double, object> number = null
    ) => Join(separator, Grid(names ?? Ids, date ?? Iso, number ?? Plain));

    /// <summary>The smallest workbook that a spreadsheet opens. Style 1 is a date.</summary>
    public static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object value) =>
            value switch
            {
                string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
                DateTime date => $"<c s='1'><v>{date.ToOADate()}</v></c>",
                _ => $"<c><v>{value}</v></c>",
            };

        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                ZipArchiveEntry entry = zip.CreateEntry(name);
                entry.LastWriteTime = new DateTime(2000, 1, 1);
                using Stream stream = entry.Open();
                stream.Write(Utf8(xml));
            }

            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>"))}</sheets></workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + $"<Relationship Id='styles' Type='{Relations}/styles' Target='styles.xml'/>"
                    + string.Concat(
                        sheets.Select(
                            (_, i) =>
                                $"<Relationship Id='s{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>"
                        )
                    )
                    + "</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>"
            );
            foreach ((int i, (_, object[][] rows)) in sheets.Index())
            {
                Add(
                    $"xl/worksheets/sheet{i}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows.Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select(Cell))}</row>"))}</sheetData></worksheet>"
                );
            }
        }

        return bytes.ToArray();
    }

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
}
