using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer;

/// <summary>The audit's own sums over the plants, in one month or as a mean over the months.</summary>
internal struct AuditSums
{
    public double EnergyMw;
    public double IrrigationM3s;
    public double SpillM3s;
    public double FlowShortM3s;
    public double IrrigationShortM3s;

    /// <summary>Both shortfalls, with their traces, times their priorities.</summary>
    public double ShortByPriorityM3s;
}

/// <summary>The audit's own figures, by cell.</summary>
/// <param name="HeadsM">The heads.</param>
/// <param name="UsableSpillM3s">The spill that the turbines could have used, had they been larger.</param>
/// <param name="DemandsM3s">The demands at irrigation factor 1.</param>
internal readonly record struct AuditCells(double[] HeadsM, double[] UsableSpillM3s, double[] DemandsM3s);

/// <summary>The part of the <see cref="Audit"/> that checks a result's figures against its schedule.</summary>
internal sealed class AuditOfFigures(Horizon horizon)
{
    private const double GwhPerMwDay = 0.024;

    /// <summary>Each month's share in a mean, by step.</summary>
    private readonly double[] shares = SharesOfMonths(horizon);

    private readonly bool hasFirmEnergy = horizon.System.HasFirmEnergy;

    /// <summary>
    /// Returns the largest error in a claimed figure, given the audit's sums by step and figures by cell.
    /// </summary>
    public double Check(
        in CaseResult claimed,
        GridPoint point,
        Schedule schedule,
        AuditSums[] monthSums,
        AuditCells cells
    )
    {
        AuditSums means = Means(monthSums);
        double worst = Math.Max(CheckMeans(claimed, means), CheckFiguresOfMonths(claimed, monthSums));
        double meanCost = horizon.ShortagePrice(point) * means.ShortByPriorityM3s;
        if (hasFirmEnergy)
        {
            (double shortMw, double withTracesMw) = MeanEnergyShortfall(monthSums);
            worst = Math.Max(worst, Math.Abs(claimed.EnergyShortMw - shortMw));
            meanCost += horizon.FirmEnergyPrice(point) * withTracesMw;
        }

        return Math.Max(worst, CheckObjective(claimed.Objective, point, schedule, means, meanCost, cells));
    }

    private static double[] SharesOfMonths(Horizon horizon)
    {
        bool isByDays = horizon.System.MonthWeight == MonthWeight.Days;
        double[] weights = [.. horizon.Calendar.Select(month => isByDays ? Months.DaysIn(month) : 1.0)];
        double total = weights.Sum();
        return [.. weights.Select(weight => weight / total)];
    }

    private static double CheckMeans(in CaseResult claimed, AuditSums means)
    {
        double worst = Math.Abs(claimed.EnergyMw - means.EnergyMw);
        worst = Math.Max(worst, Math.Abs(claimed.IrrigationM3s - means.IrrigationM3s));
        worst = Math.Max(worst, Math.Abs(claimed.SpillM3s - means.SpillM3s));
        worst = Math.Max(worst, Math.Abs(claimed.FlowShortM3s - means.FlowShortM3s));
        return Math.Max(worst, Math.Abs(claimed.IrrigationShortM3s - means.IrrigationShortM3s));
    }

    [MethodImpl(Jit.Loop)]
    private AuditSums Means(AuditSums[] monthSums)
    {
        AuditSums means = default;
        for (int step = 0; step < monthSums.Length; step++)
        {
            ref AuditSums sums = ref monthSums[step];
            double share = shares[step];
            means.EnergyMw += share * sums.EnergyMw;
            means.IrrigationM3s += share * sums.IrrigationM3s;
            means.SpillM3s += share * sums.SpillM3s;
            means.FlowShortM3s += share * sums.FlowShortM3s;
            means.IrrigationShortM3s += share * sums.IrrigationShortM3s;
            means.ShortByPriorityM3s += share * sums.ShortByPriorityM3s;
        }

        return means;
    }

    /// <summary>Checks the figures that do not depend on how the months are weighed.</summary>
    [MethodImpl(Jit.Loop)]
    private double CheckFiguresOfMonths(in CaseResult claimed, AuditSums[] monthSums)
    {
        double leastEnergyMw = double.PositiveInfinity;
        double energyGwh = 0;
        double irrigationHm3 = 0;
        int totalDays = 0;
        int shortMonths = 0;
        for (int step = 0; step < monthSums.Length; step++)
        {
            ref AuditSums sums = ref monthSums[step];
            int days = Months.DaysIn(horizon.Calendar[step]);
            leastEnergyMw = double.MinNative(leastEnergyMw, sums.EnergyMw);
            energyGwh += sums.EnergyMw * days * GwhPerMwDay;
            irrigationHm3 += sums.IrrigationM3s * Months.Hm3PerM3s(horizon.Calendar[step]);
            totalDays += days;
            shortMonths += sums.FlowShortM3s + sums.IrrigationShortM3s > 0 ? 1 : 0;
        }

        double years = (double)totalDays / Months.DaysPerYear;
        double worst = Math.Abs(claimed.LeastEnergyMw - leastEnergyMw);
        worst = Math.Max(worst, Math.Abs(claimed.EnergyGwhPerYear - energyGwh / years));
        worst = Math.Max(worst, Math.Abs(claimed.IrrigationHm3PerYear - irrigationHm3 / years));
        return Math.Max(worst, Math.Abs((claimed.ShortMonths ?? double.NaN) - shortMonths));
    }

    private (double CountedMw, double WithTracesMw) MeanEnergyShortfall(AuditSums[] monthSums)
    {
        double countedMw = 0;
        double withTracesMw = 0;
        for (int step = 0; step < monthSums.Length; step++)
        {
            double firmMw = horizon.System.FirmEnergyMw[horizon.Calendar[step]];
            double share = firmMw > 0 ? shares[step] : 0;
            countedMw += share * Shortfall.Of(firmMw, monthSums[step].EnergyMw);
            withTracesMw += share * Math.Max(firmMw - monthSums[step].EnergyMw, 0);
        }

        return (countedMw, withTracesMw);
    }

    /// <summary>Returns the error in the objective, in a unit that grows with the size of its terms.</summary>
    private double CheckObjective(
        double claimed,
        GridPoint point,
        Schedule schedule,
        AuditSums means,
        double costOfShortfalls,
        AuditCells cells
    )
    {
        double meanCost = costOfShortfalls;
        double meanUnsignedCost = meanCost;
        for (int index = 0; index < horizon.System.Costs.Count; index++)
        {
            Cost cost = horizon.System.Costs[index];
            for (int step = 0; step < horizon.Steps; step++)
            {
                double amount =
                    shares[step] * cost.At(horizon.Calendar[step], Measure(cost, step, point, schedule, cells));
                meanCost += amount;
                meanUnsignedCost += Math.Abs(amount);
            }
        }

        (double perMw, double perM3s) = horizon.Weights(point);
        double gain = perMw * means.EnergyMw + perM3s * means.IrrigationM3s;
        double size = Math.Abs(gain) + meanUnsignedCost;
        return Math.Abs(claimed - (gain - meanCost)) / Math.Max(1, AuditSettings.ObjectiveErrorUnit * size);
    }

    /// <summary>Measures a cost's quantity in one month, at its plant or else over the whole system.</summary>
    private double Measure(Cost cost, int step, GridPoint point, Schedule schedule, AuditCells cells)
    {
        bool isOfSystem = cost.Plant < 0;
        int first = isOfSystem ? 0 : cost.Plant;
        int last = isOfSystem ? horizon.Plants.Length - 1 : cost.Plant;
        double total = 0;
        for (int index = first; index <= last; index++)
        {
            Plant plant = horizon.Plants[index];
            int cell = step * horizon.Plants.Length + index;
            double pastBypass = Math.Max(schedule.Outflow[cell] - plant.BypassM3s[horizon.Calendar[step]], 0);
            double demand = point.IrrigationFactor * cells.DemandsM3s[cell];
            total += cost.Quantity switch
            {
                Quantity.StorageHm3 => schedule.Storage[cell],
                Quantity.LevelM => plant.LevelM.At(schedule.Storage[cell]),
                Quantity.OutflowM3s => schedule.Outflow[cell],
                Quantity.TurbinedM3s => schedule.Turbined[cell],
                Quantity.SpillM3s => pastBypass - schedule.Turbined[cell],
                Quantity.SpilledEnergyMw => cells.UsableSpillM3s[cell]
                    * cells.HeadsM[cell]
                    * plant.ProductivityMwPerM3sM,
                Quantity.DeficitM3s => demand - schedule.Irrigation[cell],
                Quantity.SystemEnergyMw => schedule.Energy[cell],
                _ => throw new NotSupportedException($"The audit cannot measure {cost.Quantity}."),
            };
        }

        return total;
    }
}
