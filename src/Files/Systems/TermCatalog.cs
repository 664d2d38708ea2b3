namespace SfPlus.Files;

/// <summary>The objective terms that a system file can declare. Equation numbers are the thesis's.</summary>
internal static class TermCatalog
{
    private static readonly Dictionary<string, Func<Term, IEnumerable<Cost>>> Kinds = new()
    {
        // Equation 8.
        ["supply_deficit"] = term =>
            term.AtEach(
                plant => plant.IrrigationM3s.Any(demand => demand > 0),
                "irrigation demand",
                Quantity.DeficitM3s,
                Shape.Squared
            ),

        // Equation 9.
        ["level_guide"] = term =>
            term.Guide(Quantity.LevelM, "target_m", "useful volume with a level curve", (plant, volume) =>
                plant.LevelM.At(volume)
            ),

        // Equation 10.
        ["flood_excess"] = term =>
            term.AtOne(
                _ => true,
                "river",
                Quantity.OutflowM3s,
                Shape.SquaredAbove,
                term.Section.Monthly("limit_m3s", Allowed.NotNegative)
            ),

        // Equation 27.
        ["weighted_release"] = WeightedRelease,

        // Equation 28.
        ["storage_guide"] = term =>
            term.Guide(Quantity.StorageHm3, "target_hm3", "useful volume", (_, volume) => volume),

        // Equation 29.
        ["spilled_energy"] = term =>
            term.AtEach(plant => plant.Generates, "turbines", Quantity.SpilledEnergyMw, Shape.Linear),

        // Equation 30. A surplus needs no thermal plant, so it costs nothing.
        ["thermal_complement"] = term =>
            [
                new Cost(
                    Quantity.SystemEnergyMw,
                    -1,
                    Shape.SquaredBelow,
                    term.Weight,
                    term.Section.Monthly("demand_mw", Allowed.NotNegative)
                ),
            ],

        // Equation 31. A revenue is a negative cost.
        ["revenue"] = term =>
            [
                new Cost(
                    Quantity.SystemEnergyMw,
                    -1,
                    Shape.Linear,
                    term.Weighted(term.Section.Monthly("price", Allowed.NotNegative), -1),
                    term.Section.Monthly("firm_mw", Allowed.NotNegative, 0)
                ),
            ],
    };

    public static Cost[] Read(TomlSection section, Plant[] plants)
    {
        section.Title = "term";
        if (section.Choice("kind", Kinds.Keys) is not string kind)
        {
            if (!section.Has("kind"))
            {
                section.Fail("kind", $"kind is missing. Choose from: {string.Join(", ", Kinds.Keys)}.");
            }

            return [];
        }

        section.Title = $"term '{kind}'";
        Cost[] costs = [.. Kinds[kind](new Term(section, plants, section.Monthly("weight", Allowed.NotNegative)))];
        section.Finish();
        return costs;
    }

    private static IEnumerable<Cost> WeightedRelease(Term term)
    {
        double[] turbined = term.Section.Monthly("turbined", Allowed.NotNegative);
        double[] spilled = term.Section.Monthly("spilled", Allowed.NotNegative);
        if (turbined.Zip(spilled).Any(pair => pair.First > pair.Second))
        {
            term.Section.Fail(
                "spilled",
                "turbined flow costs more than spill, but a plant always turbines what it can. Make spilled at least as large as turbined."
            );
        }

        return term.AtEach(_ => true, "river", Quantity.TurbinedM3s, Shape.Linear)
            .SelectMany(cost =>
                new[]
                {
                    cost with
                    {
                        Weight = term.Weighted(turbined, 1),
                    },
                    cost with
                    {
                        Weight = term.Weighted(spilled, 1),
                        Quantity = Quantity.SpillM3s,
                    },
                }
            );
    }

    /// <summary>A [[term]] table, with the ways of placing its cost at plants.</summary>
    private sealed record Term(TomlSection Section, Plant[] Plants, double[] Weight)
    {
        public double[] Weighted(double[] monthly, double sign) =>
            [.. Weight.Zip(monthly, (weight, value) => sign * weight * value)];

        /// <summary>A guide curve for a measure of a lake's volume.</summary>
        public Cost[] Guide(Quantity quantity, string key, string need, Func<Plant, double, double> measure)
        {
            (double Low, double High) Range(Plant plant) =>
                (measure(plant, plant.MinVolumeHm3), measure(plant, plant.MaxVolumeHm3));
            Cost[] costs = AtOne(
                plant => Range(plant).Low != Range(plant).High,
                need,
                quantity,
                Shape.Squared,
                Section.Monthly(key, Allowed.Any)
            );
            if (
                costs is [Cost cost]
                && Range(Plants[cost.Plant]) is (double low, double high)
                && (cost.Target.Max() < low || cost.Target.Min() > high)
            )
            {
                Section.Warn(key, $"{key} is never within the lake's range of {low:G6} to {high:G6}. Check its unit.");
            }

            return costs;
        }

        /// <summary>At the plant that the table must name.</summary>
        public Cost[] AtOne(Func<Plant, bool> suits, string need, Quantity quantity, Shape shape, double[] target) =>
            [.. Chosen(suits, need, required: true).Select(u => new Cost(quantity, u, shape, Weight, target))];

        /// <summary>At the plant that the table names, or else at every plant that suits.</summary>
        public Cost[] AtEach(Func<Plant, bool> suits, string need, Quantity quantity, Shape shape) =>
            [.. Chosen(suits, need, required: false).Select(u => new Cost(quantity, u, shape, Weight, Months.All(0)))];

        private int[] Chosen(Func<Plant, bool> suits, string need, bool required)
        {
            string? id = Section.Choice("plant", [.. Plants.Select(plant => plant.Id)], required);
            int[] chosen =
            [
                .. Enumerable
                    .Range(0, Plants.Length)
                    .Where(u => (id is null || Plants[u].Id == id) && suits(Plants[u])),
            ];
            if (chosen.Length == 0)
            {
                Section.Fail(
                    "plant",
                    $"{(id is null ? "no plant has" : $"plant '{id}' has no")} {need}. Name a plant that does, or remove the term."
                );
            }

            return chosen;
        }
    }
}
