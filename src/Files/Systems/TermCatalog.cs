using static SfPlus.Files.TermKeys;

namespace SfPlus.Files;

/// <summary>A kind of objective term.</summary>
/// <param name="Name">The value of the key "kind".</param>
/// <param name="Description">What the term does, in a whole sentence. Editors show it.</param>
/// <param name="OwnKeys">Its keys besides the kind and the weight.</param>
/// <param name="ToCosts">Turns a table of this kind into the pieces that the solvers know.</param>
internal sealed record TermKind(string Name, string Description, Key[] OwnKeys, Func<Term, Cost[]> ToCosts)
{
    /// <summary>The name of the key that says which kind a table is.</summary>
    public const string KindKey = "kind";

    /// <summary>All the keys that a table of this kind may have.</summary>
    public Key[] Keys =>
        [
            new Key<string>(KindKey, new ChoiceKind(Name)) { Description = Description, IsRequired = true },
            Weight,
            .. OwnKeys,
        ];
}

/// <summary>The kinds of objective term. Equation numbers are the thesis's.</summary>
internal static class TermCatalog
{
    /// <summary>The plant of a cost that falls on the whole system.</summary>
    private const int WholeSystem = -1;

    public static readonly TermKind[] Kinds =
    [
        new(
            "supply_deficit",
            "Lets irrigation fall short of its demand, at the cost of the shortfall squared.",
            [OneOrEveryPlant],
            SupplyDeficit
        ),
        new(
            "level_guide",
            "Costs the square of a lake's distance from a target level.",
            [OnePlant, TargetLevel],
            LevelGuide
        ),
        new(
            "flood_excess",
            "Costs the square of a plant's outflow above a limit.",
            [OnePlant, FloodLimit],
            FloodExcess
        ),
        new(
            "weighted_release",
            "Puts one cost on turbined flow and another on spill.",
            [OneOrEveryPlant, Turbined, Spilled],
            WeightedRelease
        ),
        new(
            "storage_guide",
            "Costs the square of a lake's distance from a target volume.",
            [OnePlant, TargetVolume],
            StorageGuide
        ),
        new("spilled_energy", "Costs the energy that the spill could have given.", [OneOrEveryPlant], SpilledEnergy),
        new(
            "thermal_complement",
            "Costs the square of the system's shortfall from a demand for energy.",
            [Demand],
            ThermalComplement
        ),
        new("revenue", "Earns a price for the system's energy above its firm energy.", [Price, FirmEnergy], Revenue),
    ];

    /// <summary>Equation 8.</summary>
    private static Cost[] SupplyDeficit(Term term)
    {
        var irrigates = new PlantNeed("irrigation demand", plant => plant.HasDemand);
        return term.AtOneOrEveryPlant(irrigates, Quantity.DeficitM3s, Shape.Squared);
    }

    /// <summary>Equation 9.</summary>
    private static Cost[] LevelGuide(Term term) =>
        Guide(term, Quantity.LevelM, TargetLevel, "useful volume with a level curve", (plant, volumeHm3) =>
            plant.LevelM.At(volumeHm3)
        );

    /// <summary>Equation 10.</summary>
    private static Cost[] FloodExcess(Term term) =>
        term.AtOnePlant(PlantNeed.Nothing, Quantity.OutflowM3s, Shape.SquaredAbove, term.Table.Read(FloodLimit));

    /// <summary>Equation 27.</summary>
    private static Cost[] WeightedRelease(Term term)
    {
        double[] turbined = term.Table.Read(Turbined);
        double[] spilled = term.Table.Read(Spilled);
        if (turbined.Zip(spilled).Any(month => month.First > month.Second))
        {
            term.Table.Fail(
                Spilled,
                "turbined flow costs more than spill, but a plant always turbines what it can. "
                    + $"Make {Spilled} at least as large as {Turbined}."
            );
        }

        List<Cost> costs = [];
        foreach (
            Cost cost in term.AtOneOrEveryPlant(
                new PlantNeed("dam", plant => !plant.IsSite),
                Quantity.TurbinedM3s,
                Shape.Linear
            )
        )
        {
            costs.Add(cost with { Weight = term.WeightTimes(turbined) });
            costs.Add(cost with { Weight = term.WeightTimes(spilled), Quantity = Quantity.SpillM3s });
        }

        return [.. costs];
    }

    /// <summary>Equation 28.</summary>
    private static Cost[] StorageGuide(Term term) =>
        Guide(term, Quantity.StorageHm3, TargetVolume, "useful volume", (_, volumeHm3) => volumeHm3);

    /// <summary>Equation 29.</summary>
    private static Cost[] SpilledEnergy(Term term)
    {
        var generates = new PlantNeed("turbines", plant => plant.Generates);
        return term.AtOneOrEveryPlant(generates, Quantity.SpilledEnergyMw, Shape.Linear);
    }

    /// <summary>Equation 30. A surplus needs no thermal plant, so it costs nothing.</summary>
    private static Cost[] ThermalComplement(Term term) =>
        [new Cost(Quantity.SystemEnergyMw, WholeSystem, Shape.SquaredBelow, term.Weight, term.Table.Read(Demand))];

    /// <summary>Equation 31. A revenue is a negative cost.</summary>
    private static Cost[] Revenue(Term term)
    {
        double[] costPerMw = [.. term.WeightTimes(term.Table.Read(Price)).Select(revenue => -revenue)];
        return [new Cost(Quantity.SystemEnergyMw, WholeSystem, Shape.Linear, costPerMw, term.Table.Read(FirmEnergy))];
    }

    /// <summary>A guide curve for a quantity that depends on a lake's volume alone.</summary>
    private static Cost[] Guide(
        Term term,
        Quantity quantity,
        Key<double[]> targetKey,
        string needWords,
        Func<Plant, double, double> quantityAtVolume
    )
    {
        double WhenEmpty(Plant plant) => quantityAtVolume(plant, plant.MinVolumeHm3);
        double WhenFull(Plant plant) => quantityAtVolume(plant, plant.MaxVolumeHm3);

        double[] target = term.Table.Read(targetKey);
        var canVary = new PlantNeed(needWords, plant => WhenEmpty(plant) != WhenFull(plant));
        Cost[] costs = term.AtOnePlant(canVary, quantity, Shape.Squared, target);

        // Any other number of costs comes with an error about the plant.
        if (costs.Length == 1)
        {
            Plant lake = term.Plants[costs[0].Plant];
            double low = WhenEmpty(lake);
            double high = WhenFull(lake);
            if (target.Max() < low || target.Min() > high)
            {
                term.Table.Warn(
                    targetKey,
                    $"{targetKey} is never within the lake's range of {low:G6} to {high:G6}. Check its unit."
                );
            }
        }

        return costs;
    }
}
