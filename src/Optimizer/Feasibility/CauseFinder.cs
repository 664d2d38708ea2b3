using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds what keeps a case from holding its first rung, by trying that rung again with one condition after another
/// taken away. Under priced shortages, the rung is tried with every demand met in full.
/// </summary>
internal sealed class CauseFinder
{
    private readonly Horizon horizon;
    private readonly bool canFlood;
    private readonly bool hasOutlets;
    private readonly Lazy<Variant> asStated;
    private readonly Lazy<Variant> withFreeEnd;
    private readonly Lazy<Variant> withoutOutlets;
    private readonly Lazy<Variant> withoutMaxOutflows;

    public CauseFinder(Horizon horizon)
    {
        this.horizon = horizon;
        canFlood = horizon.Plants.Any(plant => plant.HasMaxOutflow);
        hasOutlets = horizon.Plants.Any(plant => plant.OutletCapacityM3s is not null);

        // A term can let a demand yield, and without the terms none does.
        bool isPriced = horizon.Formulation.PricedShortages;
        ReservoirSystem system = isPriced ? horizon.System with { Costs = [] } : horizon.System;
        Formulation stated = horizon.Formulation with { PricedShortages = false };
        Formulation free = stated with { FinalStorage = FinalStorage.Free };
        Plant Open(Plant plant) => plant with { OutletCapacityM3s = null };
        Plant Unlimited(Plant plant) => Open(plant) with { MaxOutflowM3s = Months.All(double.PositiveInfinity) };
        Lazy<Variant> FreeWith(Func<Plant, Plant> change) =>
            new(() => new Variant(system with { Plants = [.. system.Plants.Select(change)] }, free));

        asStated = new(() => new Variant(system, stated));
        withFreeEnd = FreeWith(plant => plant);
        withoutOutlets = FreeWith(Open);
        withoutMaxOutflows = FreeWith(Unlimited);
    }

    /// <summary>The program whose first rung is in question.</summary>
    public Variant AsStated => asStated.Value;

    /// <summary>Notes the cause in a case whose rung has been found.</summary>
    public void Survey(Case work)
    {
        bool holdsFirstRung = work.Rung == 0;
        if (horizon.Formulation.PricedShortages)
        {
            double missingHm3 = AsStated.MissingHm3(work);
            work.MissingM3s = missingHm3 / (horizon.Steps * Months.Hm3PerM3sYear / Months.PerYear);
            holdsFirstRung = missingHm3 == 0;
        }

        work.Cause = holdsFirstRung ? ShortageCause.None : WhyFirstRungFails(work);
    }

    private ShortageCause WhyFirstRungFails(Case work)
    {
        bool Holds(Lazy<Variant> variant) => variant.Value.MissingHm3(work) == 0;

        if (horizon.Formulation.FinalStorage != FinalStorage.Free && Holds(withFreeEnd))
        {
            return ShortageCause.FinalStorage;
        }

        if (hasOutlets && Holds(withoutOutlets))
        {
            return ShortageCause.Outlet;
        }

        return canFlood && Holds(withoutMaxOutflows) ? ShortageCause.Flood : ShortageCause.Drought;
    }
}
