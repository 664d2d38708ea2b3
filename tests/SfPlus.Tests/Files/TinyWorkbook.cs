using System.IO.Compression;
using System.Security;
using System.Text;

namespace SfPlus.Tests.Files;

/// <summary>Writes the smallest xlsx workbook that a spreadsheet opens.</summary>
internal static class TinyWorkbook
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <summary>Style 0 is plain, and style 1 is a date.</summary>
    private const string Styles = "<cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs>";

    public static byte[] Write(params (string Name, object[][] Rows)[] sheets)
    {
        string entries = string.Concat(
            sheets.Select((sheet, index) => $"<sheet name='{sheet.Name}' sheetId='{index + 1}' r:id='s{index}'/>")
        );
        string links =
            Link("styles", "styles", "styles.xml")
            + string.Concat(sheets.Select((_, index) => Link($"s{index}", "worksheet", SheetPath(index))));

        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            Add(
                zip,
                "workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{entries}</sheets></workbook>"
            );
            Add(zip, "_rels/workbook.xml.rels", $"<Relationships xmlns='{Package}'>{links}</Relationships>");
            Add(zip, "styles.xml", $"<styleSheet xmlns='{Main}'>{Styles}</styleSheet>");
            for (int index = 0; index < sheets.Length; index++)
            {
                string rows = string.Concat(sheets[index].Rows.Select(Row));
                Add(zip, SheetPath(index), $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string SheetPath(int index) => $"worksheets/sheet{index}.xml";

    private static string Link(string id, string type, string target) =>
        $"<Relationship Id='{id}' Type='{Relations}/{type}' Target='{target}'/>";

    private static string Row(object[] values, int index)
    {
        string cells = string.Concat(values.Select(Cell));
        return $"<row r='{index + 1}'>{cells}</row>";
    }

    private static string Cell(object value) =>
        value switch
        {
            string text => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
            DateTime date => $"<c s='1'><v>{date.ToOADate()}</v></c>",
            _ => $"<c><v>{value}</v></c>",
        };

    private static void Add(ZipArchive zip, string path, string xml)
    {
        // A fixed time keeps the bytes, and so the fuzzer's mutants, the same from run to run.
        ZipArchiveEntry entry = zip.CreateEntry($"xl/{path}");
        entry.LastWriteTime = new DateTime(2000, 1, 1);
        using Stream stream = entry.Open();
        stream.Write(Encoding.UTF8.GetBytes(xml));
    }
}
