using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// A lake's area is not zero at its lowest volume, so the water balance has it evaporate even when it has no water to
/// lose. This finds the evaporation that could not be supplied even if nothing else were asked of the river, so that a
/// pond on a dry river does not make a case infeasible.
/// </summary>
internal sealed class DryLakes
{
    private readonly WaterBalance balance;
    private readonly CautiousWalk walk;
    private readonly Case idle;

    /// <summary>The evaporation of each lake at its lowest volume, by cell.</summary>
    private readonly double[] whenLowestHm3;

    private readonly double[] unmetHm3;

    public DryLakes(Horizon horizon)
    {
        Plant WithNoUses(Plant plant) => plant with { LadderM3s = [Months.All(0)], MinStoragePct = Months.All(0) };

        ReservoirSystem system = horizon.System with { Plants = [.. horizon.Plants.Select(WithNoUses)] };
        Formulation formulation = horizon.Formulation with { Transfer = false, FinalStorage = FinalStorage.Free };
        balance = new WaterBalance(new Horizon(system, formulation));
        walk = new CautiousWalk(balance);
        idle = new Case(balance.Horizon) { Point = new GridPoint(IrrigationFactor: 0) };
        whenLowestHm3 = horizon.ByCell(
            (step, plant) => plant.EvaporationHm3(horizon.Calendar[step], plant.MinVolumeHm3)
        );
        unmetHm3 = new double[horizon.Cells];
    }

    /// <summary>Takes such evaporation out of a case. Returns false if it has none.</summary>
    public bool TryForgive(Case work)
    {
        work.NaturalM3s.CopyTo(idle.NaturalM3s, 0);
        balance.TryFillSupply(idle);
        walk.Walk(idle);
        for (int cell = 0; cell < unmetHm3.Length; cell++)
        {
            unmetHm3[cell] = Math.Min(walk.MissingHm3(cell), Math.Max(whenLowestHm3[cell], 0));
        }

        if (!unmetHm3.AsSpan().ContainsAnyExcept(0))
        {
            return false;
        }

        work.Forgive(unmetHm3);
        return true;
    }
}
