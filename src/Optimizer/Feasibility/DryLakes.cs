using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// A lake's area is not zero at its lowest volume, so the water balance has it evaporate even when it has no water to
/// lose. This finds the evaporation that could not be supplied even if nothing else were asked of the river, so that a
/// pond on a dry river does not make a case infeasible.
/// </summary>
internal sealed class DryLakes
{
    /// <summary>The water balance with no minimum flow, no withdrawal and no bound but the lakes' own.</summary>
    private readonly WaterBalance balance;

    private readonly CautiousWalk walk;
    private readonly Lazy<RepairSearch> search;
    private readonly Case idle;

    /// <summary>The evaporation of each lake at its lowest volume, by cell. It is zero where rain exceeds it.</summary>
    private readonly double[] whenLowestHm3;

    private readonly double[] unmetHm3;

    public DryLakes(Horizon horizon, Hardware hardware)
    {
        Plant WithNoUses(Plant plant) =>
            plant with
            {
                LadderM3s = [Months.All(0)],
                MaxOutflowM3s = Months.All(double.PositiveInfinity),
                MinStoragePct = Months.All(0),
                OutletCapacityM3s = null,
            };

        ReservoirSystem system = horizon.System with { Plants = [.. horizon.Plants.Select(WithNoUses)] };
        Formulation formulation = horizon.Formulation with { Transfer = false, FinalStorage = FinalStorage.Free };
        balance = new WaterBalance(new Horizon(system, formulation));
        walk = new CautiousWalk(balance, hardware);
        search = new(CreateSearch);
        idle = new Case(balance.Horizon) { Point = new GridPoint(IrrigationFactor: 0) };
        whenLowestHm3 = horizon.ByCell(
            (step, plant) => Math.Max(plant.EvaporationHm3(horizon.Calendar[step], plant.MinVolumeHm3), 0)
        );
        unmetHm3 = new double[horizon.Cells];
    }

    /// <summary>Takes such evaporation out of a case. Returns false if it has none.</summary>
    public bool TryForgive(Case work)
    {
        work.NaturalM3s.CopyTo(idle.NaturalM3s, 0);
        balance.TryFillSupply(idle);
        if (!walk.WalkAlone(idle).IsShort)
        {
            return false;
        }

        walk.ReadVolumes(lane: 0, idle.FeasibleHm3);
        if (!search.Value.TryRepair(idle, idle.FeasibleHm3, unmetHm3))
        {
            return false;
        }

        // A lack beyond the evaporation is a negative local flow, and stays.
        for (int cell = 0; cell < unmetHm3.Length; cell++)
        {
            bool lacks = unmetHm3[cell] > FeasibilitySettings.NegligibleHm3;
            unmetHm3[cell] = lacks ? Math.Min(unmetHm3[cell], whenLowestHm3[cell]) : 0;
        }

        if (!unmetHm3.AsSpan().ContainsAnyExcept(0))
        {
            return false;
        }

        work.Forgive(unmetHm3);
        return true;
    }

    /// <summary>
    /// Rain makes stored water grow, so the least repair could add water early, to a lake that is not dry. Here an
    /// early repair costs more by all that it could grow.
    /// </summary>
    private RepairSearch CreateSearch()
    {
        int plants = balance.Plants;
        var steepest = new WaterBalance(balance.Horizon);
        foreach (int plant in balance.CurvedLakes)
        {
            Plant lake = balance.Horizon.Plants[plant];
            var area = new Line(Intercept: 0, lake.AreaKm2.SteepestSlope(lake.MinVolumeHm3, lake.MaxVolumeHm3));
            for (int step = 0; step < balance.Horizon.Steps; step++)
            {
                steepest.SetArea(step, plant, area);
            }
        }

        double[] growthFromStep = new double[balance.Horizon.Steps];
        growthFromStep[^1] = 1;
        for (int step = growthFromStep.Length - 2; step >= 0; step--)
        {
            double mostGrowth = Enumerable
                .Range(step * plants, plants)
                .Max(cell => steepest.Opening[cell + plants] / steepest.Closing[cell]);
            growthFromStep[step] = growthFromStep[step + 1] * Math.Max(mostGrowth, 1);
        }

        double CostOf(int cell) => growthFromStep[cell / plants] * WaterNetwork.RepairCost(balance, cell);
        return new RepairSearch(new Tangents(balance), CostOf, errorShare: 0);
    }
}
