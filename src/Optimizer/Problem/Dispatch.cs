using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Completes a solver's schedule. From its volumes and flows come the turbined flows, the energies, and the figures of
/// the case.
/// </summary>
internal sealed class Dispatch(WaterBalance balance)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly Powerhouse[] powerhouses = [.. balance.Horizon.Plants.Select(Powerhouse.Of)];
    private readonly Shortfalls shortfalls = new(balance);

    /// <summary>The sums over the plants of the schedule at hand, by step.</summary>
    private readonly MonthTotal[] monthTotals = new MonthTotal[balance.Horizon.Steps];

    private readonly bool hasFirmEnergy = balance.Horizon.System.HasFirmEnergy;

    /// <summary>The plan under which the schedule at hand was completed, if any.</summary>
    private PoolPlan? plan;

    /// <summary>
    /// Fills in the schedule's turbined flows, energies and shortfalls, and returns a result with the figures that
    /// follow from it. A new figure of that kind is computed here, and reaches the caller with no other change.
    /// </summary>
    /// <param name="schedule">Its volumes, outflows and withdrawals are given.</param>
    /// <param name="point">The case's grid point.</param>
    /// <param name="plan">If given, this says which plants stand still, whatever their levels.</param>
    public CaseResult Complete(Schedule schedule, GridPoint point, PoolPlan? plan = null)
    {
        this.plan = plan;
        (double energySum, double irrigationSum, double spillSum) = RunTurbines(schedule);
        ShortfallSums shortfallSums = shortfalls.Measure(schedule, point);
        double shortageSum = horizon.ShortagePrice(point) * shortfallSums.ByPriorityM3s;
        double objectiveSum = ObjectiveSum(schedule, point, energySum, irrigationSum) - shortageSum;
        double energyShortSum = double.NaN;
        if (hasFirmEnergy)
        {
            (energyShortSum, double withTraces) = MeasureEnergyShortfalls();
            objectiveSum -= horizon.FirmEnergyPrice(point) * withTraces;
        }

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
            EnergyShortMw = energyShortSum / horizon.Steps,
        };
    }

    public double HeadM(Schedule schedule, int cell) =>
        horizon.MeanLevelM(schedule.Storage, cell) - horizon.PlantOf(cell).TailwaterM.At(schedule.Outflow[cell]);

    /// <summary>Describes a cell of the schedule that was completed last.</summary>
    public OperatingPoint OperationOf(Schedule schedule, int cell)
    {
        (int step, int plant) = Math.DivRem(cell, powerhouses.Length);
        double headM = HeadM(schedule, cell);
        double outflowM3s = schedule.Outflow[cell];
        bool runs = horizon.Plants[plant].Generates && Runs(cell, horizon.MeanLevelM(schedule.Storage, cell), headM);
        double? usableM3s = runs ? powerhouses[plant].UsableM3s(horizon.Calendar[step], outflowM3s) : null;
        return new OperatingPoint(headM, outflowM3s, usableM3s, schedule.Turbined[cell]);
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
                return plant.SpillM3s(horizon.Calendar[step], schedule.Outflow[cell], schedule.Turbined[cell]);
            case Quantity.SpilledEnergyMw:
                OperatingPoint operation = OperationOf(schedule, cell);
                double potentialMw =
                    plant.ProductivityMwPerM3sM * operation.HeadM * Math.Max(operation.UsableM3s ?? 0, 0);
                return potentialMw - schedule.Energy[cell];
            case Quantity.DeficitM3s:
                return point.IrrigationFactor * horizon.DemandM3s[cell] - schedule.Irrigation[cell];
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
            bool hasBypass = powerhouse.HasBypass;
            bool canStop = powerhouse.CanStop;
            bool isReservoir = plant.IsReservoir;
            Curve level = plant.LevelM;
            Curve tailwater = plant.TailwaterM;
            double openingLevel = level.At(plant.InitialVolumeHm3);
            for (int step = 0; step < totals.Length; step++)
            {
                int cell = step * plants + index;
                double outflow = outflows[cell];
                double closingLevel = isReservoir ? level.At(storages[cell]) : openingLevel;
                double meanLevel = (openingLevel + closingLevel) / 2;
                double head = meanLevel - tailwater.At(outflow);
                double usable = hasBypass ? outflow - plant.BypassedM3s(horizon.Calendar[step], outflow) : outflow;
                double turbined = !canStop || Runs(cell, meanLevel, head) ? powerhouse.TurbinedM3s(usable, head) : 0;
                double energy = powerhouse.Productivity * head * turbined;
                turbinedFlows[cell] = turbined;
                energies[cell] = energy;

                double weight = weights[step];
                energySum += weight * energy;
                spillSum += weight * (usable - turbined);
                irrigationSum += weight * withdrawals[cell];
                totals[step].EnergyMw += energy;
                totals[step].IrrigationM3s += withdrawals[cell];
                openingLevel = closingLevel;
            }
        }

        return (energySum, irrigationSum, spillSum);
    }

    private bool Runs(int cell, double meanLevelM, double headM)
    {
        Plant plant = horizon.PlantOf(cell);
        bool isBelowPool = plan?.IsIdle[cell] ?? plant.IsBelowPowerPool(meanLevelM);
        return !isBelowPool && !(headM < 0 && plant.StopsWithoutHead);
    }

    /// <summary>Sums what the months lack of the firm energy, by their weights: without traces, and with.</summary>
    private (double Counted, double WithTraces) MeasureEnergyShortfalls()
    {
        double counted = 0;
        double withTraces = 0;
        for (int step = 0; step < monthTotals.Length; step++)
        {
            double firmMw = horizon.System.FirmEnergyMw[horizon.Calendar[step]];
            double givenMw = monthTotals[step].EnergyMw;
            if (firmMw > 0)
            {
                counted += horizon.StepWeights[step] * Shortfall.Of(firmMw, givenMw);
                withTraces += horizon.StepWeights[step] * Math.Max(firmMw - givenMw, 0);
            }
        }

        return (counted, withTraces);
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
}
