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
    private readonly Lazy<Variant> asStated;
    private readonly Lazy<Variant> withFreeEnd;
    private readonly Lazy<Variant> withoutMaxOutflows;

    public CauseFinder(Horizon horizon)
    {
        this.horizon = horizon;
        canFlood = horizon.Plants.Any(plant => plant.HasMaxOutflow);

        // A term can let a demand yield, and without the terms none does.
        bool isPriced = horizon.Formulation.PricedShortages;
        ReservoirSystem system = isPriced ? horizon.System with { Costs = [] } : horizon.System;
        Formulation stated = horizon.Formulation with { PricedShortages = false };
        Formulation free = stated with { FinalStorage = FinalStorage.Free };
        Plant Unlimited(Plant plant) => plant with { MaxOutflowM3s = Months.All(double.PositiveInfinity) };

        asStated = new(() => new Variant(system, stated));
        withFreeEnd = new(() => new Variant(system, free));
        withoutMaxOutflows = new(() =>
            new Variant(system with { Plants = [.. system.Plants.Select(Unlimited)] }, free)
        );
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

        return canFlood && Holds(withoutMaxOutflows) ? ShortageCause.Flood : ShortageCause.Drought;
    }
}
