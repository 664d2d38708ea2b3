namespace SfPlus;

/// <summary>A river basin: one or more trees of plants, and what their operation should achieve.</summary>
public sealed record ReservoirSystem
{
    internal ReservoirSystem() { }

    /// <summary>The basin's name.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>
    /// The plants and sites, each after all those above it, with branches in order of id. The order does not depend on
    /// the file's, and is the order of the plants in every series and schedule.
    /// </summary>
    public IReadOnlyList<Plant> Plants { get; internal init; } = [];

    /// <summary>The month in which a horizon begins unless told otherwise, from 1 for January.</summary>
    public int StartMonth { get; internal init; }

    /// <summary>The number of steps of the minimum-flow ladder.</summary>
    public int RungCount => Plants.Max(plant => plant.LadderM3s.Length);

    /// <summary>Irrigation taken below the last plant, which costs no energy.</summary>
    internal double IrrigationBelowSystemM3s { get; init; }

    /// <summary>The weight of energy in the objective.</summary>
    internal double EnergyWeight { get; init; }

    internal MonthWeight MonthWeight { get; init; }

    /// <summary>The power that the whole system should give, by calendar month.</summary>
    internal double[] FirmEnergyMw { get; init; } = [];

    /// <summary>What multiplies the shortage cost for each MW short of that.</summary>
    internal double FirmEnergyPriority { get; init; }

    internal bool HasFirmEnergy => FirmEnergyMw.Any(powerMw => powerMw > 0);

    /// <summary>The further terms of the objective.</summary>
    internal IReadOnlyList<Cost> Costs { get; init; } = [];

    /// <summary>The inflow model to use unless told otherwise.</summary>
    internal GeneratorKind Generator { get; init; }

    /// <summary>Orders of the inflow model that the user fixed, by plant id and calendar month.</summary>
    internal IReadOnlyDictionary<string, int[]> PinnedOrders { get; init; } = new Dictionary<string, int[]>();

    /// <summary>
    /// Turns one month's natural flows into local ones: each plant's less those of the plants just above it.
    /// </summary>
    internal void ToLocal(Span<double> flows)
    {
        // Going upstream, a plant's flow is still natural: only the plants above it change it, and they come later.
        for (int plant = Plants.Count - 1; plant >= 0; plant--)
        {
            int below = Plants[plant].Downstream;
            if (below != Plant.NoDownstream)
            {
                flows[below] -= flows[plant];
            }
        }
    }

    /// <summary>
    /// Whether a record must give this place's flows. A site needs none if a river reaches it and it asks for none.
    /// </summary>
    internal bool NeedsFlows(int place) =>
        Plants[place] is not { IsSite: true, InflowColumn: null, InflowGauge: null, InflowsPath: null }
        || Plants.All(plant => plant.Downstream != place);

    /// <summary>Sets one month's natural flow at a place where no water joins: the sum of those just above.</summary>
    internal void PassThrough(int place, Span<double> naturalM3s)
    {
        naturalM3s[place] = 0;
        for (int plant = 0; plant < place; plant++)
        {
            naturalM3s[place] += Plants[plant].Downstream == place ? naturalM3s[plant] : 0;
        }
    }

    /// <summary>Turns one month's local flows into natural ones.</summary>
    internal void ToNatural(Span<double> flows)
    {
        for (int plant = 0; plant < Plants.Count; plant++)
        {
            int below = Plants[plant].Downstream;
            if (below != Plant.NoDownstream)
            {
                flows[below] += flows[plant];
            }
        }
    }
}
