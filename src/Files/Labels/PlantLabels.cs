using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>A plant that a label names, by its index in the system.</summary>
/// <param name="Plant">The index.</param>
/// <param name="IsExact">Whether the label is the name, and does not merely have it among other words.</param>
/// <param name="Label">The text.</param>
internal sealed record Naming(int Plant, bool IsExact, string Label);

/// <summary>
/// Finds the plants that a file's labels name: its headers, titles, sites and sheets' names. A label may be a plant's
/// id, its name, its gauge, or its inflow column.
/// </summary>
internal sealed partial class PlantLabels
{
    // No system has names this long. The limits keep a damaged file quick to refuse.
    private const int MostLabelLetters = 1000;
    private const int MostHintLabels = 1000;

    private static readonly string[] TitleSeparators = [": ", " - ", " – "];

    /// <summary>A title with one of these names a neighbour of the gauge.</summary>
    private static readonly string[] Neighbours = TableWords.Words("downstream upstream jusante montante");

    private readonly IReadOnlyList<Plant> plants;
    private readonly Dictionary<string, int> byExactLabel = [];

    /// <summary>A folded label that two plants share maps to null.</summary>
    private readonly Dictionary<string, int?> byFoldedLabel = [];

    public PlantLabels(ReservoirSystem system)
    {
        System = system;
        plants = system.Plants;
        foreach ((int index, Plant plant) in plants.Index())
        {
            // One plant's gauge or inflow column outranks another's id.
            byExactLabel.TryAdd(plant.Id, index);
            AddFolded(plant.Id, index);
            AddFolded(plant.Name, index);
            foreach (string label in new[] { plant.InflowGauge, OwnColumnOf(plant) }.OfType<string>())
            {
                byExactLabel[label] = index;
                AddFolded(label, index);
            }
        }
    }

    public ReservoirSystem System { get; }

    public int Count => plants.Count;

    public Plant this[int plant] => plants[plant];

    /// <summary>The plant that a label is the name of, with or without a closing remark in brackets; or null.</summary>
    public int? Find(string label)
    {
        if (label.Length is 0 or > MostLabelLetters)
        {
            return null;
        }

        if (byExactLabel.TryGetValue(label, out int exact))
        {
            return exact;
        }

        return byFoldedLabel.TryGetValue(Fold(label), out int? folded)
            ? folded
            : byFoldedLabel.GetValueOrDefault(Fold(Remarks.Without(label)));
    }

    /// <summary>The one plant that a header or a site names, alone or among other words.</summary>
    public Naming? FindIn(string label) =>
        Find(label) is int plant ? new Naming(plant, IsExact: true, label) : FindLoosely(label);

    /// <summary>
    /// The plant that some titles name. A line such as "Station: X" counts first, and then the nearest to the table.
    /// </summary>
    public Naming? FindInTitles(IEnumerable<Title> titles)
    {
        IEnumerable<string> nearestFirst = titles
            .Select(title => title.Text)
            .Where(text => text.Length <= MostLabelLetters)
            .Reverse();
        return nearestFirst
            .OrderByDescending(text => SiteInTitle(text) is not null)
            .Select(FindInTitle)
            .OfType<Naming>()
            .OrderByDescending(naming => naming.IsExact)
            .FirstOrDefault();
    }

    /// <summary>The X of a title such as "Station: X", or null.</summary>
    public static string? SiteInTitle(string title) =>
        title.Split([':', '\t', ';', ','], count: 2) is [string key, string site] && TableWords.IsOfSites(key)
            ? site.Trim()
            : null;

    /// <summary>Whether a header is the one that a plant's inflow_column asks for.</summary>
    public bool IsChosenBy(int plant, string header) =>
        plants[plant].InflowColumn is string chosen
        && Fold(chosen) is [_, ..] folded
        && (Fold(header) == folded || Fold(Remarks.Without(header)) == folded);

    public bool IsChosen(string header) => Enumerable.Range(0, Count).Any(plant => IsChosenBy(plant, header));

    /// <summary>Whether a label has a name in it, such as a gauge's number.</summary>
    public static bool Mentions(string label, string name) =>
        Names.Fold(label).Contains(Fold(name), StringComparison.Ordinal);

    /// <summary>Whether folded words are a plant's id or name, and so no unit, whatever they spell.</summary>
    public bool IsName(string folded) =>
        byFoldedLabel.GetValueOrDefault(folded) is int plant
        && (Fold(plants[plant].Id) == folded || Fold(plants[plant].Name) == folded);

    public string DescribeRepeat(int plant, int firstColumn, int secondColumn) =>
        $"columns {firstColumn + 1} and {secondColumn + 1} both name plant '{plants[plant].Id}'. Remove or rename one.";

    /// <summary>Says that a plant has no flows in the file, and which of the file's labels may mean it.</summary>
    public string DescribeMissing(int plant, IEnumerable<string> labels)
    {
        Plant missing = plants[plant];
        IEnumerable<string> unknown = labels.Where(label =>
            label.Length > 0 && Find(label) is null && !IsChosen(label)
        );
        string[] candidates = [.. unknown.Distinct().Take(MostHintLabels)];
        string? nearest = new[] { missing.InflowGauge, missing.InflowColumn, missing.Id, missing.Name }
            .OfType<string>()
            .Select(name => Names.Nearest(name, candidates))
            .FirstOrDefault(found => found is not null);
        string hint = nearest is null ? "" : $"Did you mean {Names.QuoteLabel(nearest)} for it? ";
        return $"there is no column for plant '{missing.Id}'. {hint}Head its column, sheet or block with the plant's "
            + $"id or name, or set {PlaceKeys.InflowColumn} or {PlaceKeys.InflowGauge} in its table.";
    }

    /// <summary>A spreadsheet drops the leading zeros of a gauge's number.</summary>
    private static string Fold(string label)
    {
        const int LeastGaugeDigits = 5;
        string folded = Names.Fold(label);
        return folded.Length >= LeastGaugeDigits && folded.All(char.IsAsciiDigit) ? folded.TrimStart('0') : folded;
    }

    /// <summary>
    /// A column such as "value", or one that several plants ask for, does not say whose flows it has.
    /// </summary>
    private string? OwnColumnOf(Plant plant)
    {
        bool isShared = plants.Count(other => other.InflowColumn == plant.InflowColumn) > 1;
        return plant.InflowColumn is string column && !isShared && !ValueHeaders.Matches(column) ? column : null;
    }

    private Naming? FindInTitle(string title)
    {
        if (new Phrase(title).Words.Any(Neighbours.Contains))
        {
            return null;
        }

        string[] cells = [title, .. title.Split(['\t', ';', ',', '|'], StringSplitOptions.TrimEntries)];
        IEnumerable<string> phrases = cells.SelectMany(cell => cell.Split(TitleSeparators, StringSplitOptions.None));
        int[] found = FindAll(phrases.Concat(cells));
        if (found.Length == 0)
        {
            found = FindAll(cells.Select(cell => WordForPlant().Replace(cell, "")));
        }

        return found switch
        {
            [] => FindLoosely(title),
            [int plant] => new Naming(plant, IsExact: true, title),
            _ => null,
        };
    }

    private Naming? FindLoosely(string text)
    {
        (string Name, int? Plant)[] found =
        [
            .. LooseNames
                .In(text)
                .Select(name => (Name: name, Plant: byFoldedLabel.GetValueOrDefault(Fold(name))))
                .Where(match => match.Plant is not null),
        ];

        // A name within a longer one, such as "Alder" in "Alder Lake", gives way to it.
        bool IsPartOfAnother(string name) =>
            found.Any(other => other.Name != name && other.Name.Contains(name, StringComparison.Ordinal));
        int?[] named = [.. found.Where(match => !IsPartOfAnother(match.Name)).Select(match => match.Plant).Distinct()];
        return named is [int plant] ? new Naming(plant, IsExact: false, text) : null;
    }

    private void AddFolded(string label, int plant)
    {
        string folded = Fold(label);
        if (folded.Length > 0)
        {
            bool isShared = byFoldedLabel.TryGetValue(folded, out int? owner) && owner != plant;
            byFoldedLabel[folded] = isShared ? null : plant;
        }
    }

    private int[] FindAll(IEnumerable<string> labels) => [.. labels.Select(Find).OfType<int>().Distinct()];

    [GeneratedRegex(
        @"^(UHE|PCH|usina|posto|reservat[oó]rio|plant|site|station|gauge|reservoir)( de)?\s+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WordForPlant();
}
