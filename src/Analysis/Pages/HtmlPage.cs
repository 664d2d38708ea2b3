using System.Net;
using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

/// <summary>A report as one page that needs no script, font or network.</summary>
internal static class HtmlPage
{
    public const string Signature = """<meta name="generator" content="sfplus">""";

    /// <summary>Keeps the page small on any grid. The files in analysis/ are whole.</summary>
    private const int MostRows = 400;

    /// <summary>A longer table is folded, so that it does not bury the next section.</summary>
    private const int MostOpenRows = 45;

    public static string Of(Report report)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("page.css")!);
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            {Signature}
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Text(report.Title)}</title>
            <style>
            {style.ReadToEnd()}</style>
            </head>
            <body>
            <header><h1>{Text(report.Title)}</h1><p>{Text(report.Subtitle)}</p></header>
            <main>
            <ul class="findings">{string.Concat(report.Findings.Select(finding => $"<li>{Text(finding)}</li>"))}</ul>
            {string.Concat(report.Sections.Select(Of))}
            </main>
            <footer>Made by sfplus {Text(
                Product.Version
            )}. The folder analysis/ beside this page has every table as CSV and Parquet, and every chart as SVG.</footer>
            </body>
            </html>

            """;
    }

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Of(Section section) =>
        $"""
            <section>
            <h2>{Text(section.Title)}</h2>
            {(section.Text is null ? "" : $"<p>{Text(section.Text)}</p>")}
            {string.Concat(section.Commands.Select(command => $"<pre>{Text(command)}</pre>"))}
            <div class="charts">{string.Concat(section.Charts.Select(Of))}</div>
            {string.Concat(section.Exhibits.Where(exhibit => exhibit.OnPage).Select(Of))}
            </section>

            """;

    private static string Of(Chart chart) =>
        $"""<figure><h3>{Text(chart.Title)}</h3>{chart.Svg}<figcaption>{Text(chart.Caption)}</figcaption></figure>""";

    private static string Of(Exhibit exhibit)
    {
        Table table = exhibit.Excerpt ?? exhibit.Table;
        (Heading[] headings, string[][] rows) = (table with { Rows = [.. table.Rows.Take(MostRows)] }).Formatted();
        string Row(string tag, IEnumerable<string> cells) =>
            $"<tr>{string.Concat(cells.Zip(headings, (cell, heading) => $"<{tag}{(heading.Kind == CellKind.Text ? " class=\"text\"" : "")}>{Text(cell)}</{tag}>"))}</tr>\n";

        string rest =
            table.Rows.Length > MostRows
                ? $"<p>These are the first {MostRows} of {table.Rows.Length:N0} rows. All are in analysis/{table.Name}.csv.</p>"
                : "";
        return rows.Length == 0
            ? ""
            : $"""
                <details{(exhibit.Folded || rows.Length > MostOpenRows ? "" : " open")}><summary>{Text(
                    table.Title
                )}</summary>
                <div class="table"><table><thead>{Row(
                    "th",
                    headings.Select(heading => heading.Title)
                )}</thead><tbody>{string.Concat(
                    rows.Select(row => Row("td", row))
                )}</tbody></table></div>{rest}</details>

                """;
    }
}
