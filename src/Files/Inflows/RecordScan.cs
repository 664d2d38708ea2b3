namespace SfPlus.Files;

/// <summary>What the layouts share while they go through a record's sheets, and what they have found so far.</summary>
internal sealed class RecordScan(ReservoirSystem system, FlowUnit unit, Problems problems)
{
    /// <summary>A row's label stands in one of its first two cells that are not empty.</summary>
    private const int LabelCells = 2;

    public PlantLabels Plants { get; } = new(system);

    public UnitCheck Units { get; } = new(unit, problems);

    public Problems Problems => problems;

    /// <summary>Each plant's readings, in the file's order.</summary>
    public List<Reading>[] Readings { get; } = [.. system.Plants.Select(_ => new List<Reading>())];

    /// <summary>The headers, titles and sheets' names seen, as hints for a plant that has no readings.</summary>
    public HashSet<string> Labels { get; } = [];

    /// <summary>Whether a row holds statistics or a note, and is to be left out. Such a row gets a warning.</summary>
    public bool SkipsAsSummary(Sheet sheet, Row row)
    {
        string[] leading = [.. row.Cells.Where(cell => !cell.IsEmpty).Take(LabelCells).Select(cell => cell.Text)];
        string? label = Array.Find(leading, IsSummaryLabel);
        if (label is null)
        {
            return false;
        }

        // A date beside the label makes it a month after all. Bare digits do not: a total can look like 197505.
        if (leading.Any(text => DateText.IsDate(text) && !text.All(char.IsAsciiDigit)))
        {
            return false;
        }

        problems.Warn(sheet.At(row.Number), $"the row {Names.Quote(label)} is not a month, and is left out.");
        return true;
    }

    private bool IsSummaryLabel(string text)
    {
        if (text.Length == 0 || !char.IsLetter(text[0]) || Plants.Find(text) is not null)
        {
            return false;
        }

        string folded = Names.Fold(text);
        return TableWords.Summary.Any(word => folded.StartsWith(word, StringComparison.Ordinal));
    }
}
