using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>What the figures of a run, or of one case, take for granted.</summary>
/// <param name="layout">The study and its program.</param>
/// <param name="meanMw">The mean power of some schedules, or NaN.</param>
/// <param name="gwhPerYear">The energy of the same schedules, weighed by days.</param>
internal sealed class Assumptions(RowLayout layout, double meanMw, double gwhPerYear)
{
    /// <summary>The findings speak of equal months if they move the mean power by this share.</summary>
    private const double NotableBias = 0.005;

    private const string NoForesight =
        "The rule knows the storages, the month's own inflows and the past, and nothing of later months.";

    private const string WithForesight =
        "Each schedule knows all its inflows in advance, as no operator does, "
        + "so the energy is an upper bound and the risk from drought a lower bound.";

    private readonly Horizon horizon = layout.Horizon;
    private readonly Plant[] lakes = [.. layout.Horizon.Plants.Where(plant => plant.IsReservoir)];

    /// <summary>What a rule leaves in the lakes, on average. It is NaN without a rule.</summary>
    public double FinalStoragePct { get; init; } = double.NaN;

    private bool IsByRule => layout.Study.Rule is not null;

    private string Foresight => IsByRule ? NoForesight : WithForesight;

    private Formulation Formulation => horizon.Formulation;

    private bool WeighsDays => horizon.System.MonthWeight == MonthWeight.Days;

    private double MeanByDaysMw => gwhPerYear / Months.GwhPerMwYear;

    /// <summary>By how much equal months overstate the mean power, as a share; NaN if that is unknown.</summary>
    private double Bias => meanMw / MeanByDaysMw - 1;

    private string EndCondition =>
        Formulation.FinalStorage switch
        {
            FinalStorage.Initial => "must end as they began",
            FinalStorage.Minimum => "must end with at least their minimum final storage",
            _ when !double.IsNaN(FinalStoragePct) =>
                $"end {FinalStoragePct:0.#}% full, so the energy counts the water that they gain or lose",
            _ => "may end empty",
        };

    /// <summary>For the findings.</summary>
    public IEnumerable<string> InBrief()
    {
        yield return Foresight;
        if (lakes.Length > 0)
        {
            double usefulHm3 = lakes.Sum(lake => lake.UsefulVolumeHm3);
            double fullPct = lakes.Sum(lake => lake.InitialStoragePct * lake.UsefulVolumeHm3) / usefulHm3;
            yield return $"The lakes start {fullPct:0.#}% full, and {EndCondition}.";
        }

        if (horizon.Costs.Length > 0)
        {
            string terms = Words.List(horizon.Costs.Select(cost => cost.TermKind).Distinct());
            yield return $"The objective includes {terms}.";
        }

        if (!WeighsDays && Math.Abs(Bias) >= NotableBias)
        {
            yield return $"Months count equally, which {BiasInWords()}: month_weight = \"days\" mends that.";
        }
    }

    /// <summary>A paragraph on each topic.</summary>
    public (string Topic, string Text)[] InFull() =>
        [
            ("Foresight", Foresight),
            ("Storage", Storage()),
            ("Method", Method()),
            ("Objective", Objective()),
            ("Months", MonthWeights()),
        ];

    private string Storage()
    {
        if (lakes.Length == 0)
        {
            return "The system has no lake that can store water.";
        }

        string Describe(Plant lake)
        {
            string least =
                Formulation.FinalStorage == FinalStorage.Minimum
                    ? $" (at least {lake.MinFinalStoragePct ?? lake.InitialStoragePct:0.#}% at the end)"
                    : "";
            return $"{lake.Name} {lake.InitialStoragePct:0.#}%{least}";
        }

        return $"The horizon begins in {Months.Name(horizon.Calendar[0])}, with this share of each lake's useful "
            + $"volume: {Words.List(lakes.Select(Describe))}. The lakes {EndCondition} "
            + $"(--final-storage {Names.Option(Formulation.FinalStorage)}).";
    }

    private string Method()
    {
        string transfer = Formulation.Transfer ? " The transfer is withdrawn too." : "";
        if (Formulation.PricedShortages)
        {
            IEnumerable<string> costs = layout
                .Study.Grid.ValuesOf(Axes.ShortageCost)!
                .Select(cost => $"{cost:0.######}");
            return "Shortages are priced. A minimum flow or a demand may fall short in any month and place, at "
                + $"{Words.List(costs)} MW for each m³/s, times the priority of that use. {Priorities()} "
                + $"{(IsByRule ? "Uses are served in that order." : "Water values include those prices.")}{transfer}";
        }

        string demands = Formulation switch
        {
            { Prices: not null } => "The weighting method chooses each withdrawal, up to the demand, by its revenue.",
            { Weighting: true } => "The weighting method chooses each withdrawal, up to the demand, by the weight α.",
            _ when horizon.Yields.Contains(true) =>
                "The constraint method withdraws each demand in full, unless a term lets it fall short.",
            _ => "The constraint method withdraws each demand in full.",
        };
        return $"{demands} A series that cannot hold the full minimum flows steps down the ladder, "
            + $"at every plant and for its whole horizon.{transfer}";
    }

    /// <summary>Names the uses whose priority is not that of most of their kind.</summary>
    private string Priorities()
    {
        string? Describe(string kind, Func<Plant, bool> hasUse, Func<Plant, double> priority)
        {
            IGrouping<double, Plant>[] groups =
            [
                .. horizon.Plants.Where(hasUse).GroupBy(priority).OrderByDescending(group => group.Count()),
            ];
            string[] others =
            [
                .. groups.Skip(1).SelectMany(group => group.Select(plant => $"{group.Key} at {plant.Name}")),
            ];
            string exceptions = others.Length == 0 ? "" : $" (but {Words.List(others)})";
            return groups.Length == 0 ? null : $"{groups[0].Key} for {kind}{exceptions}";
        }

        string?[] kinds =
        [
            Describe("minimum flows", plant => plant.HasMinOutflow, plant => plant.FlowPriority),
            Describe("demands", plant => plant.HasDemand, plant => plant.IrrigationPriority),
        ];
        string[] present = [.. kinds.OfType<string>()];
        return present.Length == 0 ? "The system has no such use." : $"The priority is {Words.List(present)}.";
    }

    private string Objective()
    {
        string Describe(IGrouping<string, Cost> term)
        {
            string[] places =
            [
                .. term.Where(cost => cost.Plant >= 0).Select(cost => horizon.Plants[cost.Plant].Name).Distinct(),
            ];
            return places.Length == 0 ? term.Key : $"{term.Key} (at {Words.List(places)})";
        }

        string gain = Formulation switch
        {
            { Prices: not null } => "the revenue from energy and irrigation",
            { Weighting: true } => "α times the energy, and 1 − α times the irrigation",
            _ => "the energy",
        };
        double energyWeight = horizon.System.EnergyWeight;
        string weight = energyWeight == 1 ? "" : $", with energy_weight = {energyWeight}";
        IEnumerable<string> described = horizon.Costs.GroupBy(cost => cost.TermKind).Select(Describe);
        string terms =
            horizon.Costs.Length == 0
                ? "The system has no further terms."
                : $"These terms count too: {Words.List(described)}.";
        double priority = horizon.System.FirmEnergyPriority;
        string cost = Formulation.PricedShortages
            ? $"{priority} times the shortage cost"
            : $"{priority * Horizon.FirmEnergyCostOnLadder:G6} MW";
        string firm = horizon.System.HasFirmEnergy ? $" Each MW short of the firm energy costs {cost}." : "";
        string opening = IsByRule ? "The objective is" : "A schedule maximises";
        return $"{opening} {gain}{weight}. {terms}{firm}";
    }

    private string MonthWeights()
    {
        bool hasOldRevenue = Formulation.Prices is not null && !layout.Has(Figures.EnergyGwhPerYear);
        string byDays = hasOldRevenue
            ? "GWh a year are weighed by days, but this run stored its revenues with equal months."
            : "GWh and revenues a year are always weighed by days.";
        if (WeighsDays)
        {
            return "Each month counts by its days.";
        }

        string bias = double.IsFinite(Bias) ? $" Here that {BiasInWords()}." : "";
        string effect = IsByRule
            ? "water that is released in a short month seems"
            : "the optimizer moves water into the short months, where it seems";
        return $"Every month counts equally, so {effect} to give more power.{bias} "
            + $"To mend it, put month_weight = \"days\" at the top of the system file. {byDays}";
    }

    private string BiasInWords() =>
        $"{(Bias < 0 ? "understates" : "overstates")} the mean power by "
        + $"{Amounts.Format(Math.Abs(meanMw - MeanByDaysMw))} MW, or {Math.Abs(Bias):0.00%}";
}
