using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>The derivatives of a cell's linear terms, with its energy, head and outflow as the variables.</summary>
/// <param name="PerMw">The gain per MW.</param>
/// <param name="PerHead">The gain per metre of head, at the same energy.</param>
/// <param name="PerFlow">The gain per m³/s at the same energy, with its effect on the tailwater.</param>
internal readonly record struct GainSlopes(double PerMw, double PerHead, double PerFlow);

/// <summary>A plant in one month of a schedule.</summary>
/// <param name="HeadM">Its head.</param>
/// <param name="OutflowM3s">Its outflow.</param>
/// <param name="UsableM3s">The part of that which its turbines may take, or null if they stand still.</param>
/// <param name="TurbinedM3s">The part that they do take.</param>
internal readonly record struct OperatingPoint(double HeadM, double OutflowM3s, double? UsableM3s, double TurbinedM3s)
{
    /// <summary>Describes a cell of a schedule that was completed under this plan, or under none.</summary>
    public static OperatingPoint Of(Horizon horizon, Schedule schedule, int cell, PoolPlan? plan)
    {
        Plant plant = horizon.PlantOf(cell);
        double outflowM3s = schedule.Outflow[cell];
        double meanLevelM = horizon.MeanLevelM(schedule.Storage, cell);
        double headM = meanLevelM - plant.TailwaterM.At(outflowM3s);
        double usableM3s = outflowM3s - plant.BypassM3s[horizon.Calendar[cell / horizon.Plants.Length]];

        bool isBelowPool = plan?.IsIdle[cell] ?? plant.IsBelowPowerPool(meanLevelM);
        bool lacksHead = headM < 0 && plant.StopsWithoutHead;
        bool fillsBypass = usableM3s >= -InteriorPointSettings.BypassMarginM3s;
        bool runs = plant.Generates && !isBelowPool && !lacksHead && fillsBypass;
        return new OperatingPoint(headM, outflowM3s, runs ? usableM3s : null, schedule.Turbined[cell]);
    }
}

/// <summary>
/// What the linear objective terms add per unit in one cell. Spill is outflow less turbined flow, and spilled energy
/// is the outflow's potential (productivity × head × usable flow) less the energy, so four prices cover them all.
/// </summary>
internal readonly record struct Gains(double PerEnergy, double PerTurbined, double PerPotential, double PerOutflow)
{
    /// <summary>
    /// Tells whether a cost is folded into the gains. The others are penalties, which each solver treats itself.
    /// </summary>
    public static bool Covers(Cost cost) =>
        cost.Shape == Shape.Linear
        && cost.Quantity is not (Quantity.StorageHm3 or Quantity.LevelM or Quantity.DeficitM3s);

    /// <summary>Tabulates the gains by cell.</summary>
    public static Gains[] Of(Horizon horizon) => horizon.ByCell((step, plant) => OfCell(horizon, step, plant));

    /// <summary>Takes one part of one plant's gains from such a table.</summary>
    public static Real ByMonth(Horizon horizon, Gains[] byCell, int plant, Func<Gains, double> part) =>
        horizon.ByStep(step => part(byCell[step * horizon.Plants.Length + plant]));

    /// <summary>Differentiates the gains at an operating point.</summary>
    public GainSlopes SlopesAt(Plant plant, OperatingPoint point)
    {
        (double headM, double outflowM3s, double? usable, double turbinedM3s) = point;
        if (usable is not double usableM3s)
        {
            return new GainSlopes(PerMw: 0, PerHead: 0, PerFlow: PerOutflow);
        }

        // Turbined flow is energy / (productivity × head), so its price is one on energy and one on head.
        double productivity = plant.ProductivityMwPerM3sM;
        double safeHead = Math.Max(headM, ScaleSettings.MinHeadM);
        double perMw = PerEnergy + PerTurbined / (productivity * safeHead);
        double perHead = PerPotential * productivity * usableM3s - PerTurbined * turbinedM3s / safeHead;
        double perFlow =
            PerOutflow + PerPotential * productivity * headM - perHead * plant.TailwaterM.Slope(outflowM3s);
        return new GainSlopes(perMw, perHead, perFlow);
    }

    private static Gains OfCell(Horizon horizon, int step, Plant plant)
    {
        bool AppliesHere(Cost cost) => cost.Plant < 0 || ReferenceEquals(horizon.Plants[cost.Plant], plant);
        double CostOf(Quantity quantity) =>
            horizon
                .Costs.Where(cost => Covers(cost) && cost.Quantity == quantity && AppliesHere(cost))
                .Sum(cost => cost.Weight[horizon.Calendar[step]]);

        return new Gains(
            PerEnergy: CostOf(Quantity.SpilledEnergyMw) - CostOf(Quantity.SystemEnergyMw),
            PerTurbined: CostOf(Quantity.SpillM3s) - CostOf(Quantity.TurbinedM3s),
            PerPotential: -CostOf(Quantity.SpilledEnergyMw),
            PerOutflow: -CostOf(Quantity.SpillM3s) - CostOf(Quantity.OutflowM3s)
        );
    }
}
