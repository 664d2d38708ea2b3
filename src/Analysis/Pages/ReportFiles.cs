using SfPlus.Output;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

/// <summary>Saves a report: report.html, and in analysis/ each table as CSV and Parquet and each chart as SVG.</summary>
internal static class ReportFiles
{
    public static string PageIn(string folder) => Path.Combine(folder, "report.html");

    /// <summary>A report that sfplus wrote can be made again, so it may be replaced. Nothing else may.</summary>
    public static void RequireReplaceable(string folder)
    {
        bool isOurs = File.Exists(PageIn(folder))
            ? File.ReadLines(PageIn(folder)).Take(10).Contains(HtmlPage.Signature)
            : File.Exists(Path.Combine(folder, RunManifest.FileName)) || !Path.Exists(Path.Combine(folder, "analysis"));
        if (!isOurs || File.Exists(folder))
        {
            throw new InputException(
                $"{folder}: this is a file, or holds a report.html or analysis/ that sfplus did not write. Nothing was changed. Give --out another folder."
            );
        }
    }

    public static void Write(Report report, string folder)
    {
        string analysis = Directory.CreateDirectory(Path.Combine(folder, "analysis")).FullName;
        foreach (Table table in report.Tables)
        {
            WriteTable(Path.Combine(analysis, table.Name), table.Columns(), table.Rows);
        }

        foreach (Chart chart in report.Sections.SelectMany(section => section.Charts))
        {
            AtomicFile.WriteText(Path.Combine(analysis, $"{chart.Name}.svg"), chart.Svg);
        }

        AtomicFile.WriteText(PageIn(folder), HtmlPage.Of(report));
    }

    public static void WriteTable<TRow>(string pathWithoutExtension, Columns<TRow> columns, IEnumerable<TRow> rows)
    {
        AtomicFile.Write($"{pathWithoutExtension}.csv", stream => CsvOutput.Write(stream, columns, rows));
        AtomicFile.Write($"{pathWithoutExtension}.parquet", stream =>
            new ParquetOutput<TRow>(columns, groupRows: 4096).Write(stream, rows)
        );
    }
}
