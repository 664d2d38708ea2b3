using System.Net;
using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

/// <summary>A report as one page that needs no script, font or network.</summary>
internal static class HtmlPage
{
    /// <summary>The line of the head by which sfplus knows a page as its own.</summary>
    public const string Signature = """<meta name="generator" content="sfplus">""";

    /// <summary>This keeps the page small on any grid. The files in analysis/ have every row.</summary>
    private const int MostRows = 400;

    /// <summary>A longer table is folded, so that it does not bury the next section.</summary>
    private const int MostOpenRows = 45;

    public static string Of(Report report)
    {
        string findings = string.Concat(report.Findings.Select(finding => TextElement("li", finding)));
        string warnings = string.Concat(
            report.Warnings.Select(warning => TextElement("p", $"Warning: {warning}", " class=\"warning\""))
        );
        string sections = string.Concat(report.Sections.Select(SectionHtml));
        string footer =
            $"Made by sfplus {Product.Version}. The folder analysis/ beside this page has every table as CSV and "
            + "Parquet, and every chart as SVG.";
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            {Signature}
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Escape(report.Title)}</title>
            <style>
            {StyleSheet()}</style>
            </head>
            <body>
            <header><h1>{Escape(report.Title)}</h1><p>{Escape(report.Subtitle)}</p></header>
            <main>
            {warnings}<ul class="findings">{findings}</ul>
            {sections}
            </main>
            <footer>{Escape(footer)}</footer>
            </body>
            </html>

            """;
    }

    /// <summary>All text goes through this, since names and titles come from the user's files.</summary>
    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string TextElement(string tag, string text, string attributes = "") =>
        $"<{tag}{attributes}>{Escape(text)}</{tag}>";

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("page.css")!);
        return reader.ReadToEnd();
    }

    private static string SectionHtml(Section section)
    {
        IEnumerable<string> paragraphs = section.Paragraphs.Prepend(section.Text).OfType<string>();
        string introduction = string.Concat(paragraphs.Select(paragraph => TextElement("p", paragraph)));
        string commands = string.Concat(section.Commands.Select(command => TextElement("pre", command)));
        string charts = string.Concat(section.Charts.Where(chart => chart.OnPage).Select(ChartHtml));
        string tables = string.Concat(section.Exhibits.Where(exhibit => exhibit.OnPage).Select(ExhibitHtml));
        return $"""
            <section>
            <h2>{Escape(section.Title)}</h2>
            {introduction}
            {commands}
            <div class="charts">{charts}</div>
            {tables}
            </section>

            """;
    }

    private static string ChartHtml(Chart chart) =>
        $"<figure><h3>{Escape(chart.Title)}</h3>{chart.Svg}<figcaption>{Escape(chart.Caption)}</figcaption></figure>";

    private static string ExhibitHtml(Exhibit exhibit)
    {
        Table table = exhibit.Shown;
        if (table.Rows.Length == 0)
        {
            return "";
        }

        Table shown = table with { Rows = [.. table.Rows.Take(MostRows)] };
        (Heading[] headings, string[][] rows) = shown.Formatted();
        string head = RowHtml("th", headings, headings.Select(heading => heading.Title));
        string body = string.Concat(rows.Select(row => RowHtml("td", headings, row)));
        string open = exhibit.Folded || rows.Length > MostOpenRows ? "" : " open";
        string rest = "";
        if (table.Rows.Length > MostRows)
        {
            rest =
                $"<p>These are the first {MostRows} of {table.Rows.Length:N0} rows. "
                + $"All are in analysis/{table.Name}.csv.</p>";
        }

        return $"""
            <details{open}><summary>{Escape(table.Title)}</summary>
            <div class="table"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>{rest}</details>

            """;
    }

    private static string RowHtml(string cellTag, Heading[] headings, IEnumerable<string> cells)
    {
        // The style sheet aligns numbers right, and this class left.
        string CellHtml(string cell, Heading heading) =>
            TextElement(cellTag, cell, heading.Kind == CellKind.Text ? " class=\"text\"" : "");

        return $"<tr>{string.Concat(cells.Zip(headings, CellHtml))}</tr>\n";
    }
}
