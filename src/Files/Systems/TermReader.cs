namespace SfPlus.Files;

/// <summary>Reads the [[term]] tables into costs.</summary>
internal static class TermReader
{
    private static readonly string[] KindNames = [.. TermCatalog.Kinds.Select(kind => kind.Name)];

    private static readonly Key<string> AnyKind = new(TermKind.KindKey, new ChoiceKind(KindNames))
    {
        Description = "The kind of term, which decides its other keys.",
    };

    public static Cost[] Read(TableReader[] tables, Plant[] plants, Remedies remedies)
    {
        List<Cost> costs = [];
        foreach ((int index, TableReader table) in tables.Index())
        {
            table.Title = remedies.TermTitle(index + 1);
            TermKind? kind = ReadKind(table);
            if (kind is not null)
            {
                table.Title += $" '{kind.Name}'";
                costs.AddRange(
                    kind.ToCosts(new Term(table, plants)).Select(cost => cost with { TermKind = kind.Name })
                );
                table.CheckKeys(kind.Keys, TopKeys.All, remedies);
            }
        }

        // A system has one demand for energy, so one thermal complement at most.
        if (costs.Count(cost => cost.Quantity == Quantity.SystemEnergyMw && cost.Shape != Shape.Linear) > 1)
        {
            tables[^1].Fail(AnyKind, "more than one term squares the system's energy. Keep one.");
        }

        return [.. costs];
    }

    /// <summary>The table's kind, or null if that is missing or wrong. The other keys cannot be judged then.</summary>
    private static TermKind? ReadKind(TableReader table)
    {
        if (!table.Has(AnyKind))
        {
            string choices = string.Join(", ", KindNames);
            table.Fail(AnyKind, $"{AnyKind} is missing. Choose from: {choices}.");
        }

        string? name = table.Text(AnyKind);
        return Array.Find(TermCatalog.Kinds, kind => kind.Name == name);
    }
}
