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

    /// <summary>
    /// Returns the largest violation of a constraint on the claimed rung, or error in a claimed figure. It is infinite
    /// if anything is not a number.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public double Check(ReadOnlySpan<double> naturalM3s, GridPoint point, Schedule schedule, in CaseResult claimed)
    {
        Array.Clear(fromAboveM3s);
        Sums sums = default;
        double worst = 0;
        for (int plant = 0; plant < horizon.Plants.Length; plant++)
        {
            double waterError = CheckWater(plant, naturalM3s, point.IrrigationFactor, claimed.Rung, schedule, ref sums);
            double powerError = CheckPower(plant, schedule, ref sums);
            worst = Math.Max(worst, Math.Max(waterError, powerError));
        }

        worst = Math.Max(worst, Math.Abs(claimed.EnergyMw - sums.EnergyMw / horizon.Steps));
        worst = Math.Max(worst, Math.Abs(claimed.IrrigationM3s - sums.IrrigationM3s / horizon.Steps));
        worst = Math.Max(worst, Math.Abs(claimed.SpillM3s - sums.SpillM3s / horizon.Steps));
        worst = Math.Max(worst, CheckObjective(claimed.Objective, point, schedule, sums));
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
        Schedule schedule,
        ref Sums sums
    )
    {
        Plant plant = horizon.Plants[index];
        int plants = horizon.Plants.Length;
        double opening = plant.InitialVolumeHm3;
        Curve area = plant.AreaKm2;
        double[] minOutflow = plant.LadderM3s[Math.Min(rung, plant.LadderM3s.Length - 1)];
        double transfer = horizon.TransferM3s(plant);
        double owedShare = horizon.Yields[index] ? 0 : 1;

        double worst = 0;
        double imbalanceSum = 0;
        double withdrawalSum = 0;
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
            double imbalance = Math.Abs(opening + gainedHm3 - evaporatedHm3 - closing);

            double demand = irrigationFactor * plant.IrrigationM3s[month];
            double volumeError = Worse(horizon.LowHm3[cell] - closing, closing - horizon.HighHm3[cell]);
            double outflowError = Worse(minOutflow[month] - outflow, outflow - plant.MaxOutflowM3s[month]);
            double withdrawalError = Worse(owedShare * demand - withdrawal, withdrawal - demand);
            worst = Worse(worst, Worse(Worse(imbalance, volumeError), Worse(outflowError, withdrawalError)));

            if (plant.Downstream >= 0)
            {
                // The plant below receives this outflow in place of this plant's natural flow.
                fromAboveM3s[cell - index + plant.Downstream] += outflow - natural;
            }

            imbalanceSum += imbalance;
            withdrawalSum += withdrawal;
            opening = closing;
            cell += plants;
        }

        sums.IrrigationM3s += withdrawalSum;
        return double.IsFinite(imbalanceSum) ? worst : double.PositiveInfinity;
    }

    /// <summary>Checks a plant's turbined flow and energy, and notes its heads.</summary>
    [MethodImpl(Jit.Loop)]
    private double CheckPower(int index, Schedule schedule, ref Sums sums)
    {
        Plant plant = horizon.Plants[index];
        int plants = horizon.Plants.Length;
        Curve level = plant.LevelM;
        Curve tailwater = plant.TailwaterM;
        Curve turbines = plant.MaxTurbineM3s;
        double availability = plant.Generates ? plant.Availability : 0;
        double maxPowerMw = availability * plant.InstalledMw;
        double[] heads = headsM;

        double openingLevel = level.At(plant.InitialVolumeHm3);
        double worst = 0;
        double energySum = 0;
        double spillSum = 0;
        for (int cell = index; cell < heads.Length; cell += plants)
        {
            double outflow = schedule.Outflow[cell];
            double turbined = schedule.Turbined[cell];
            double energy = schedule.Energy[cell];
            double closingLevel = level.At(schedule.Storage[cell]);
            double head = 0.5 * (openingLevel + closingLevel) - tailwater.At(outflow);
            heads[cell] = head;

            // The plant turbines all that it can: none of its three limits is passed, and one is reached.
            double overTurbines = turbined - availability * Worse(turbines.At(head), 0);
            double overLimits = Worse(Worse(turbined - outflow, overTurbines), energy - maxPowerMw);
            double energyError = Math.Abs(energy - plant.ProductivityMwPerM3sM * head * turbined);
            worst = Worse(worst, Worse(Worse(Math.Abs(overLimits), -turbined), energyError));

            energySum += energy;
            spillSum += outflow - turbined;
            openingLevel = closingLevel;
        }

        sums.EnergyMw += energySum;
        sums.SpillM3s += spillSum;
        return worst;
    }

    /// <summary>Returns the error in the objective, in a unit that grows with the size of its terms.</summary>
    private double CheckObjective(double claimed, GridPoint point, Schedule schedule, Sums sums)
    {
        double costSum = 0;
        double unsignedCostSum = 0;
        foreach (Cost cost in horizon.Costs)
        {
            for (int step = 0; step < horizon.Steps; step++)
            {
                double amount = cost.At(horizon.Calendar[step], Measure(cost, step, point, schedule));
                costSum += amount;
                unsignedCostSum += Math.Abs(amount);
            }
        }

        (double perMw, double perM3s) = horizon.Weights(point);
        double gain = (perMw * sums.EnergyMw + perM3s * sums.IrrigationM3s) / horizon.Steps;
        double objective = gain - costSum / horizon.Steps;
        double size = Math.Abs(gain) + unsignedCostSum / horizon.Steps;
        return Math.Abs(claimed - objective) / Math.Max(1, AuditSettings.ObjectiveErrorUnit * size);
    }

    /// <summary>Measures a cost's quantity in one month, at its plant or else over the whole system.</summary>
    private double Measure(Cost cost, int step, GridPoint point, Schedule schedule)
    {
        bool isOfSystem = cost.Plant < 0;
        int first = isOfSystem ? 0 : cost.Plant;
        int last = isOfSystem ? horizon.Plants.Length - 1 : cost.Plant;
        double total = 0;
        for (int index = first; index <= last; index++)
        {
            Plant plant = horizon.Plants[index];
            int cell = step * horizon.Plants.Length + index;
            double spill = schedule.Outflow[cell] - schedule.Turbined[cell];
            double demand = point.IrrigationFactor * plant.IrrigationM3s[horizon.Calendar[step]];
            total += cost.Quantity switch
            {
                Quantity.StorageHm3 => schedule.Storage[cell],
                Quantity.LevelM => plant.LevelM.At(schedule.Storage[cell]),
                Quantity.OutflowM3s => schedule.Outflow[cell],
                Quantity.TurbinedM3s => schedule.Turbined[cell],
                Quantity.SpillM3s => spill,
                Quantity.SpilledEnergyMw => spill * headsM[cell] * plant.ProductivityMwPerM3sM,
                Quantity.DeficitM3s => demand - schedule.Irrigation[cell],
                Quantity.SystemEnergyMw => schedule.Energy[cell],
                _ => throw new NotSupportedException($"The audit cannot measure {cost.Quantity}."),
            };
        }

        return total;
    }

    /// <summary>The audit's own sums over all plants and months.</summary>
    private struct Sums
    {
        public double EnergyMw;
        public double IrrigationM3s;
        public double SpillM3s;
    }
}
