namespace SfPlus.Files;

/// <summary>Checks that the plants form trees, and puts them in the order of <see cref="ReservoirSystem.Plants"/>.</summary>
internal static class RiverOrder
{
    private static readonly string[] ReservedIds = ["series", "step", "date"];

    public static Plant[] Arrange(PlantEntry[] entries)
    {
        Dictionary<string, PlantEntry> byId = Index(entries);
        PlantEntry? Below(PlantEntry entry) => byId.GetValueOrDefault(entry.DownstreamId ?? "");

        foreach (PlantEntry entry in entries.Where(entry => entry.DownstreamId is not null && Below(entry) is null))
        {
            entry.Section.Fail(
                "downstream",
                $"downstream {Names.Quote(entry.DownstreamId!)} is no plant's id. {Names.Suggest(entry.DownstreamId!, byId.Keys)}"
            );
        }

        PlantEntry[] sorted = [.. byId.Values.OrderBy(entry => entry.Plant.Id, StringComparer.Ordinal)];
        ILookup<string?, PlantEntry> above = sorted.ToLookup(entry => Below(entry)?.Plant.Id);
        IEnumerable<PlantEntry> Drain(string? id) => above[id].SelectMany(entry => Drain(entry.Plant.Id).Append(entry));
        List<PlantEntry> ordered = [.. Drain(null)];

        // A plant that no outlet drains is in a cycle, or above one.
        HashSet<PlantEntry> seen = [.. ordered];
        foreach (PlantEntry start in sorted)
        {
            List<PlantEntry> path = [];
            PlantEntry next = start;
            for (; seen.Add(next); next = Below(next)!)
            {
                path.Add(next);
            }

            if (path.IndexOf(next) is int first and >= 0)
            {
                string cycle = string.Join(" → ", path[first..].Append(next).Select(entry => entry.Plant.Id));
                path[^1]
                    .Section.Fail(
                        "downstream",
                        $"the river runs in a cycle: {cycle}. Remove downstream from the last plant of the river."
                    );
            }

            ordered.AddRange(path);
        }

        return
        [
            .. ordered.Select(entry =>
                entry.Plant with
                {
                    Downstream = Below(entry) is PlantEntry below ? ordered.IndexOf(below) : -1,
                }
            ),
        ];
    }

    private static Dictionary<string, PlantEntry> Index(PlantEntry[] entries)
    {
        Dictionary<string, PlantEntry> byId = [];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (PlantEntry entry in entries.Where(entry => entry.Plant.Id.Length > 0))
        {
            if (ReservedIds.Contains(entry.Plant.Id, StringComparer.OrdinalIgnoreCase))
            {
                entry.Section.Fail("id", "this id is the name of a column of series and record files. Choose another.");
            }

            if (taken.Add(entry.Plant.Id))
            {
                byId.Add(entry.Plant.Id, entry);
            }
            else
            {
                entry.Section.Fail("id", "an earlier plant has this id. Give each plant its own.");
            }
        }

        return byId;
    }
}
