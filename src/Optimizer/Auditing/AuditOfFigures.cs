using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Auditing;

/// <summary>The part of the <see cref="Audit"/> that checks a result's figures against its schedule.</summary>
internal sealed class AuditOfFigures(Horizon horizon, Totals totals)
{
    private const double GwhPerMwDay = 0.024;

    private readonly double years = (double)horizon.Calendar.Sum(Months.DaysIn) / Months.DaysPerYear;

    // These are means over the months. A lack is a shortfall with its traces.
    private readonly Variable energyMw = totals.Add();
    private readonly Variable irrigationM3s = totals.Add();
    private readonly Variable spillM3s = totals.Add();
    private readonly Variable flowShortM3s = totals.Add();
    private readonly Variable irrigationShortM3s = totals.Add();
    private readonly Variable lackByPriorityM3s = totals.Add();
    private readonly Variable energyShortMw = totals.Add();
    private readonly Variable energyLackMw = totals.Add();
    private readonly Variable costOfTerms = totals.Add();
    private readonly Variable unsignedCostOfTerms = totals.Add();

    // These do not depend on how the months are weighed.
    private readonly Variable energyGwh = totals.Add();
    private readonly Variable irrigationHm3 = totals.Add();
    private readonly Variable shortMonths = totals.Add();
    private readonly Variable breachHm3 = totals.Add();
    private readonly Variable leastEnergyMw = totals.Add(double.PositiveInfinity);

    /// <summary>Adds the month at hand, which is given by plant.</summary>
    public void AddMonth(MeasuredMonth[] plants)
    {
        Real Total(Func<MeasuredMonth, Real> figure) => Real.Sum(plants.Select(figure));

        Real share = ShareOfMonth();
        Real energy = Total(plant => plant.EnergyMw);
        Real irrigation = Total(plant => plant.IrrigationM3s);
        Real flowShort = Total(plant => plant.FlowShortM3s);
        Real irrigationShort = Total(plant => plant.IrrigationShortM3s);
        energyMw.Value += share * energy;
        irrigationM3s.Value += share * irrigation;
        spillM3s.Value += share * Total(plant => plant.SpillM3s);
        flowShortM3s.Value += share * flowShort;
        irrigationShortM3s.Value += share * irrigationShort;
        lackByPriorityM3s.Value += share * Total(plant => plant.LackByPriorityM3s);

        energyGwh.Value += energy * horizon.ByStep(step => Months.DaysIn(horizon.Calendar[step]) * GwhPerMwDay);
        irrigationHm3.Value += irrigation * horizon.ByStep(step => Months.Hm3PerM3s(horizon.Calendar[step]));
        shortMonths.Value += Real.IfLess(0, flowShort + irrigationShort, 1, 0);
        breachHm3.Value += Total(plant => Real.IfLess(Shortfall.BreachTraceHm3, plant.BreachHm3, plant.BreachHm3, 0));
        leastEnergyMw.Value = Real.Min(leastEnergyMw.Value, energy);

        Real firmMw = horizon.Seasonal(horizon.System.FirmEnergyMw);
        Real firmShare = Real.IfLess(0, firmMw, share, 0);
        energyShortMw.Value += firmShare * AuditOfPlant.ShortfallOf(firmMw, energy);
        energyLackMw.Value += firmShare * Real.Max(firmMw - energy, 0);

        foreach (Cost cost in horizon.System.Costs)
        {
            Real quantity = cost.Plant < 0 ? Total(plant => Measure(cost, plant)) : Measure(cost, plants[cost.Plant]);
            Real amount =
                share * horizon.Seasonal(cost.Weight) * Shaped(cost, quantity - horizon.Seasonal(cost.Target));
            costOfTerms.Value += amount;
            unsignedCostOfTerms.Value += Real.Abs(amount);
        }
    }

    /// <summary>Returns the largest error in the figures that are claimed for a lane.</summary>
    public double LargestError(Machine machine, int lane, GridPoint point, in CaseResult claimed)
    {
        double Own(Variable figure) => machine[figure, lane];

        // The objective's error is in a unit that grows with the size of its terms.
        (double perMw, double perM3s) = horizon.Weights(point);
        double gain = perMw * Own(energyMw) + perM3s * Own(irrigationM3s);
        double costOfShortfalls =
            horizon.ShortagePrice(point) * Own(lackByPriorityM3s) + horizon.FirmEnergyPrice(point) * Own(energyLackMw);
        double size = Math.Abs(gain) + costOfShortfalls + Own(unsignedCostOfTerms);
        double objective = gain - costOfShortfalls - Own(costOfTerms);

        ReadOnlySpan<double> errors =
        [
            (claimed.Objective - objective) / Math.Max(1, AuditSettings.ObjectiveErrorUnit * size),
            claimed.EnergyMw - Own(energyMw),
            claimed.IrrigationM3s - Own(irrigationM3s),
            claimed.SpillM3s - Own(spillM3s),
            claimed.FlowShortM3s - Own(flowShortM3s),
            claimed.IrrigationShortM3s - Own(irrigationShortM3s),
            claimed.LeastEnergyMw - Own(leastEnergyMw),
            claimed.EnergyGwhPerYear - Own(energyGwh) / years,
            claimed.IrrigationHm3PerYear - Own(irrigationHm3) / years,
            (claimed.ShortMonths ?? double.NaN) - Own(shortMonths),
            horizon.System.HasFirmEnergy ? claimed.EnergyShortMw - Own(energyShortMw) : 0,
            horizon.Regime == Regime.Rule ? claimed.BreachHm3 - Own(breachHm3) : 0,
        ];
        double largest = 0;
        foreach (double error in errors)
        {
            largest = Math.Max(largest, Math.Abs(error));
        }

        return largest;
    }

    private static Real Measure(Cost cost, MeasuredMonth plant) =>
        cost.Quantity switch
        {
            Quantity.StorageHm3 => plant.StorageHm3,
            Quantity.LevelM => plant.LevelM,
            Quantity.OutflowM3s => plant.OutflowM3s,
            Quantity.TurbinedM3s => plant.TurbinedM3s,
            Quantity.SpillM3s => plant.SpillM3s,
            Quantity.SpilledEnergyMw => plant.SpilledEnergyMw,
            Quantity.DeficitM3s => plant.DeficitM3s,
            Quantity.SystemEnergyMw => plant.EnergyMw,
            _ => throw new NotSupportedException($"The audit cannot measure {cost.Quantity}."),
        };

    private static Real Shaped(Cost cost, Real excess) =>
        cost.Shape switch
        {
            Shape.Linear => excess,
            Shape.Squared => excess * excess,
            Shape.SquaredAbove => Real.IfLess(0, excess, excess * excess, 0),
            Shape.SquaredBelow => Real.IfLess(excess, 0, excess * excess, 0),
            _ => throw new NotSupportedException($"The audit cannot weigh {cost.Shape}."),
        };

    /// <summary>The month's share in a mean.</summary>
    private Real ShareOfMonth()
    {
        bool isByDays = horizon.System.MonthWeight == MonthWeight.Days;
        double[] weights = [.. horizon.Calendar.Select(month => isByDays ? Months.DaysIn(month) : 1.0)];
        return Real.ByMonth(weights) / weights.Sum();
    }
}
