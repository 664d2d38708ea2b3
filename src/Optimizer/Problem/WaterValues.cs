using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Turns the solvers' duals into water values. A flow price is what the objective gains by one more m³/s through one
/// plant. A water value is the gain when that water also passes every plant below.
/// </summary>
internal sealed class WaterValues(WaterBalance balance, Gains[] gains)
{
    private readonly Horizon horizon = balance.Horizon;

    /// <summary>The cells that irrigate, with their shares of the mean demand.</summary>
    private readonly (int Cell, double Share)[] demandShares = SharesOf(balance);

    private readonly bool hasReturns = balance.Horizon.Plants.Any(plant => plant.HasReturn);

    /// <summary>Turns flow prices into water values, in place.</summary>
    [MethodImpl(Jit.Loop)]
    public void SumDownstream(double[] prices)
    {
        int[] downstream = balance.Downstream;
        for (int plant = downstream.Length - 1; plant >= 0; plant--)
        {
            if (downstream[plant] < 0)
            {
                continue;
            }

            int toBelow = downstream[plant] - plant;
            for (int cell = plant; cell < prices.Length; cell += downstream.Length)
            {
                prices[cell] += prices[cell + toBelow];
            }
        }
    }

    /// <summary>Adds to the flow prices what the objective terms gain or lose directly by a m³/s.</summary>
    public void AddTerms(double[] prices, Schedule schedule)
    {
        if (horizon.Costs.Length == 0)
        {
            return;
        }

        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            (int step, int plant) = Math.DivRem(cell, balance.Plants);
            double outflow = schedule.Outflow[cell];

            // The gain on turbined flow is already in the prices, by the duals of its caps.
            Gains direct = gains[cell] with { PerTurbined = 0 };
            prices[cell] += direct
                .SlopesAt(horizon.Plants[plant], OperatingPoint.Of(horizon, schedule, cell, plan: null))
                .PerFlow;
            foreach (Cost cost in horizon.Costs)
            {
                if (cost.Plant == plant && cost.Quantity == Quantity.OutflowM3s && !Gains.Covers(cost))
                {
                    prices[cell] -= cost.Slope(horizon.Calendar[step], outflow);
                }
            }
        }
    }

    /// <summary>
    /// Restates water values from the objective's unit in MW, if energy has a weight. Each is for a month as long as
    /// its own, so that a m³/s through a turbine has the same value in February as in March.
    /// </summary>
    public void RestateInMw(double[] values, GridPoint point)
    {
        double energyWeight = horizon.Weights(point).Energy;
        double perMw = energyWeight > 0 ? energyWeight : 1;
        if (perMw == 1 && horizon.System.MonthWeight == MonthWeight.Equal)
        {
            return;
        }

        for (int step = 0; step < horizon.Steps; step++)
        {
            foreach (ref double value in values.AsSpan(step * balance.Plants, balance.Plants))
            {
                value /= perMw * horizon.StepWeights[step];
            }
        }
    }

    /// <summary>
    /// Returns the MW lost to one more m³/s of irrigation, spread like the demand. It is NaN unless there is a demand
    /// and energy is the only objective.
    /// </summary>
    public double MarginalMwPerM3s(double[] values)
    {
        if (demandShares.Length == 0 || horizon.HasOtherAims)
        {
            return double.NaN;
        }

        if (hasReturns)
        {
            return MarginalAfterReturns(values);
        }

        double marginal = 0;
        foreach ((int cell, double share) in demandShares)
        {
            marginal += share * values[cell];
        }

        return marginal;
    }

    private double MarginalAfterReturns(double[] values) =>
        demandShares.Sum(each => each.Share * balance.CostOfWithdrawal(values, each.Cell));

    private static (int Cell, double Share)[] SharesOf(WaterBalance balance)
    {
        double[] weights = balance.Horizon.StepWeights;
        double[] demands = [.. balance.DemandM3s.Select((demand, cell) => weights[cell / balance.Plants] * demand)];
        double total = demands.Sum();
        IEnumerable<int> irrigating = Enumerable.Range(0, demands.Length).Where(cell => demands[cell] > 0);
        return [.. irrigating.Select(cell => (cell, demands[cell] / total))];
    }
}
