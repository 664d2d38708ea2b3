using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Completes a solver's schedules, one in each lane. From their volumes and flows come the turbined flows, the
/// energies, the shortfalls, and the figures of the cases.
/// </summary>
internal sealed class Dispatch
{
    private readonly WaterBalance balance;
    private readonly Horizon horizon;
    private readonly Powerhouse[] powerhouses;
    private readonly Variable irrigationFactor;
    private readonly Variable hasPlan;
    private readonly Totals totals;
    private readonly Sums sums;
    private readonly Sweep sweep;

    public Dispatch(WaterBalance balance, Hardware hardware)
    {
        this.balance = balance;
        horizon = balance.Horizon;
        var tape = new Tape(horizon.Steps);
        Schedules = new ScheduleLanes(tape, balance.Plants);
        powerhouses = [.. horizon.Plants.Select(plant => new Powerhouse(tape, horizon, plant))];
        irrigationFactor = tape.Shared();
        hasPlan = tape.Shared();
        totals = new Totals(tape);
        sums = new Sums(totals);
        sweep = tape.RecordForward("Dispatch", BeginSweep, CompleteMonth);
        Machine = new Machine(tape, hardware);
    }

    public ScheduleLanes Schedules { get; }

    public Machine Machine { get; }

    /// <summary>Takes the volumes, outflows and withdrawals of all the lanes of a solver's machine.</summary>
    public void TakeFrom(Machine solver, Variable[] storage, Variable[] outflow, Variable[] irrigation)
    {
        Machine.CopyFrom(solver, storage, Schedules.Storage);
        Machine.CopyFrom(solver, outflow, Schedules.Outflow);
        Machine.CopyFrom(solver, irrigation, Schedules.Irrigation);
    }

    /// <summary>Completes the schedules that the lanes hold, which are those of these cases.</summary>
    public void Complete(ReadOnlySpan<Case> cases)
    {
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Load(lane, cases[lane].Point, plan: null);
        }

        Machine.Run(sweep);
    }

    /// <summary>Completes a single schedule, in the first lane, and returns its <see cref="Figures"/>.</summary>
    /// <param name="schedule">Its volumes, outflows and withdrawals are given.</param>
    /// <param name="point">The case's grid point.</param>
    /// <param name="plan">If given, this says which plants stand still, whatever their levels.</param>
    public CaseResult Complete(Schedule schedule, GridPoint point, PoolPlan? plan = null)
    {
        Schedules.PutWater(Machine, schedule);
        Load(lane: 0, point, plan);
        Machine.Run(sweep);
        Schedules.Take(Machine, lane: 0, schedule);
        return Figures(lane: 0, point);
    }

    /// <summary>
    /// Returns a result with the figures that follow from a completed schedule. A new figure of that kind is computed
    /// here, and reaches the caller with no other change.
    /// </summary>
    public CaseResult Figures(int lane, GridPoint point)
    {
        double Mean(Variable sum) => Machine[sum, lane] / horizon.Steps;

        (double perMw, double perM3s) = horizon.Weights(point);
        double gain = perMw * Mean(sums.EnergyMw) + perM3s * Mean(sums.IrrigationM3s);
        double shortageCost = horizon.ShortagePrice(point) * Mean(sums.LackByPriorityM3s);
        double firmEnergyCost = horizon.FirmEnergyPrice(point) * Mean(sums.EnergyLackMw);
        return new CaseResult
        {
            Objective = gain - Mean(sums.CostOfTerms) - shortageCost - firmEnergyCost,
            EnergyMw = Mean(sums.EnergyMw),
            IrrigationM3s = Mean(sums.IrrigationM3s),
            SpillM3s = Mean(sums.SpillM3s),
            FlowShortM3s = Mean(sums.FlowShortM3s),
            IrrigationShortM3s = Mean(sums.IrrigationShortM3s),
            ShortMonths = (int)Machine[sums.ShortMonths, lane],
            LeastEnergyMw = Machine[sums.LeastEnergyMw, lane],
            EnergyGwhPerYear = Mean(sums.EnergyByDaysMw) * Months.GwhPerMwYear,
            IrrigationHm3PerYear = Mean(sums.IrrigationByDaysM3s) * Months.Hm3PerM3sYear,
            EnergyShortMw = horizon.System.HasFirmEnergy ? Mean(sums.EnergyShortMw) : double.NaN,
        };
    }

    /// <summary>
    /// Finds what is lacking of a requirement, and what of that counts as <see cref="Shortfall.Of"/> has it.
    /// </summary>
    private static (Real Lack, Real Counted) ShortfallOf(Real required, Real given)
    {
        Real lack = required - given;
        return required.Is(0)
            ? (0, 0)
            : (Real.Max(lack, 0), Real.IfLess(Shortfall.TraceShare * required, lack, lack, 0));
    }

    private void Load(int lane, GridPoint point, PoolPlan? plan)
    {
        Machine[irrigationFactor, lane] = point.IrrigationFactor;
        Machine[hasPlan, lane] = plan is null ? 0 : 1;
        if (plan is not null)
        {
            LoadPlan(lane, plan);
        }
    }

    private void LoadPlan(int lane, PoolPlan plan)
    {
        for (int plant = 0; plant < powerhouses.Length; plant++)
        {
            for (int step = 0; powerhouses[plant].PlannedIdle is Variable idle && step < horizon.Steps; step++)
            {
                Machine[idle, lane, step] = plan.IsIdle[step * balance.Plants + plant] ? 1 : 0;
            }
        }
    }

    private void BeginSweep()
    {
        totals.Reset();
        Array.ForEach(powerhouses, powerhouse => powerhouse.BeginSweep());
    }

    private void CompleteMonth()
    {
        Real energyMw = 0;
        Real spillM3s = 0;
        foreach ((int plant, Powerhouse powerhouse) in powerhouses.Index())
        {
            powerhouse.Run(Schedules.Storage[plant].Value, Schedules.Outflow[plant].Value, hasPlan.Value);
            Schedules.Turbined[plant].Value = powerhouse.TurbinedM3s;
            Schedules.Energy[plant].Value = powerhouse.EnergyMw;
            energyMw += powerhouse.EnergyMw;
            spillM3s += powerhouse.SpillM3s;
        }

        Real weight = Real.ByMonth(horizon.StepWeights);
        Real length = Real.ByMonth(horizon.StepLengths);
        Real irrigationM3s = Real.Sum(Variable.ValuesOf(Schedules.Irrigation));
        sums.EnergyMw.Value += weight * energyMw;
        sums.SpillM3s.Value += weight * spillM3s;
        sums.IrrigationM3s.Value += weight * irrigationM3s;
        sums.EnergyByDaysMw.Value += length * energyMw;
        sums.IrrigationByDaysM3s.Value += length * irrigationM3s;
        sums.LeastEnergyMw.Value = Real.Min(sums.LeastEnergyMw.Value, energyMw);
        sums.CostOfTerms.Value += Real.Sum(horizon.Costs.Select(cost => CostOf(cost, Measure(cost, energyMw))));
        MeasureShortfalls(weight);

        Real firmMw = horizon.Seasonal(horizon.System.FirmEnergyMw);
        Real firmWeight = Real.IfLess(0, firmMw, weight, 0);
        (Real lackMw, Real shortMw) = ShortfallOf(firmMw, energyMw);
        sums.EnergyLackMw.Value += firmWeight * lackMw;
        sums.EnergyShortMw.Value += firmWeight * shortMw;
    }

    /// <summary>Measures how far the month falls short of the first rung's flows and of the demands.</summary>
    private void MeasureShortfalls(Real weight)
    {
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            Real wantedM3s = horizon.OfPlant(balance.WantedOutflowM3s, index);
            (Real flowLack, Real flowShort) = ShortfallOf(wantedM3s, Schedules.Outflow[index].Value);
            Real demandM3s = horizon.Yields[index] ? DemandM3s(index) : 0;
            (Real demandLack, Real demandShort) = ShortfallOf(demandM3s, Schedules.Irrigation[index].Value);
            Schedules.FlowShort[index].Value = flowShort;
            Schedules.IrrigationShort[index].Value = demandShort;
            sums.LackByPriorityM3s.Value +=
                weight * (plant.FlowPriority * flowLack + plant.IrrigationPriority * demandLack);
        }

        Real flowShortM3s = Real.Sum(Variable.ValuesOf(Schedules.FlowShort));
        Real irrigationShortM3s = Real.Sum(Variable.ValuesOf(Schedules.IrrigationShort));
        sums.FlowShortM3s.Value += weight * flowShortM3s;
        sums.IrrigationShortM3s.Value += weight * irrigationShortM3s;
        sums.ShortMonths.Value += Real.IfLess(0, flowShortM3s + irrigationShortM3s, 1, 0);
    }

    private Real DemandM3s(int plant) => irrigationFactor.Value * horizon.OfPlant(balance.DemandM3s, plant);

    /// <summary>Measures the quantity that a cost prices, once the powerhouses have run.</summary>
    private Real Measure(Cost cost, Real systemEnergyMw) =>
        cost.Quantity switch
        {
            Quantity.SystemEnergyMw => systemEnergyMw,
            Quantity.StorageHm3 => Schedules.Storage[cost.Plant].Value,
            Quantity.LevelM => powerhouses[cost.Plant].ClosingLevelM,
            Quantity.OutflowM3s => Schedules.Outflow[cost.Plant].Value,
            Quantity.TurbinedM3s => powerhouses[cost.Plant].TurbinedM3s,
            Quantity.SpillM3s => powerhouses[cost.Plant].SpillM3s,
            Quantity.SpilledEnergyMw => powerhouses[cost.Plant].SpilledEnergyMw,
            Quantity.DeficitM3s => DemandM3s(cost.Plant) - Schedules.Irrigation[cost.Plant].Value,
            _ => throw new NotSupportedException($"The dispatch cannot measure {cost.Quantity}."),
        };

    /// <summary>This is <see cref="Cost.At"/> in every lane.</summary>
    private Real CostOf(Cost cost, Real quantity)
    {
        Real excess = quantity - horizon.Seasonal(cost.Target);
        Real counted = cost.Shape switch
        {
            Shape.SquaredAbove => Real.Max(excess, 0),
            Shape.SquaredBelow => Real.Min(excess, 0),
            _ => excess,
        };
        return horizon.Seasonal(cost.Weight) * (cost.Shape == Shape.Linear ? counted : counted * counted);
    }

    /// <summary>Sums over the months, by their weights unless they say otherwise. A lack includes the traces.</summary>
    private sealed class Sums(Totals totals)
    {
        public Variable EnergyMw { get; } = totals.Add();

        public Variable IrrigationM3s { get; } = totals.Add();

        public Variable SpillM3s { get; } = totals.Add();

        public Variable EnergyByDaysMw { get; } = totals.Add();

        public Variable IrrigationByDaysM3s { get; } = totals.Add();

        public Variable CostOfTerms { get; } = totals.Add();

        public Variable FlowShortM3s { get; } = totals.Add();

        public Variable IrrigationShortM3s { get; } = totals.Add();

        public Variable LackByPriorityM3s { get; } = totals.Add();

        public Variable ShortMonths { get; } = totals.Add();

        public Variable EnergyShortMw { get; } = totals.Add();

        public Variable EnergyLackMw { get; } = totals.Add();

        public Variable LeastEnergyMw { get; } = totals.Add(double.PositiveInfinity);
    }
}
