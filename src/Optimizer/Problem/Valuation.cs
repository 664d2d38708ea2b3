using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>One plant in one month of a schedule, with what follows from its water.</summary>
internal sealed record CompletedCell(Real StorageHm3, Real OutflowM3s, Real IrrigationM3s, Powerhouse Powerhouse)
{
    public Real FlowShortM3s { get; set; } = 0;

    public Real IrrigationShortM3s { get; set; } = 0;
}

/// <summary>
/// Records what follows from a schedule's volumes and flows: the energies, the shortfalls, and the figures of the case.
/// </summary>
internal sealed class Valuation
{
    private readonly WaterBalance balance;
    private readonly Horizon horizon;
    private readonly Powerhouse[] powerhouses;
    private readonly Variable irrigationFactor;
    private readonly Variable perMw;
    private readonly Variable perM3s;
    private readonly Variable shortagePrice;
    private readonly Variable firmEnergyPrice;
    private readonly Variable objective;
    private readonly Totals totals;
    private readonly Sums sums;

    /// <param name="tape">The tape.</param>
    /// <param name="balance">The program.</param>
    /// <param name="idleShare">Tells, by its mean level, how far a plant that has a power pool stands still.</param>
    public Valuation(Tape tape, WaterBalance balance, Func<int, Real, Real> idleShare)
    {
        this.balance = balance;
        horizon = balance.Horizon;
        powerhouses =
        [
            .. horizon.Plants.Select(
                (plant, index) => new Powerhouse(tape, horizon, plant, levelM => idleShare(index, levelM))
            ),
        ];
        irrigationFactor = tape.Shared();
        perMw = tape.Shared();
        perM3s = tape.Shared();
        shortagePrice = tape.Shared();
        firmEnergyPrice = tape.Shared();
        objective = tape.Shared();
        totals = new Totals(tape);
        sums = new Sums(totals);
    }

    /// <summary>What the objective gains per MW.</summary>
    public Real PerMw => perMw.Value;

    /// <summary>What it loses per m³/s short, at priority 1.</summary>
    public Real ShortagePrice => shortagePrice.Value;

    /// <summary>The objective, summed over the months that have been added.</summary>
    public Real Objective =>
        PerMw * sums.EnergyMw.Value
        + perM3s.Value * sums.IrrigationM3s.Value
        - sums.CostOfTerms.Value
        - ShortagePrice * sums.LackByPriorityM3s.Value
        - firmEnergyPrice.Value * sums.EnergyLackMw.Value;

    public void Load(Machine machine, int lane, GridPoint point)
    {
        (double energyWeight, double irrigationWeight) = horizon.Weights(point);
        machine[irrigationFactor, lane] = point.IrrigationFactor;
        machine[perMw, lane] = energyWeight;
        machine[perM3s, lane] = irrigationWeight;
        machine[shortagePrice, lane] = horizon.ShortagePrice(point);
        machine[firmEnergyPrice, lane] = horizon.FirmEnergyPrice(point);
    }

    /// <summary>Starts the sums, before a month that opens with these volumes.</summary>
    public void Begin(Real[] openingHm3)
    {
        totals.Reset();
        foreach ((Powerhouse powerhouse, Real volumeHm3) in powerhouses.Zip(openingHm3))
        {
            powerhouse.Open(volumeHm3);
        }
    }

    /// <summary>Adds the month at hand. All the arrays are by plant.</summary>
    public CompletedCell[] AddMonth(Real[] storageHm3, Real[] outflowM3s, Real[] irrigationM3s)
    {
        var cells = new CompletedCell[powerhouses.Length];
        Real energyMw = 0;
        Real spillM3s = 0;
        foreach ((int plant, Powerhouse powerhouse) in powerhouses.Index())
        {
            powerhouse.Run(storageHm3[plant], outflowM3s[plant]);
            cells[plant] = new CompletedCell(storageHm3[plant], outflowM3s[plant], irrigationM3s[plant], powerhouse);
            energyMw += powerhouse.EnergyMw;
            spillM3s += powerhouse.SpillM3s;
        }

        Real weight = Real.ByMonth(horizon.StepWeights);
        Real length = Real.ByMonth(horizon.StepLengths);
        Real withdrawnM3s = Real.Sum(irrigationM3s);
        sums.EnergyMw.Value += weight * energyMw;
        sums.SpillM3s.Value += weight * spillM3s;
        sums.IrrigationM3s.Value += weight * withdrawnM3s;
        sums.EnergyByDaysMw.Value += length * energyMw;
        sums.IrrigationByDaysM3s.Value += length * withdrawnM3s;
        sums.LeastEnergyMw.Value = Real.Min(sums.LeastEnergyMw.Value, energyMw);
        sums.CostOfTerms.Value += Real.Sum(horizon.Costs.Select(cost => CostOf(cost, Measure(cost, cells, energyMw))));
        MeasureShortfalls(cells, weight);

        Real firmMw = horizon.Seasonal(horizon.System.FirmEnergyMw);
        Real firmWeight = Real.IfLess(0, firmMw, weight, 0);
        (Real lackMw, Real shortMw) = ShortfallOf(firmMw, energyMw);
        sums.EnergyLackMw.Value += firmWeight * lackMw;
        sums.EnergyShortMw.Value += firmWeight * shortMw;
        return cells;
    }

    public void End() => objective.Value = Objective;

    /// <summary>
    /// Returns a result with the figures of a lane whose sweep has ended. A new figure that follows from a schedule is
    /// computed here, and reaches the caller with no other change.
    /// </summary>
    public CaseResult Figures(Machine machine, int lane)
    {
        double Mean(Variable sum) => machine[sum, lane] / horizon.Steps;

        return CaseResult.Unsolved(CaseStatus.Failed, rungsGivenUp: 0) with
        {
            Objective = Mean(objective),
            EnergyMw = Mean(sums.EnergyMw),
            IrrigationM3s = Mean(sums.IrrigationM3s),
            SpillM3s = Mean(sums.SpillM3s),
            FlowShortM3s = Mean(sums.FlowShortM3s),
            IrrigationShortM3s = Mean(sums.IrrigationShortM3s),
            ShortMonths = (int)machine[sums.ShortMonths, lane],
            LeastEnergyMw = machine[sums.LeastEnergyMw, lane],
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

    /// <summary>Measures how far the month falls short of the first rung's flows and of the demands.</summary>
    private void MeasureShortfalls(CompletedCell[] cells, Real weight)
    {
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            Real wantedM3s = horizon.OfPlant(balance.WantedOutflowM3s, index);
            (Real flowLack, Real flowShort) = ShortfallOf(wantedM3s, cells[index].OutflowM3s);
            Real demandM3s = horizon.Yields[index] ? DemandM3s(index) : 0;
            (Real demandLack, Real demandShort) = ShortfallOf(demandM3s, cells[index].IrrigationM3s);
            cells[index].FlowShortM3s = flowShort;
            cells[index].IrrigationShortM3s = demandShort;
            sums.LackByPriorityM3s.Value +=
                weight * (plant.FlowPriority * flowLack + plant.IrrigationPriority * demandLack);
        }

        Real flowShortM3s = Real.Sum(cells.Select(cell => cell.FlowShortM3s));
        Real irrigationShortM3s = Real.Sum(cells.Select(cell => cell.IrrigationShortM3s));
        sums.FlowShortM3s.Value += weight * flowShortM3s;
        sums.IrrigationShortM3s.Value += weight * irrigationShortM3s;
        sums.ShortMonths.Value += Real.IfLess(0, flowShortM3s + irrigationShortM3s, 1, 0);
    }

    private Real DemandM3s(int plant) => irrigationFactor.Value * horizon.OfPlant(balance.DemandM3s, plant);

    /// <summary>Measures the quantity that a cost prices, once the powerhouses have run.</summary>
    private Real Measure(Cost cost, CompletedCell[] cells, Real systemEnergyMw) =>
        cost.Quantity switch
        {
            Quantity.SystemEnergyMw => systemEnergyMw,
            Quantity.StorageHm3 => cells[cost.Plant].StorageHm3,
            Quantity.LevelM => powerhouses[cost.Plant].ClosingLevelM,
            Quantity.OutflowM3s => cells[cost.Plant].OutflowM3s,
            Quantity.TurbinedM3s => powerhouses[cost.Plant].TurbinedM3s,
            Quantity.SpillM3s => powerhouses[cost.Plant].SpillM3s,
            Quantity.SpilledEnergyMw => powerhouses[cost.Plant].SpilledEnergyMw,
            Quantity.DeficitM3s => DemandM3s(cost.Plant) - cells[cost.Plant].IrrigationM3s,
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
