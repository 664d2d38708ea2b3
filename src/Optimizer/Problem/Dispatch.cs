using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Completes a solver's schedule. From its volumes and flows come the turbined flows, the energies, and the figures of
/// the case.
/// </summary>
internal sealed class Dispatch(WaterBalance balance)
{
    /// <summary>Dividing by this in place of zero gives a huge flow, which then limits nothing.</summary>
    private const double Tiny = 1e-300;

    private readonly Horizon horizon = balance.Horizon;
    private readonly Powerhouse[] powerhouses = [.. balance.Horizon.Plants.Select(Powerhouse.Of)];
    private readonly Shortfalls shortfalls = new(balance);

    /// <summary>The sums over the plants of the schedule at hand, by step.</summary>
    private readonly MonthTotal[] monthTotals = new MonthTotal[balance.Horizon.Steps];

    /// <summary>
    /// Fills in the schedule's turbined flows, energies and shortfalls, and returns a result with the figures that
    /// follow from it. A new figure of that kind is computed here, and reaches the caller with no other change.
    /// </summary>
    public CaseResult Complete(Schedule schedule, GridPoint point)
    {
        (double energySum, double irrigationSum, double spillSum) = RunTurbines(schedule);
        ShortfallSums shortfallSums = shortfalls.Measure(schedule, point);
        double shortageSum = horizon.ShortagePrice(point) * shortfallSums.ByPriorityM3s;
        double objectiveSum = ObjectiveSum(schedule, point, energySum, irrigationSum) - shortageSum;

        double leastEnergyMw = double.PositiveInfinity;
        double energyByDaysSum = 0;
        double irrigationByDaysSum = 0;
        for (int step = 0; step < monthTotals.Length; step++)
        {
            MonthTotal total = monthTotals[step];
            leastEnergyMw = double.MinNative(leastEnergyMw, total.EnergyMw);
            energyByDaysSum += horizon.StepLengths[step] * total.EnergyMw;
            irrigationByDaysSum += horizon.StepLengths[step] * total.IrrigationM3s;
        }

        return new CaseResult
        {
            Objective = objectiveSum / horizon.Steps,
            EnergyMw = energySum / horizon.Steps,
            IrrigationM3s = irrigationSum / horizon.Steps,
            SpillM3s = spillSum / horizon.Steps,
            FlowShortM3s = shortfallSums.FlowM3s / horizon.Steps,
            IrrigationShortM3s = shortfallSums.IrrigationM3s / horizon.Steps,
            ShortMonths = shortfallSums.Months,
            LeastEnergyMw = leastEnergyMw,
            EnergyGwhPerYear = energyByDaysSum / horizon.Steps * Months.GwhPerMwYear,
            IrrigationHm3PerYear = irrigationByDaysSum / horizon.Steps * Months.Hm3PerM3sYear,
        };
    }

    public double HeadM(Schedule schedule, int cell)
    {
        int plants = horizon.Plants.Length;
        Plant plant = horizon.Plants[cell % plants];
        double openingHm3 = cell < plants ? plant.InitialVolumeHm3 : schedule.Storage[cell - plants];
        double meanLevel = (plant.LevelM.At(openingHm3) + plant.LevelM.At(schedule.Storage[cell])) / 2;
        return meanLevel - plant.TailwaterM.At(schedule.Outflow[cell]);
    }

    /// <summary>Measures the quantity that a cost prices, in one month of a completed schedule.</summary>
    public double Measure(Cost cost, int step, Schedule schedule, GridPoint point)
    {
        int row = step * horizon.Plants.Length;
        if (cost.Quantity == Quantity.SystemEnergyMw)
        {
            double total = 0;
            foreach (double energy in schedule.Energy.AsSpan(row, horizon.Plants.Length))
            {
                total += energy;
            }

            return total;
        }

        Plant plant = horizon.Plants[cost.Plant];
        int cell = row + cost.Plant;
        switch (cost.Quantity)
        {
            case Quantity.StorageHm3:
                return schedule.Storage[cell];
            case Quantity.LevelM:
                return plant.LevelM.At(schedule.Storage[cell]);
            case Quantity.OutflowM3s:
                return schedule.Outflow[cell];
            case Quantity.TurbinedM3s:
                return schedule.Turbined[cell];
            case Quantity.SpillM3s:
                return schedule.Outflow[cell] - schedule.Turbined[cell];
            case Quantity.SpilledEnergyMw:
                double potentialMw = plant.ProductivityMwPerM3sM * HeadM(schedule, cell) * schedule.Outflow[cell];
                return potentialMw - schedule.Energy[cell];
            case Quantity.DeficitM3s:
                double demandM3s = point.IrrigationFactor * plant.IrrigationM3s[horizon.Calendar[step]];
                return demandM3s - schedule.Irrigation[cell];
            default:
                throw new NotSupportedException($"The dispatch cannot measure {cost.Quantity}.");
        }
    }

    /// <summary>
    /// Fills in the turbined flows, the energies and the months' totals. Returns sums over all the cells, by the
    /// weights of their months.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private (double EnergyMw, double IrrigationM3s, double SpillM3s) RunTurbines(Schedule schedule)
    {
        double[] storages = schedule.Storage;
        double[] outflows = schedule.Outflow;
        double[] withdrawals = schedule.Irrigation;
        double[] turbinedFlows = schedule.Turbined;
        double[] energies = schedule.Energy;
        double[] weights = horizon.StepWeights;
        MonthTotal[] totals = monthTotals;
        Array.Clear(totals);
        double energySum = 0;
        double irrigationSum = 0;
        double spillSum = 0;
        int plants = horizon.Plants.Length;
        for (int index = 0; index < plants; index++)
        {
            Plant plant = horizon.Plants[index];
            Powerhouse powerhouse = powerhouses[index];
            Curve level = plant.LevelM;
            Curve tailwater = plant.TailwaterM;
            double openingLevel = level.At(plant.InitialVolumeHm3);
            for (int step = 0; step < totals.Length; step++)
            {
                int cell = step * plants + index;
                double outflow = outflows[cell];
                double closingLevel = level.At(storages[cell]);
                double head = (openingLevel + closingLevel) / 2 - tailwater.At(outflow);
                double turbined = powerhouse.TurbinedM3s(outflow, head);
                double energy = powerhouse.Productivity * head * turbined;
                turbinedFlows[cell] = turbined;
                energies[cell] = energy;

                double weight = weights[step];
                energySum += weight * energy;
                spillSum += weight * (outflow - turbined);
                irrigationSum += weight * withdrawals[cell];
                totals[step].EnergyMw += energy;
                totals[step].IrrigationM3s += withdrawals[cell];
                openingLevel = closingLevel;
            }
        }

        return (energySum, irrigationSum, spillSum);
    }

    [MethodImpl(Jit.Loop)]
    private double ObjectiveSum(Schedule schedule, GridPoint point, double energySum, double irrigationSum)
    {
        (double perMw, double perM3s) = horizon.Weights(point);
        double objective = perMw * energySum + perM3s * irrigationSum;
        foreach (Cost cost in horizon.Costs)
        {
            for (int step = 0; step < horizon.Steps; step++)
            {
                objective -= cost.At(horizon.Calendar[step], Measure(cost, step, schedule, point));
            }
        }

        return objective;
    }

    private struct MonthTotal
    {
        public double EnergyMw;
        public double IrrigationM3s;
    }

    /// <summary>The available part of a plant's machines. It is all zeros for a plant that does not generate.</summary>
    private readonly record struct Powerhouse(double Productivity, Line MaxFlowM3s, double MaxPowerMw)
    {
        public static Powerhouse Of(Plant plant)
        {
            if (!plant.Generates)
            {
                return default;
            }

            double maxPowerMw = plant.Availability * plant.InstalledMw;
            return new Powerhouse(plant.ProductivityMwPerM3sM, PlantCurves.AvailableTurbineM3s(plant), maxPowerMw);
        }

        /// <summary>A plant turbines all of its outflow that the turbines and the generators can take.</summary>
        [MethodImpl(Jit.Inline)]
        public double TurbinedM3s(double outflowM3s, double headM)
        {
            double byTurbines = double.MaxNative(MaxFlowM3s.Intercept + MaxFlowM3s.Slope * headM, 0);
            double byGenerators = (MaxPowerMw + Tiny) / double.MaxNative(Productivity * headM, Tiny);
            return double.MinNative(double.MinNative(outflowM3s, byTurbines), byGenerators);
        }
    }
}
