using SfPlus.Tables;

namespace SfPlus.Analysis.Pages;

internal sealed record Chart(string Name, string Title, string Caption, string Svg);

/// <summary>A table of a report. Every one goes to the files and to JSON; these say how the page shows it.</summary>
internal sealed record Exhibit(Table Table, bool Folded = false, bool OnPage = true)
{
    /// <summary>The part of the table to show in its place.</summary>
    public Table? Excerpt { get; init; }
}

internal sealed record Section(string Title, string? Text, Chart[] Charts, Exhibit[] Exhibits)
{
    public string[] Commands { get; init; } = [];
}

/// <summary>What a command found, apart from how it is shown.</summary>
internal sealed record Report(string Title, string Subtitle, string[] Findings, Section[] Sections)
{
    public IEnumerable<Table> Tables =>
        Sections.SelectMany(section => section.Exhibits).Select(exhibit => exhibit.Table);

    public Table this[string name] => Tables.First(table => table.Name == name);
}
