namespace SfPlus;

/// <summary>Who makes the schedules of a horizon.</summary>
internal enum Regime
{
    /// <summary>The optimizer, which must hold every hard limit.</summary>
    Foresight,

    /// <summary>An operating rule. It cannot see a flood or a drought coming, which may then force a breach.</summary>
    Rule,

    /// <summary>The optimizer, with the final volumes and the minimum outflows that each case brings with it.</summary>
    HeldToRule,
}

/// <summary>
/// A system under a formulation: the statement of the program, from which the solvers and the audit all start. A step
/// is a month of the horizon, and a cell is one plant in one step.
/// </summary>
internal sealed class Horizon
{
    /// <summary>Stands in for the shortage cost, and is so high that a floor which can be held is held.</summary>
    public const double FirmEnergyCostOnLadder = 100;

    /// <param name="system">The system.</param>
    /// <param name="formulation">The choices that its cases share.</param>
    /// <param name="holdsDemands">Whether priced shortages are for the minimum outflows alone.</param>
    public Horizon(ReservoirSystem system, Formulation formulation, bool holdsDemands = false)
    {
        FormulationCheck.Run(formulation, system);
        System = system;
        Formulation = formulation;
        Plants = [.. system.Plants.Select(WithInitialStorage)];
        Steps = formulation.Months;
        int startMonth = formulation.StartMonth ?? system.StartMonth;
        Calendar = [.. Enumerable.Range(0, Steps).Select(step => Months.OfStep(startMonth, step))];
        RungCount = formulation.PricedShortages ? 1 : system.RungCount;

        double meanDays = Calendar.Average(Months.DaysIn);
        double[] lengths = [.. Enumerable.Range(0, Months.PerYear).Select(month => Months.DaysIn(month) / meanDays)];
        double[] weights = system.MonthWeight == MonthWeight.Days ? lengths : Months.All(1);
        StepLengths = [.. Calendar.Select(month => lengths[month])];
        StepWeights = [.. Calendar.Select(month => weights[month])];
        Costs = [.. system.Costs.Select(cost => cost.Times(weights))];
        HasOtherAims = formulation.Weighting || formulation.PricedShortages || Costs.Length > 0 || system.HasFirmEnergy;

        // A demand yields where the objective puts a value on meeting it.
        bool isEveryDemandValued = formulation.Weighting || (formulation.PricedShortages && !holdsDemands);
        Yields =
        [
            .. Plants.Select((plant, index) => plant.HasDemand && (isEveryDemandValued || HasDeficitCost(index))),
        ];

        DemandM3s = ByCell(DemandOf);
        (double Low, double High)[] bounds = ByCell(VolumeBounds);
        LowHm3 = [.. bounds.Select(bound => bound.Low)];
        HighHm3 = [.. bounds.Select(bound => bound.High)];
    }

    public ReservoirSystem System { get; }

    public Formulation Formulation { get; }

    public Regime Regime { get; init; }

    /// <summary>The system's plants, with the formulation's initial storage.</summary>
    public Plant[] Plants { get; }

    public int Steps { get; }

    /// <summary>The number of cells. A cell's index is step × plants + plant.</summary>
    public int Cells => Steps * Plants.Length;

    /// <summary>The calendar month of each step.</summary>
    public int[] Calendar { get; }

    /// <summary>The rungs that a case may try. Under priced shortages there is one, with no hard minimum.</summary>
    public int RungCount { get; }

    /// <summary>By step: its days, over those of the horizon's mean month.</summary>
    public double[] StepLengths { get; }

    /// <summary>By step: how much it counts in the objective and in the means. The weights average 1.</summary>
    public double[] StepWeights { get; }

    /// <summary>The system's costs, with each month's weight in theirs.</summary>
    public Cost[] Costs { get; }

    /// <summary>
    /// By plant: whether its withdrawal is a decision between zero and the demand, or the demand itself.
    /// </summary>
    public bool[] Yields { get; }

    /// <summary>By cell: the demand at irrigation factor 1, with its growth.</summary>
    public double[] DemandM3s { get; }

    /// <summary>By cell: the least volume at the end of the month.</summary>
    public double[] LowHm3 { get; }

    /// <summary>By cell: the greatest volume at the end of the month.</summary>
    public double[] HighHm3 { get; }

    /// <summary>Whether the objective counts anything but the energy.</summary>
    public bool HasOtherAims { get; }

    public double TransferM3s(Plant plant) => Formulation.Transfer ? plant.TransferM3s : 0;

    /// <summary>The outflow below which no schedule on this rung may go.</summary>
    public double HardMinOutflowM3s(Plant plant, int rung, int calendarMonth) =>
        Formulation.PricedShortages ? 0 : plant.MinOutflowM3s(rung, calendarMonth);

    /// <summary>
    /// What the objective loses per m³/s short, at priority 1. The cost is in MW, so it shares the weight of energy,
    /// unless energy has none.
    /// </summary>
    public double ShortagePrice(GridPoint point) =>
        (point.ShortageCost ?? 0) * (System.EnergyWeight > 0 ? System.EnergyWeight : 1);

    /// <summary>What the objective loses per MW short of the firm energy.</summary>
    public double FirmEnergyPrice(GridPoint point) =>
        System.FirmEnergyPriority
        * (point.ShortageCost ?? FirmEnergyCostOnLadder)
        * (System.EnergyWeight > 0 ? Weights(point).Energy : 1);

    /// <summary>The volume with which a cell's month opens, given the closing volumes by cell.</summary>
    public double OpeningHm3(ReadOnlySpan<double> closingHm3, int cell) =>
        cell < Plants.Length ? Plants[cell].InitialVolumeHm3 : closingHm3[cell - Plants.Length];

    /// <summary>A cell's mean level, given the closing volumes by cell.</summary>
    public double MeanLevelM(ReadOnlySpan<double> closingHm3, int cell) =>
        PlantOf(cell).MeanLevelM(OpeningHm3(closingHm3, cell), closingHm3[cell]);

    public Plant PlantOf(int cell) => Plants[cell % Plants.Length];

    /// <summary>What the objective gains per MW and per m³/s of irrigation.</summary>
    public (double Energy, double Irrigation) Weights(GridPoint point)
    {
        if (Formulation.Prices is Prices prices)
        {
            return (System.EnergyWeight * prices.PerMwYear, prices.PerM3sYear);
        }

        return point.Alpha is double alpha ? (System.EnergyWeight * alpha, 1 - alpha) : (System.EnergyWeight, 0);
    }

    /// <summary>The indices of the plants that meet a condition.</summary>
    public int[] PlantsWhere(Func<Plant, bool> condition) =>
        [.. Enumerable.Range(0, Plants.Length).Where(plant => condition(Plants[plant]))];

    /// <summary>Tabulates a function of step and plant.</summary>
    public T[] ByCell<T>(Func<int, Plant, T> value) =>
        [.. Enumerable.Range(0, Cells).Select(cell => value(cell / Plants.Length, Plants[cell % Plants.Length]))];

    private Plant WithInitialStorage(Plant plant) =>
        Formulation.InitialStoragePct.TryGetValue(plant.Id, out double pct)
            ? plant with
            {
                InitialStoragePct = pct,
            }
            : plant;

    private double DemandOf(int step, Plant plant)
    {
        // Math.Pow differs between platforms, so the growth is compounded by hand.
        double demandM3s = plant.IrrigationM3s[Calendar[step]];
        for (int year = 0; year < step / Months.PerYear; year++)
        {
            demandM3s *= 1 + plant.IrrigationGrowthPct / 100;
        }

        return demandM3s;
    }

    private bool HasDeficitCost(int plant) =>
        Costs.Any(cost => cost.Quantity == Quantity.DeficitM3s && cost.Plant == plant);

    private (double Low, double High) VolumeBounds(int step, Plant plant)
    {
        double low = plant.VolumeAt(plant.MinStoragePct[Calendar[step]]);
        double high = plant.VolumeAt(plant.MaxStoragePct[Calendar[step]]);
        if (step < Steps - 1 || Formulation.FinalStorage == FinalStorage.Free)
        {
            return (low, high);
        }

        // The end condition outranks the last month's cap: otherwise no horizon could end in a flood-control month.
        if (Formulation.FinalStorage == FinalStorage.Initial)
        {
            return (plant.InitialVolumeHm3, plant.InitialVolumeHm3);
        }

        double least = plant.VolumeAt(plant.MinFinalStoragePct ?? plant.InitialStoragePct);
        return (Math.Max(low, least), Math.Max(high, least));
    }
}
