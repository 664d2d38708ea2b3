using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>
/// Finds the plants that a file's labels name: its headers, titles and sheets' names. A plant is given by its index in
/// the system, and a label may be its id, its name or its inflow column.
/// </summary>
internal sealed partial class PlantLabels
{
    // No system has names this long or a table this wide. The limits keep a damaged file quick to refuse.
    private const int MostLabelLetters = 1000;
    private const int MostHeaderCells = 10_000;
    private const int MostHintLabels = 1000;

    private static readonly string[] TitleSeparators = [": ", " - ", " – "];

    private readonly IReadOnlyList<Plant> plants;
    private readonly Dictionary<string, int> byExactLabel = [];

    /// <summary>A folded label that two plants share maps to null.</summary>
    private readonly Dictionary<string, int?> byFoldedLabel = [];

    public PlantLabels(ReservoirSystem system)
    {
        plants = system.Plants;
        foreach ((int index, Plant plant) in plants.Index())
        {
            // One plant's inflow column outranks another's id.
            byExactLabel[plant.InflowColumn ?? plant.Id] = index;
            byExactLabel.TryAdd(plant.Id, index);
            AddFolded(plant.Id, index);
            AddFolded(plant.Name, index);
            AddFolded(plant.InflowColumn ?? "", index);
        }
    }

    /// <summary>The plant that a label names, with or without a closing remark in brackets; or null.</summary>
    public int? Find(string label)
    {
        if (label.Length > MostLabelLetters)
        {
            return null;
        }

        if (byExactLabel.TryGetValue(label, out int exact))
        {
            return exact;
        }

        if (byFoldedLabel.TryGetValue(Names.Fold(label), out int? folded))
        {
            return folded;
        }

        string withoutRemark = ClosingRemark().Replace(label, "");
        return byFoldedLabel.GetValueOrDefault(Names.Fold(withoutRemark));
    }

    /// <summary>
    /// The one plant that a title names, or null. The name stands alone, between dashes, after a colon, or after a word
    /// for "plant".
    /// </summary>
    public int? FindInTitle(Row title)
    {
        string[] texts = [.. title.Texts.Where(text => text.Length is > 0 and <= MostLabelLetters)];
        IEnumerable<string> phrases = texts.SelectMany(text => text.Split(TitleSeparators, StringSplitOptions.None));
        int[] found = FindAll(phrases.Concat(texts));
        if (found.Length == 0)
        {
            // No other word may stand before the name: "Baixo Iguaçu" is not Iguaçu.
            found = FindAll(texts.Select(text => WordForPlant().Replace(text, "")));
        }

        return found.Length == 1 ? found[0] : null;
    }

    /// <summary>The index of the row that names the most plants, or null if none names any.</summary>
    public int? FindHeader(IReadOnlyList<Row> rows)
    {
        int[] plantsNamed = [.. rows.Select(row => FindAll(row.Texts.Take(MostHeaderCells)).Length)];
        int most = plantsNamed.DefaultIfEmpty().Max();
        if (most == 0)
        {
            return null;
        }

        // A title can name a system's only plant too. The header is the widest of the rows that tie.
        IEnumerable<int> tied = Enumerable.Range(0, rows.Count).Where(index => plantsNamed[index] == most);
        return tied.MaxBy(index => rows[index].Cells.Count(cell => !cell.IsEmpty));
    }

    /// <summary>
    /// Each plant's column, or null where it has none. Repeated columns and other units are reported.
    /// </summary>
    public int?[] FindColumns(Sheet sheet, Row header, UnitCheck units, Problems problems)
    {
        int?[] columns = new int?[plants.Count];
        foreach ((int column, string label) in header.Texts.Index())
        {
            if (Find(label) is not int plant)
            {
                continue;
            }

            Place place = sheet.At(header.Number, label);
            if (columns[plant] is int earlier)
            {
                problems.Add(
                    place,
                    $"columns {earlier + 1} and {column + 1} both name plant '{plants[plant].Id}'. "
                        + "Remove or rename one."
                );
            }

            units.CheckRemark(ClosingRemark().Match(label).Value, place);
            columns[plant] = column;
        }

        return columns;
    }

    /// <summary>Says that a plant has no flows in the file, and which of the file's labels may mean it.</summary>
    public string DescribeMissing(int plant, IEnumerable<string> labels)
    {
        string id = plants[plant].Id;
        IEnumerable<string> unknown = labels.Where(label => label.Length > 0 && Find(label) is null);
        string[] candidates = [.. unknown.Distinct().Take(MostHintLabels)];
        string? nearest = Names.Nearest(id, candidates) ?? Names.Nearest(plants[plant].Name, candidates);
        string hint = nearest is null ? "" : $"Did you mean {Names.Quote(nearest)} for it? ";
        return $"there is no column for plant '{id}'. {hint}"
            + "Head its column, sheet or block with the plant's id or name, or set inflow_column in its table.";
    }

    private void AddFolded(string label, int plant)
    {
        string folded = Names.Fold(label);
        if (folded.Length > 0)
        {
            bool isShared = byFoldedLabel.TryGetValue(folded, out int? owner) && owner != plant;
            byFoldedLabel[folded] = isShared ? null : plant;
        }
    }

    private int[] FindAll(IEnumerable<string> labels) => [.. labels.Select(Find).OfType<int>().Distinct()];

    [GeneratedRegex(@"\s*[(\[][^()\[\]]*[)\]]\s*$")]
    private static partial Regex ClosingRemark();

    [GeneratedRegex(
        @"^(UHE|PCH|usina|posto|reservat[oó]rio|plant|site|station|gauge|reservoir)( de)?\s+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WordForPlant();
}
