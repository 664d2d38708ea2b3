namespace SfPlus.Files;

/// <summary>
/// Checks that the plants form trees, and puts them in the order of <see cref="ReservoirSystem.Plants"/>.
/// </summary>
internal sealed class RiverOrder
{
    private static readonly string[] ReservedIds = ["series", "step", "date"];

    /// <summary>The plants in the order of their tables, less those with no id or a repeated one.</summary>
    private readonly Dictionary<string, PlantEntry> byId = [];

    private readonly List<PlantEntry> ordered = [];

    private RiverOrder() { }

    private IEnumerable<PlantEntry> InOrderOfId => byId.Values.OrderBy(entry => entry.Id, StringComparer.Ordinal);

    /// <summary>The plants, upstream first, each with the index of the next one down.</summary>
    public static Plant[] Arrange(PlantEntry[] entries)
    {
        var river = new RiverOrder();
        river.IndexIds(entries);
        river.ReportUnknownDownstreams(entries);
        river.AddTrees();
        river.AddCycles();
        return [.. river.ordered.Select(river.Linked)];
    }

    private PlantEntry? Below(PlantEntry entry) => byId.GetValueOrDefault(entry.DownstreamId ?? "");

    private Plant Linked(PlantEntry entry)
    {
        PlantEntry? below = Below(entry);
        return entry.Plant with { Downstream = IndexOf(below), ReturnsTo = IndexOf(FindReturn(entry)) };
    }

    private int IndexOf(PlantEntry? entry) => entry is null ? Plant.NoDownstream : ordered.IndexOf(entry);

    /// <summary>Where a share of a withdrawal returns, if it does. That must be on the way down from it.</summary>
    private PlantEntry? FindReturn(PlantEntry entry)
    {
        // The count ends a walk round a cycle.
        List<PlantEntry> wayDown = [];
        for (PlantEntry? next = Below(entry); next is not null && wayDown.Count < byId.Count; next = Below(next))
        {
            wayDown.Add(next);
        }

        string? id = entry.Table.Text(PlaceKeys.ReturnTo);
        PlantEntry? target = wayDown.Find(below => id is null || below.Id == id);
        if (id is not null && !entry.Table.Has(PlaceKeys.Return))
        {
            entry.Table.Fail(
                PlaceKeys.ReturnTo,
                $"{PlaceKeys.ReturnTo} has no effect without {PlaceKeys.Return}. Add it."
            );
        }
        else if (target is null && entry.Plant.ReturnShare > 0 && wayDown.Count == 0 && entry.DownstreamId is null)
        {
            entry.Table.Fail(
                PlaceKeys.Return,
                "nothing lies down the river for the water to return to. Add a site there, or remove "
                    + $"{PlaceKeys.Return}."
            );
        }
        else if (target is null && id is not null && wayDown.Count > 0)
        {
            string choices = Names.Suggest(id, [.. wayDown.Select(below => below.Id).Distinct()]);
            entry.Table.Fail(PlaceKeys.ReturnTo, $"{Names.Quote(id)} is not down the river from here. {choices}");
        }

        return entry.Plant.ReturnShare > 0 ? target : null;
    }

    private void IndexIds(PlantEntry[] entries)
    {
        // Ids become the names of columns, and many readers of those ignore case.
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (PlantEntry entry in entries.Where(entry => entry.Id.Length > 0))
        {
            if (ReservedIds.Contains(entry.Id, StringComparer.OrdinalIgnoreCase))
            {
                entry.Table.Fail(
                    PlaceKeys.Id,
                    "this id is the name of a column of series and record files. Choose another."
                );
            }

            if (taken.Add(entry.Id))
            {
                byId.Add(entry.Id, entry);
            }
            else
            {
                entry.Table.Fail(PlaceKeys.Id, "an earlier plant has this id. Give each plant its own.");
            }
        }
    }

    private void ReportUnknownDownstreams(PlantEntry[] entries)
    {
        foreach (PlantEntry entry in entries)
        {
            string? id = entry.DownstreamId;
            if (id is not null && !byId.ContainsKey(id))
            {
                entry.Table.Fail(
                    PlaceKeys.Downstream,
                    $"{PlaceKeys.Downstream} {Names.Quote(id)} is no plant's id. {Names.Suggest(id, byId.Keys)}"
                );
            }
        }
    }

    /// <summary>Adds every plant whose water reaches an outlet, each after all those above it.</summary>
    private void AddTrees()
    {
        ILookup<string?, PlantEntry> byIdBelow = InOrderOfId.ToLookup(entry => Below(entry)?.Id);

        void AddPlantsAbove(string? id)
        {
            foreach (PlantEntry entry in byIdBelow[id])
            {
                AddPlantsAbove(entry.Id);
                ordered.Add(entry);
            }
        }

        // The outlets are the plants with nothing below them.
        AddPlantsAbove(id: null);
    }

    /// <summary>
    /// Adds the remaining plants, which are in a cycle or above one, and reports each cycle once. They are kept so that
    /// the terms and the record can still be checked against their names.
    /// </summary>
    private void AddCycles()
    {
        HashSet<PlantEntry> seen = [.. ordered];
        foreach (PlantEntry start in InOrderOfId)
        {
            List<PlantEntry> path = [];
            PlantEntry next = start;
            while (seen.Add(next))
            {
                path.Add(next);
                next = Below(next)!;
            }

            // A path that ends at a plant of an earlier path has only run into a cycle that is already reported.
            int cycleStart = path.IndexOf(next);
            if (cycleStart >= 0)
            {
                ReportCycle(path[cycleStart..]);
            }

            ordered.AddRange(path);
        }
    }

    private static void ReportCycle(List<PlantEntry> cycle)
    {
        string route = string.Join(" → ", cycle.Append(cycle[0]).Select(entry => entry.Id));
        TableReader lastTable = cycle[^1].Table;
        lastTable.Fail(
            PlaceKeys.Downstream,
            $"the river runs in a cycle: {route}. Remove {PlaceKeys.Downstream} from the last plant of the river."
        );
    }
}
