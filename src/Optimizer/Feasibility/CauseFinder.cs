using System.Runtime.InteropServices;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds what keeps a case from holding its first rung, by trying that rung again with one condition after another
/// taken away. Under priced shortages, the rung is tried with every demand met in full.
/// </summary>
internal sealed class CauseFinder
{
    private readonly Horizon horizon;
    private readonly Lazy<Variant> asStated;

    /// <summary>In order, the programs that each lack one more condition, with that condition.</summary>
    private readonly List<(Lazy<Variant> Without, ShortageCause Cause)> trials = [];

    /// <summary>The cases whose cause is not yet known.</summary>
    private readonly List<Case> open = [];

    public CauseFinder(Horizon horizon, Hardware hardware)
    {
        this.horizon = horizon;

        // A term can let a demand yield, and without the terms none does.
        bool isPriced = horizon.Formulation.PricedShortages;
        ReservoirSystem system = isPriced ? horizon.System with { Costs = [] } : horizon.System;
        Formulation stated = horizon.Formulation with { PricedShortages = false };
        Formulation free = stated with { FinalStorage = FinalStorage.Free };
        Plant Open(Plant plant) => plant with { OutletCapacityM3s = null };
        Plant Unlimited(Plant plant) => Open(plant) with { MaxOutflowM3s = Months.All(double.PositiveInfinity) };
        Lazy<Variant> FreeWith(Func<Plant, Plant> change) =>
            new(() => new Variant(system with { Plants = [.. system.Plants.Select(change)] }, free, hardware));

        asStated = new(() => new Variant(system, stated, hardware));
        if (horizon.Formulation.FinalStorage != FinalStorage.Free)
        {
            trials.Add((FreeWith(plant => plant), ShortageCause.FinalStorage));
        }

        if (horizon.Plants.Any(plant => plant.OutletCapacityM3s is not null))
        {
            trials.Add((FreeWith(Open), ShortageCause.Outlet));
        }

        if (horizon.Plants.Any(plant => plant.HasMaxOutflow))
        {
            trials.Add((FreeWith(Unlimited), ShortageCause.Flood));
        }
    }

    /// <summary>The program whose first rung is in question.</summary>
    public Variant AsStated => asStated.Value;

    /// <summary>Notes the cause in cases whose rungs have been found.</summary>
    public void Survey(ReadOnlySpan<Case> cases)
    {
        bool isPriced = horizon.Formulation.PricedShortages;
        Span<double> missingHm3 = stackalloc double[cases.Length];
        if (isPriced)
        {
            AsStated.FindMissing(cases, missingHm3);
        }

        open.Clear();
        for (int lane = 0; lane < cases.Length; lane++)
        {
            bool holdsFirstRung = isPriced ? missingHm3[lane] == 0 : cases[lane].Rung == 0;
            cases[lane].MissingM3s = missingHm3[lane] / (horizon.Steps * Months.Hm3PerM3sYear / Months.PerYear);
            cases[lane].Cause = holdsFirstRung ? ShortageCause.None : ShortageCause.Drought;
            if (!holdsFirstRung)
            {
                open.Add(cases[lane]);
            }
        }

        // It is a drought unless one of the other conditions is to blame.
        for (int trial = 0; trial < trials.Count && open.Count > 0; trial++)
        {
            trials[trial].Without.Value.FindMissing(CollectionsMarshal.AsSpan(open), missingHm3);
            for (int lane = 0; lane < open.Count; lane++)
            {
                open[lane].Cause = missingHm3[lane] == 0 ? trials[trial].Cause : ShortageCause.Drought;
            }

            open.RemoveAll(work => work.Cause != ShortageCause.Drought);
        }
    }
}
