using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Auditing;

/// <summary>The audit's own figures of one plant in one month. A lack is a shortfall with its traces.</summary>
internal sealed record MeasuredMonth(
    Real StorageHm3,
    Real OutflowM3s,
    Real IrrigationM3s,
    Real TurbinedM3s,
    Real EnergyMw
)
{
    public Real ImbalanceHm3 { get; set; } = 0;

    public Real LevelM { get; set; } = 0;

    public Real SpillM3s { get; set; } = 0;

    /// <summary>What the spill would have given, had the running turbines been large enough for it.</summary>
    public Real SpilledEnergyMw { get; set; } = 0;

    public Real DeficitM3s { get; set; } = 0;

    public Real FlowShortM3s { get; set; } = 0;

    public Real IrrigationShortM3s { get; set; } = 0;

    public Real LackByPriorityM3s { get; set; } = 0;

    /// <summary>The water by which a rule passed the hard limits, with any trace.</summary>
    public Real BreachHm3 { get; set; } = 0;
}

/// <summary>The part of the <see cref="Audit"/> that checks one plant's water and power.</summary>
internal sealed class AuditOfPlant(Tape tape, Horizon horizon, AuditInputs inputs, int index)
{
    private const double MPerMm = 0.001;

    private readonly Plant plant = horizon.Plants[index];
    private readonly bool isByRule = horizon.Regime == Regime.Rule;
    private readonly Variable openingHm3 = tape.Shared();
    private readonly Variable openingLevelM = tape.Shared();

    /// <summary>Returns a month's shortfall, which is zero if it is only a trace.</summary>
    public static Real ShortfallOf(Real required, Real given) =>
        Real.IfLess(Shortfall.TraceShare * required, required - given, required - given, 0);

    public void BeginSweep()
    {
        openingHm3.Value = plant.InitialVolumeHm3;
        openingLevelM.Value = plant.LevelM.At(plant.InitialVolumeHm3);
    }

    /// <summary>Checks the month at hand.</summary>
    /// <param name="fromAboveM3s">What the plants above add to its natural flow.</param>
    /// <param name="note">Takes each violation. One that is below zero is none.</param>
    public MeasuredMonth Check(Real fromAboveM3s, Action<Real> note)
    {
        ScheduleLanes claimed = inputs.Schedules;
        var month = new MeasuredMonth(
            claimed.Storage[index].Value,
            claimed.Outflow[index].Value,
            claimed.Irrigation[index].Value,
            claimed.Turbined[index].Value,
            claimed.Energy[index].Value
        );
        CheckBalance(month, inputs.NaturalM3s[index].Value + fromAboveM3s, note);
        CheckStorage(month, note);
        CheckUses(month, note);
        CheckShortfalls(month, note);
        CheckPower(month, note);
        return month;
    }

    private void CheckBalance(MeasuredMonth month, Real inflowM3s, Action<Real> note)
    {
        Real opening = openingHm3.Exchange(month.StorageHm3);
        Real releasedM3s = month.OutflowM3s + month.IrrigationM3s;
        Real leavingM3s = releasedM3s + horizon.TransferM3s(plant);
        Real gainedHm3 = Hm3PerM3s() * (inflowM3s - leavingM3s);
        Real depthM = horizon.Seasonal(plant.EvaporationMm) * MPerMm;
        Real evaporatedHm3 = depthM.Is(0) ? 0 : depthM * At(plant.AreaKm2, (opening + month.StorageHm3) * 0.5);

        // Only a lake that is at its lowest, and that gives no water to anything else, may evaporate less. Under a rule
        // it may also lack the water for a transfer, or for what the river loses, and that is a breach.
        Real unmetHm3 = inputs.UnmetEvaporationHm3[index].Value;
        Real waterLeft = month.StorageHm3 - plant.MinVolumeHm3 + (isByRule ? releasedM3s : leavingM3s);
        Real misuse = Real.Max(waterLeft, isByRule ? -unmetHm3 : Real.Max(-unmetHm3, unmetHm3 - evaporatedHm3));
        month.BreachHm3 += isByRule ? Real.Max(unmetHm3 - Real.Max(evaporatedHm3, 0), 0) : 0;
        note(Real.IfLess(0, Real.Abs(unmetHm3), misuse, 0));
        month.ImbalanceHm3 = opening + gainedHm3 - (evaporatedHm3 - unmetHm3) - month.StorageHm3;
        note(Real.Abs(month.ImbalanceHm3));
    }

    private void CheckStorage(MeasuredMonth month, Action<Real> note)
    {
        Real belowHm3 = horizon.OfPlant(horizon.LowHm3, index) - month.StorageHm3;
        Real aboveHm3 = month.StorageHm3 - horizon.OfPlant(horizon.HighHm3, index);
        if (!isByRule)
        {
            note(Real.Max(belowHm3, aboveHm3));
            return;
        }

        // A rule may end a month too low only if it gave no water, and too high only if something limits the outflow.
        bool isLimited = plant.HasMaxOutflow || plant.OutletCapacityM3s is not null;
        note(Real.Min(belowHm3, month.OutflowM3s + month.IrrigationM3s));
        note(plant.MinVolumeHm3 - month.StorageHm3);
        note(isLimited ? month.StorageHm3 - plant.MaxVolumeHm3 : aboveHm3);
        month.BreachHm3 += Real.Max(Real.Max(belowHm3, aboveHm3), 0);
    }

    /// <summary>
    /// Checks the maximum outflow and the outlets. A rule must use them in full before it lets the lake rise above its
    /// cap, and may pass them only with the lake at its brim.
    /// </summary>
    private void CheckCapacity(MeasuredMonth month, Real meanLevelM, Action<Real> note)
    {
        Real mostM3s = horizon.Seasonal(plant.MaxOutflowM3s);
        mostM3s = plant.OutletCapacityM3s is CurveTable outlets
            ? Real.Min(At(Curve.Of(outlets), meanLevelM), mostM3s)
            : mostM3s;
        if (mostM3s.Is(double.PositiveInfinity))
        {
            return;
        }

        Real overM3s = month.OutflowM3s - mostM3s;
        if (!isByRule)
        {
            note(overM3s);
            return;
        }

        Real aboveCapHm3 = month.StorageHm3 - horizon.OfPlant(horizon.HighHm3, index);
        note(Real.Min(aboveCapHm3, AuditSettings.FullOutflowShare * mostM3s - month.OutflowM3s));
        note(Real.Min(overM3s, plant.MaxVolumeHm3 - month.StorageHm3));
        month.BreachHm3 += Real.Max(overM3s, 0) * Hm3PerM3s();
    }

    private void CheckUses(MeasuredMonth month, Action<Real> note)
    {
        Real minOutflowM3s = Real.Choose(inputs.Rung.Value, [.. plant.LadderM3s.Select(horizon.Seasonal)]);
        note((horizon.Formulation.PricedShortages ? 0 : minOutflowM3s) - month.OutflowM3s);

        Real demandM3s = DemandM3s();
        note((horizon.Yields[index] ? 0 : demandM3s) - month.IrrigationM3s);
        note(month.IrrigationM3s - demandM3s);
    }

    /// <summary>Checks its shortfalls from the first rung and from its demand.</summary>
    private void CheckShortfalls(MeasuredMonth month, Action<Real> note)
    {
        Real firstRungM3s = horizon.Seasonal(plant.LadderM3s[0]);
        Real demandM3s = DemandM3s();
        month.DeficitM3s = demandM3s - month.IrrigationM3s;
        month.FlowShortM3s = ShortfallOf(firstRungM3s, month.OutflowM3s);
        month.IrrigationShortM3s = ShortfallOf(demandM3s, month.IrrigationM3s);
        month.LackByPriorityM3s =
            plant.FlowPriority * Real.Max(firstRungM3s - month.OutflowM3s, 0)
            + plant.IrrigationPriority * Real.Max(month.DeficitM3s, 0);
        note(Real.Abs(inputs.Schedules.FlowShort[index].Value - month.FlowShortM3s));
        note(Real.Abs(inputs.Schedules.IrrigationShort[index].Value - month.IrrigationShortM3s));
    }

    /// <summary>Checks its turbined flow and its energy, and its outlets' capacity.</summary>
    private void CheckPower(MeasuredMonth month, Action<Real> note)
    {
        month.LevelM = At(plant.LevelM, month.StorageHm3);
        Real meanLevelM = 0.5 * (openingLevelM.Exchange(month.LevelM) + month.LevelM);
        Real headM = meanLevelM - At(plant.TailwaterM, month.OutflowM3s);
        CheckCapacity(month, meanLevelM, note);

        Real pastBypassM3s = Real.Max(month.OutflowM3s - horizon.Seasonal(plant.BypassM3s), 0);
        Real withHeadM3s = Real.IfLess(headM, plant.StopsWithoutHead ? 0 : double.NegativeInfinity, 0, pastBypassM3s);
        Real usableM3s = Real.IfLess(meanLevelM, plant.MinPowerLevelM - Plant.LevelRoundingM, 0, withHeadM3s);
        Real mwPerM3s = plant.ProductivityMwPerM3sM * headM;
        month.SpillM3s = pastBypassM3s - month.TurbinedM3s;
        month.SpilledEnergyMw = mwPerM3s * (usableM3s - month.TurbinedM3s);

        // The plant turbines all that it can: none of its three limits is passed, and one is reached.
        double availability = plant.Generates ? plant.Availability : 0;
        Real overTurbines = month.TurbinedM3s - availability * Real.Max(At(plant.MaxTurbineM3s, headM), 0);
        Real overPower = month.EnergyMw - availability * plant.InstalledMw;
        note(Real.Abs(Real.Max(Real.Max(month.TurbinedM3s - usableM3s, overTurbines), overPower)));
        note(-month.TurbinedM3s);
        note(Real.Abs(month.EnergyMw - mwPerM3s * month.TurbinedM3s));
    }

    private Real Hm3PerM3s() => horizon.ByStep(step => Months.Hm3PerM3s(horizon.Calendar[step]));

    private Real DemandM3s()
    {
        double AtFactorOne(int step)
        {
            double growth = 1;
            for (int year = 0; year < step / Months.PerYear; year++)
            {
                growth *= 1 + plant.IrrigationGrowthPct / 100;
            }

            return plant.IrrigationM3s[horizon.Calendar[step]] * growth;
        }

        return inputs.IrrigationFactor.Value * horizon.ByStep(AtFactorOne);
    }

    /// <summary>Evaluates a curve by its definition, with no use of the solvers' way to do so.</summary>
    private Real At(Curve curve, Real x)
    {
        if (curve.Table is CurveTable table)
        {
            return new TableByLane(tape, table).At(x);
        }

        (double c0, double c1, double c2, double c3, double c4, double heldFrom) = curve.Polynomial;
        Real held = Real.Min(x, heldFrom);
        return c0 + held * (c1 + held * (c2 + held * (c3 + held * c4)));
    }
}
