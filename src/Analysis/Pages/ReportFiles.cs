using System.Text;
using SfPlus.Output;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

/// <summary>Saves a report: report.html, and in analysis/ its tables as CSV and Parquet and charts as SVG.</summary>
internal static class ReportFiles
{
    /// <summary>A page's signature is among this many of its first lines.</summary>
    private const int HeadLines = 10;

    /// <summary>A report's tables are small, so they need no large buffers.</summary>
    private const int GroupRows = 4096;

    public static string PageIn(IStore store) => store.PathOf(RunPaths.ReportPage);

    /// <summary>A report that sfplus wrote can be made again, so it may be replaced. Nothing else may.</summary>
    public static void RequireReplaceable(IStore store)
    {
        if (File.Exists(store.Location) || HoldsForeignReport(store))
        {
            throw new InputException(
                $"{store.Location}: this is a file, or holds a report.html or analysis/ that sfplus did not write. "
                    + "Nothing was changed. Give --out another folder."
            );
        }
    }

    public static void Write(Report report, IStore store)
    {
        // Each file waits for the disk or the network, so they are written side by side. The page comes last.
        Action WritingOfTable(Table table) =>
            () => WriteTable(store, $"{RunPaths.Analysis}/{table.Name}", table.Columns(), table.Rows);
        Action WritingOfChart(Chart chart) => () => store.WriteText($"{RunPaths.Analysis}/{chart.Name}.svg", chart.Svg);

        IEnumerable<Chart> charts = report.Sections.SelectMany(section => section.Charts);
        Action[] writings = [.. report.Tables.Select(WritingOfTable), .. charts.Select(WritingOfChart)];
        store.ForEach(writings, write => write());
        store.WriteText(RunPaths.ReportPage, HtmlPage.Of(report));
    }

    /// <summary>Writes the rows as both CSV and Parquet, and so enumerates them twice.</summary>
    public static void WriteTable<TRow>(IStore store, string name, Columns<TRow> columns, IEnumerable<TRow> rows)
    {
        var parquet = new ParquetOutput<TRow>(columns, GroupRows);
        store.Write($"{name}.csv", stream => CsvOutput.Write(stream, columns, rows));
        store.Write($"{name}.parquet", stream => parquet.Write(stream, rows));
    }

    private static bool HoldsForeignReport(IStore store)
    {
        if (store.Read(RunPaths.ReportPage) is byte[] page)
        {
            IEnumerable<string> head = Encoding
                .UTF8.GetString(page)
                .ReplaceLineEndings("\n")
                .Split('\n')
                .Take(HeadLines);
            return !head.Contains(HtmlPage.Signature);
        }

        // The page is written last, so a run's folder may have an analysis/ of ours and no page.
        return !ManifestFile.ExistsIn(store) && store.Holds(RunPaths.Analysis);
    }
}
