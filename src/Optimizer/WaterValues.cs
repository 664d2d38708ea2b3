using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

/// <summary>Turns the solvers' duals into the worth of water.</summary>
internal sealed class WaterValues(WaterBalance balance, Gains[] gains, Dispatch dispatch)
{
    private readonly Horizon horizon = balance.Horizon;

    /// <summary>The cells that irrigate, with their shares of all the demand.</summary>
    private readonly (int Cell, double Share)[] irrigating =
    [
        .. balance
            .DemandM3s.Index()
            .Where(cell => cell.Item > 0)
            .Zip(Enumerable.Repeat(balance.DemandM3s.Sum(), balance.DemandM3s.Length), (cell, total) =>
                (cell.Index, cell.Item / total)
            ),
    ];

    /// <summary>From the worth of a m³/s through each plant to that of a m³/s that then passes every plant below it.</summary>
    [MethodImpl(Jit.Loop)]
    public void SumDownstream(double[] worth)
    {
        int[] downstream = balance.Downstream;
        for (int u = downstream.Length - 1; u >= 0; u--)
        {
            for (int cell = u; downstream[u] >= 0 && cell < worth.Length; cell += downstream.Length)
            {
                worth[cell] += worth[cell - u + downstream[u]];
            }
        }
    }

    /// <summary>The same per hm³, as prices for a proof of infeasibility.</summary>
    public void ToPrices(double[] worth)
    {
        SumDownstream(worth);
        for (int t = 0, cell = 0; t < horizon.Steps; t++)
        {
            for (int u = 0; u < balance.Plants; u++)
            {
                worth[cell++] /= balance.Hm3PerM3s[t];
            }
        }
    }

    /// <summary>Adds what the objective terms gain or lose directly by a m³/s through each plant.</summary>
    public void AddTerms(Schedule schedule)
    {
        for (int cell = 0; horizon.Costs.Length > 0 && cell < horizon.Cells; cell++)
        {
            (int t, int u) = Math.DivRem(cell, balance.Plants);
            schedule.WaterValue[cell] += gains[cell]
                .At(horizon.Plants[u], dispatch.Head(schedule, cell), schedule.Outflow[cell], schedule.Turbined[cell])
                .PerFlow;
            foreach (Cost cost in horizon.Costs)
            {
                bool applies = cost.Plant == u && cost.Quantity == Quantity.OutflowM3s && !Gains.Covers(cost);
                schedule.WaterValue[cell] -= applies ? cost.Slope(horizon.Calendar[t], schedule.Outflow[cell]) : 0;
            }
        }
    }

    /// <summary>
    /// Restates the schedule's water values from the objective's unit in MW, where energy has a weight. Returns the MW
    /// lost to one more m³/s of irrigation, spread like the demand; NaN where that has no meaning.
    /// </summary>
    public double Finish(Schedule schedule, GridPoint point)
    {
        double weight = horizon.Weights(point).Energy;
        for (int cell = 0; weight is not (0 or 1) && cell < horizon.Cells; cell++)
        {
            schedule.WaterValue[cell] /= weight;
        }

        double marginal = 0;
        foreach ((int cell, double share) in irrigating)
        {
            marginal += share * schedule.WaterValue[cell];
        }

        return irrigating.Length == 0 || horizon.Formulation.Weighting || horizon.Costs.Length > 0
            ? double.NaN
            : marginal;
    }
}
