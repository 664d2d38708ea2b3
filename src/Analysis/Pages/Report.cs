using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

/// <summary>A finished drawing.</summary>
/// <param name="Name">Its file's name without the extension, which must be unique in the report.</param>
/// <param name="Title">The heading above it.</param>
/// <param name="Caption">The text below it.</param>
/// <param name="Svg">Its markup.</param>
internal sealed record Chart(string Name, string Title, string Caption, string Svg)
{
    /// <summary>Whether the page has it, as well as a file.</summary>
    public bool OnPage { get; init; } = true;
}

/// <summary>A table of a report, and how the page shows it. The files and JSON always have the whole table.</summary>
/// <param name="Table">The whole table.</param>
/// <param name="Folded">Whether the page hides its rows until the reader opens it.</param>
/// <param name="OnPage">Whether the page has it at all.</param>
internal sealed record Exhibit(Table Table, bool Folded = false, bool OnPage = true)
{
    /// <summary>The part of the table that the page shows in its place.</summary>
    public Table? Excerpt { get; init; }

    public Table Shown => Excerpt ?? Table;
}

/// <summary>A part of a page: a heading, a paragraph, any commands, the charts and then the tables.</summary>
internal sealed record Section(string Title, string? Text, Chart[] Charts, Exhibit[] Exhibits)
{
    /// <summary>Further paragraphs, after the first.</summary>
    public string[] Paragraphs { get; init; } = [];

    /// <summary>Command lines for the reader to copy.</summary>
    public string[] Commands { get; init; } = [];
}

/// <summary>What a command found, apart from how it is shown. The findings are the sentences that open it.</summary>
internal sealed record Report(string Title, string Subtitle, string[] Findings, Section[] Sections)
{
    /// <summary>Reasons to doubt the findings, which the page sets above them.</summary>
    public string[] Warnings { get; init; } = [];

    public IEnumerable<Table> Tables => Exhibits.Select(exhibit => exhibit.Table);

    private IEnumerable<Exhibit> Exhibits => Sections.SelectMany(section => section.Exhibits);

    /// <summary>A table as people are shown it.</summary>
    public Table this[string name] => Exhibits.First(exhibit => exhibit.Table.Name == name).Shown;
}
