using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer;

/// <summary>
/// Checks a schedule against the program as docs/model.md states it. It starts from the natural flows and the plants'
/// own figures, evaluates every curve in full, and uses none of the solvers' tables, so that a slip or an assumption in
/// their algebra cannot also be here.
/// </summary>
internal sealed class Audit(Horizon horizon)
{
    private const double MPerMm = 0.001;

    /// <summary>What the plants above add to a plant's natural flow, by cell.</summary>
    private readonly double[] fromAboveM3s = new double[horizon.Cells];

    private readonly double[] headsM = new double[horizon.Cells];

    /// <summary>The spill that the turbines could have used, by cell.</summary>
    private readonly double[] usableSpillM3s = new double[horizon.Cells];

    /// <summary>The demands at irrigation factor 1, by cell.</summary>
    private readonly double[] demandsM3s = horizon.ByCell(
        (step, plant) =>
            plant.IrrigationM3s[horizon.Calendar[step]]
            * Enumerable
                .Repeat(1 + plant.IrrigationGrowthPct / 100, step / Months.PerYear)
                .Aggregate(1.0, (product, factor) => product * factor)
    );

    /// <summary>The audit's own sums over the plants, by step.</summary>
    private readonly AuditSums[] monthSums = new AuditSums[horizon.Steps];

    private readonly AuditOfFigures figures = new(horizon);

    /// <summary>
    /// Returns the largest violation of a constraint on the claimed rung, or error in a claimed figure. It is infinite
    /// if anything is not a number.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public double Check(ReadOnlySpan<double> naturalM3s, GridPoint point, Schedule schedule, in CaseResult claimed)
    {
        Array.Clear(fromAboveM3s);
        Array.Clear(monthSums);
        double worst = 0;
        for (int plant = 0; plant < horizon.Plants.Length; plant++)
        {
            double waterError = CheckWater(plant, naturalM3s, point.IrrigationFactor, claimed.Rung, schedule);
            double shortfallError = CheckShortfalls(plant, point.IrrigationFactor, schedule);
            double powerError = CheckPower(plant, schedule);
            worst = Math.Max(Math.Max(worst, waterError), Math.Max(shortfallError, powerError));
        }

        worst = Math.Max(
            worst,
            figures.Check(claimed, point, schedule, monthSums, new(headsM, usableSpillM3s, demandsM3s))
        );
        return double.IsNaN(worst) ? double.PositiveInfinity : worst;
    }

    /// <summary>This is several times faster than Math.Max. It skips NaN, which the callers' sums catch.</summary>
    private static double Worse(double a, double b) => double.MaxNative(a, b);

    /// <summary>Checks a plant's water balance and the bounds on its volume, outflow and withdrawal.</summary>
    [MethodImpl(Jit.Loop)]
    private double CheckWater(
        int index,
        ReadOnlySpan<double> naturalM3s,
        double irrigationFactor,
        int rung,
        Schedule schedule
    )
    {
        Plant plant = horizon.Plants[index];
        int plants = horizon.Plants.Length;
        double opening = plant.InitialVolumeHm3;
        Curve area = plant.AreaKm2;
        double[] minOutflow = plant.LadderM3s[Math.Min(rung, plant.LadderM3s.Length - 1)];
        double transfer = horizon.TransferM3s(plant);
        double owedFlowShare = horizon.Formulation.PricedShortages ? 0 : 1;
        double owedDemandShare = horizon.Yields[index] ? 0 : 1;

        double worst = 0;
        double imbalanceSum = 0;
        int cell = index;
        foreach (int month in horizon.Calendar)
        {
            double closing = schedule.Storage[cell];
            double outflow = schedule.Outflow[cell];
            double withdrawal = schedule.Irrigation[cell];
            double natural = naturalM3s[cell];
            double inflow = natural + fromAboveM3s[cell];
            double gainedHm3 = Months.Hm3PerM3s(month) * (inflow - outflow - withdrawal - transfer);
            double evaporatedHm3 = plant.EvaporationMm[month] * area.At((opening + closing) * 0.5) * MPerMm;
            double unmetHm3 = schedule.UnmetEvaporation[cell];
            if (unmetHm3 != 0)
            {
                // Only a lake that is at its lowest, and that gives no water to anything else, may evaporate less.
                double waterLeft = closing - plant.MinVolumeHm3 + outflow + withdrawal + transfer;
                worst = Worse(worst, Worse(waterLeft, Worse(-unmetHm3, unmetHm3 - evaporatedHm3)));
                evaporatedHm3 -= unmetHm3;
            }

            double imbalance = Math.Abs(opening + gainedHm3 - evaporatedHm3 - closing);
            double demand = irrigationFactor * demandsM3s[cell];
            double volumeError = Worse(horizon.LowHm3[cell] - closing, closing - horizon.HighHm3[cell]);
            double outflowError = Worse(
                owedFlowShare * minOutflow[month] - outflow,
                outflow - plant.MaxOutflowM3s[month]
            );
            double withdrawalError = Worse(owedDemandShare * demand - withdrawal, withdrawal - demand);
            worst = Worse(worst, Worse(Worse(imbalance, volumeError), Worse(outflowError, withdrawalError)));

            if (plant.Downstream >= 0)
            {
                // The plant below receives this outflow in place of this plant's natural flow.
                fromAboveM3s[cell - index + plant.Downstream] += outflow - natural;
            }

            if (plant.ReturnShare > 0)
            {
                fromAboveM3s[cell - index + plant.ReturnsTo] += plant.ReturnShare * withdrawal;
            }

            imbalanceSum += imbalance;
            opening = closing;
            cell += plants;
        }

        return double.IsFinite(imbalanceSum) ? worst : double.PositiveInfinity;
    }

    /// <summary>Checks a plant's shortfalls from the first rung and from its demand.</summary>
    [MethodImpl(Jit.Loop)]
    private double CheckShortfalls(int index, double irrigationFactor, Schedule schedule)
    {
        Plant plant = horizon.Plants[index];
        int plants = horizon.Plants.Length;
        double[] firstRung = plant.LadderM3s[0];
        double worst = 0;
        for (int step = 0; step < monthSums.Length; step++)
        {
            int cell = step * plants + index;
            int month = horizon.Calendar[step];
            double outflow = schedule.Outflow[cell];
            double withdrawal = schedule.Irrigation[cell];
            double demand = irrigationFactor * demandsM3s[cell];
            double flowShort = Shortfall.Of(firstRung[month], outflow);
            double irrigationShort = Shortfall.Of(demand, withdrawal);
            double flowError = Math.Abs(schedule.FlowShort[cell] - flowShort);
            double irrigationError = Math.Abs(schedule.IrrigationShort[cell] - irrigationShort);
            worst = Worse(worst, Worse(flowError, irrigationError));

            ref AuditSums sums = ref monthSums[step];
            sums.IrrigationM3s += withdrawal;
            sums.FlowShortM3s += flowShort;
            sums.IrrigationShortM3s += irrigationShort;
            sums.ShortByPriorityM3s += plant.FlowPriority * Worse(firstRung[month] - outflow, 0);
            sums.ShortByPriorityM3s += plant.IrrigationPriority * Worse(demand - withdrawal, 0);
        }

        return worst;
    }

    /// <summary>Checks a plant's turbined flow and energy, and its outlets' capacity. It notes the heads.</summary>
    [MethodImpl(Jit.Loop)]
    private double CheckPower(int index, Schedule schedule)
    {
        Plant plant = horizon.Plants[index];
        int plants = horizon.Plants.Length;
        Curve level = plant.LevelM;
        Curve tailwater = plant.TailwaterM;
        Curve turbines = plant.MaxTurbineM3s;
        double availability = plant.Generates ? plant.Availability : 0;
        double maxPowerMw = availability * plant.InstalledMw;
        CurveTable? outlets = plant.OutletCapacityM3s;
        double[] bypassM3s = plant.BypassM3s;
        double lowestLevelM = plant.MinPowerLevelM - Plant.LevelRoundingM;
        double lowestHeadM = plant.StopsWithoutHead ? 0 : double.NegativeInfinity;
        double[] heads = headsM;

        double openingLevel = level.At(plant.InitialVolumeHm3);
        double worst = 0;
        for (int step = 0; step < monthSums.Length; step++)
        {
            int cell = step * plants + index;
            double outflow = schedule.Outflow[cell];
            double turbined = schedule.Turbined[cell];
            double energy = schedule.Energy[cell];
            double closingLevel = level.At(schedule.Storage[cell]);
            double meanLevel = 0.5 * (openingLevel + closingLevel);
            double head = meanLevel - tailwater.At(outflow);
            heads[cell] = head;
            if (outlets is not null)
            {
                worst = Worse(worst, outflow - outlets.At(meanLevel));
            }

            double pastBypass = Worse(outflow - bypassM3s[horizon.Calendar[step]], 0);
            double usable = meanLevel < lowestLevelM || head < lowestHeadM ? 0 : pastBypass;
            usableSpillM3s[cell] = usable - turbined;

            // The plant turbines all that it can: none of its three limits is passed, and one is reached.
            double overTurbines = turbined - availability * Worse(turbines.At(head), 0);
            double overLimits = Worse(Worse(turbined - usable, overTurbines), energy - maxPowerMw);
            double energyError = Math.Abs(energy - plant.ProductivityMwPerM3sM * head * turbined);
            worst = Worse(worst, Worse(Worse(Math.Abs(overLimits), -turbined), energyError));

            monthSums[step].EnergyMw += energy;
            monthSums[step].SpillM3s += pastBypass - turbined;
            openingLevel = closingLevel;
        }

        return worst;
    }
}
