using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>Finds the plants that a file's headers, sheets or titles name, by id or by name.</summary>
internal sealed partial class PlantColumns
{
    private const int Ambiguous = -2;
    private readonly ReservoirSystem system;
    private readonly Dictionary<string, int> exact = [];
    private readonly Dictionary<string, int> folded = [];

    public PlantColumns(ReservoirSystem system)
    {
        this.system = system;
        foreach ((int u, Plant plant) in system.Plants.Index())
        {
            exact[plant.InflowColumn ?? plant.Id] = u;
            exact.TryAdd(plant.Id, u);
            foreach (
                string key in new[] { plant.Id, plant.Name, plant.InflowColumn ?? "" }
                    .Select(Names.Fold)
                    .Where(key => key.Length > 0)
            )
            {
                folded[key] = folded.GetValueOrDefault(key, u) == u ? u : Ambiguous;
            }
        }
    }

    /// <summary>Reports a remark in a header that names another unit than the one in which the flows will be read.</summary>
    public static void CheckUnit(string remark, string unit, string place, Problems problems)
    {
        if (RecordFormat.UnitNamed(remark) is string named && named != unit)
        {
            problems.Add(
                0,
                $"the header says {named}, but flows are read in {unit}. Convert them or, for a record, set inflows_unit = \"{named}\" in the system file.",
                place
            );
        }
        else if (RecordFormat.IsForeignUnit(remark))
        {
            problems.Add(
                0,
                $"the header says {Names.Quote(remark)}, but flows are read in {unit}. Convert them, and correct the header.",
                place
            );
        }
    }

    /// <summary>The same for a title, in which a unit stands in brackets or has a slash.</summary>
    public static void CheckTitle(Sheet sheet, Row title, string unit, Problems problems)
    {
        foreach (Match remark in title.Cells.SelectMany(cell => UnitInTitle().Matches(cell.Text)))
        {
            CheckUnit(remark.Value, unit, sheet.Place(title.Number), problems);
        }
    }

    /// <summary>The one plant that a title names: alone, between dashes or after a colon, or after a word such as "UHE".</summary>
    public int? InTitle(Row title)
    {
        string[] texts = [.. title.Cells.Select(cell => cell.Text).Where(text => text.Length is > 0 and <= 1000)];
        int[] found =
        [
            .. texts
                .SelectMany(text => text.Split([": ", " - ", " – "], default).Append(text))
                .Select(Find)
                .Where(u => u >= 0)
                .Distinct(),
        ];

        // Only a word for "plant" may stand before the name: "Baixo Iguaçu" is not Iguaçu.
        found =
            found.Length > 0
                ? found
                : [.. texts.Select(text => Find(PlantWord().Replace(text, ""))).Where(u => u >= 0).Distinct()];
        return found is [int only] ? only : null;
    }

    /// <summary>The plant's index, or a negative number.</summary>
    public int Find(string label) =>
        label.Length > 1000 ? -1
        : exact.TryGetValue(label, out int u)
        || folded.TryGetValue(Names.Fold(label), out u)
        || folded.TryGetValue(Names.Fold(Remark().Replace(label, "")), out u)
            ? u
        : -1;

    /// <summary>The row, among the first, that names the most plants; -1 if none names any.</summary>
    public int FindHeader(IReadOnlyList<Row> rows)
    {
        int[] counts =
        [
            .. rows.Select(row =>
                row.Cells.Take(10_000).Select(cell => Find(cell.Text)).Where(u => u >= 0).Distinct().Count()
            ),
        ];
        int most = counts.DefaultIfEmpty().Max();

        // A title can name a system's only plant too. The header is the widest of the rows that tie.
        return most == 0
            ? -1
            : Enumerable
                .Range(0, rows.Count)
                .Where(i => counts[i] == most)
                .MaxBy(i => rows[i].Cells.Count(cell => !cell.IsEmpty));
    }

    /// <summary>Each plant's column, or -1 where it has none. Repeated columns and foreign units are reported.</summary>
    public int[] Locate(Sheet sheet, Row header, string unit, Problems problems)
    {
        int[] columns = [.. system.Plants.Select(_ => -1)];
        foreach ((int column, Cell cell) in header.Cells.Index())
        {
            if (Find(cell.Text) is int u and >= 0)
            {
                string place = sheet.Place(header.Number, cell.Text);
                if (columns[u] >= 0)
                {
                    problems.Add(
                        0,
                        $"columns {columns[u] + 1} and {column + 1} both name plant '{system.Plants[u].Id}'. Remove or rename one.",
                        place
                    );
                }

                CheckUnit(Remark().Match(cell.Text).Value, unit, place, problems);
                columns[u] = column;
            }
        }

        return columns;
    }

    /// <summary>Says that a plant has no flows in the file, and which of its labels may have been meant.</summary>
    public string Missing(int plant, IEnumerable<string> labels)
    {
        (string id, string name) = (system.Plants[plant].Id, system.Plants[plant].Name);
        string[] unused = [.. labels.Where(label => label.Length > 0 && Find(label) < 0).Distinct().Take(1000)];
        string hint = (Names.Nearest(id, unused) ?? Names.Nearest(name, unused)) is string nearest
            ? $"Did you mean {Names.Quote(nearest)} for it? "
            : "";
        return $"there is no column for plant '{id}'. {hint}Head its column, sheet or block with the plant's id or name, or set inflow_column in its table.";
    }

    [GeneratedRegex(@"\s*[(\[][^()\[\]]*[)\]]\s*$")]
    private static partial Regex Remark();

    [GeneratedRegex(@"[(\[][^()\[\]]{1,20}[)\]]|\b\w{1,4}/\w{1,5}\b")]
    private static partial Regex UnitInTitle();

    [GeneratedRegex(
        @"^(UHE|PCH|usina|posto|reservat[oó]rio|plant|site|station|gauge|reservoir)( de)?\s+",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PlantWord();
}
