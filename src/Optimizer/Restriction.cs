using SfPlus.Optimizer.Feasibility;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.RestrictionSettings;

namespace SfPlus.Optimizer;

/// <summary>
/// A program with priced shortages in which some shortfalls are forbidden, so that it has fewer variables and is solved
/// several times faster. If no forbidden shortfall would have gained more than its price, its optimum meets the
/// optimality conditions of the whole program too, and is the answer.
/// </summary>
internal sealed class Restriction
{
    private readonly Horizon priced;
    private readonly bool holdsFlows;
    private readonly Lazy<Variant> feasibility;

    /// <summary>The plants whose minimum outflow this holds, and those whose demand it holds.</summary>
    private readonly int[] heldFlows;
    private readonly int[] heldDemands;

    /// <summary>Below these shortage costs, some held flow or demand would probably yield for the energy.</summary>
    private readonly double dearForFlows;
    private readonly double dearForDemands;

    private Restriction(Horizon priced, Scales scales, Hardware hardware, bool holdsFlows)
    {
        this.priced = priced;
        this.holdsFlows = holdsFlows;
        var horizon = new Horizon(
            priced.System,
            priced.Formulation with
            {
                PricedShortages = !holdsFlows,
            },
            holdsDemands: true
        );
        Balance = new WaterBalance(horizon);
        feasibility = new(() => new Variant(Balance, hardware));
        heldFlows = priced.PlantsWhere(plant => holdsFlows && plant.HasMinOutflow);
        heldDemands = [.. priced.PlantsWhere(plant => plant.HasDemand).Where(plant => !horizon.Yields[plant])];

        double LeastCost(int[] plants, Func<Plant, double> priority) =>
            plants
                .Select(plant => scales.CascadeMwPerM3s(plant) / priority(priced.Plants[plant]))
                .DefaultIfEmpty()
                .Max();

        dearForFlows = DearFlowPrice * LeastCost(heldFlows, plant => plant.FlowPriority);
        dearForDemands = DearIrrigationPrice * LeastCost(heldDemands, plant => plant.IrrigationPriority);
    }

    public WaterBalance Balance { get; }

    /// <summary>
    /// Lists a program's restrictions, from the quickest: first nothing yields, and then only the flows do. One that
    /// would forbid no more than the next is left out.
    /// </summary>
    public static Restriction[] Of(Horizon horizon, Scales scales, Hardware hardware)
    {
        if (!horizon.Formulation.PricedShortages)
        {
            return [];
        }

        Restriction[] both =
        [
            new(horizon, scales, hardware, holdsFlows: true),
            new(horizon, scales, hardware, holdsFlows: false),
        ];
        return [.. both.Where(each => (each.holdsFlows ? each.heldFlows : each.heldDemands).Length > 0)];
    }

    /// <summary>Tells whether this is feasible for a case, and likely to give its answer.</summary>
    public bool Suits(Case work)
    {
        double cost = work.Point.ShortageCost!.Value;
        bool isDear = cost >= dearForFlows && (cost >= dearForDemands || work.Point.IrrigationFactor == 0);
        if (!isDear)
        {
            return false;
        }

        return work.Cause == ShortageCause.None || (!holdsFlows && feasibility.Value.MissingHm3(work) == 0);
    }

    /// <summary>Tells whether the dual of every minimum outflow that this holds is within its price.</summary>
    public bool AreFlowsWorthHolding(double[] boundDuals, GridPoint point) =>
        AreWithinPrices(
            cell => boundDuals[cell],
            heldFlows,
            Balance.WantedOutflowM3s,
            point,
            plant => plant.FlowPriority
        );

    /// <summary>Tells whether the water of every demand that this holds is worth no more than its price.</summary>
    public bool AreDemandsWorthHolding(double[] waterValues, GridPoint point) =>
        point.IrrigationFactor == 0
        || AreWithinPrices(
            cell => Balance.CostOfWithdrawal(waterValues, cell),
            heldDemands,
            Balance.DemandM3s,
            point,
            plant => plant.IrrigationPriority
        );

    private bool AreWithinPrices(
        Func<int, double> gainOfCell,
        int[] plants,
        double[] requiredM3s,
        GridPoint point,
        Func<Plant, double> priority
    )
    {
        foreach (int plant in plants)
        {
            double price = priced.ShortagePrice(point) * priority(priced.Plants[plant]);
            for (int step = 0; step < priced.Steps; step++)
            {
                int cell = step * priced.Plants.Length + plant;
                if (requiredM3s[cell] > 0 && gainOfCell(cell) > priced.StepWeights[step] * price)
                {
                    return false;
                }
            }
        }

        return true;
    }
}
