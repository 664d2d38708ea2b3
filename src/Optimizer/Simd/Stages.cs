using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The parts of the program that an iteration goes through. One that the program does not have is null.
/// </summary>
internal sealed class Stages<T>
    where T : unmanaged, ILanes<T>
{
    public Stages(Workspace<T> space, WaterBalance balance, Gains[] gains, NewtonMatrix<T> matrix)
    {
        Horizon horizon = balance.Horizon;
        Decisions = new(space, balance);
        LevelTables = LevelTables<T>.IsNeeded(horizon) ? new(space, horizon) : null;
        ReturnFlows = space.Layout.Returns.Length > 0 ? new(space, balance) : null;
        Outflows = new(space);
        FlowShortfalls = horizon.Formulation.PricedShortages ? new(space, balance) : null;
        Energies = new(space, horizon, gains);
        Evaporations = balance.CurvedLakes.Length > 0 ? new(space, balance, Outflows, Energies, matrix) : null;
        Stations = space.Layout.Generators.Any(plant => plant.HasStation) ? new(space, horizon, Energies) : null;
        TurbinedFlows = gains.Any(gain => gain.PerTurbined > 0) ? new(space, horizon, gains, Energies) : null;
        HeldLevels = horizon.Plants.Any(plant => plant.HasPowerPool) ? new(space, horizon) : null;
        Outlets = balance.LakesWithOutlets.Length > 0 ? new(space, balance) : null;
        Penalties = horizon.Costs.Length > 0 ? new(space, horizon, gains, Energies, matrix) : null;
        FirmEnergy = horizon.System.HasFirmEnergy ? new(space, horizon, Energies, matrix) : null;
    }

    public Decisions<T> Decisions { get; }

    public LevelTables<T>? LevelTables { get; }

    public Evaporations<T>? Evaporations { get; }

    public ReturnFlows<T>? ReturnFlows { get; }

    public Outflows<T> Outflows { get; }

    public FlowShortfalls<T>? FlowShortfalls { get; }

    public Energies<T> Energies { get; }

    public Stations<T>? Stations { get; }

    public TurbinedFlows<T>? TurbinedFlows { get; }

    public HeldLevels<T>? HeldLevels { get; }

    public Outlets<T>? Outlets { get; }

    public Penalties<T>? Penalties { get; }

    public FirmEnergy<T>? FirmEnergy { get; }

    public int InequalityCount =>
        Decisions.InequalityCount
        + Outflows.InequalityCount
        + Energies.InequalityCount
        + (FlowShortfalls?.InequalityCount ?? 0)
        + (TurbinedFlows?.InequalityCount ?? 0)
        + (HeldLevels?.InequalityCount ?? 0)
        + (Outlets?.InequalityCount ?? 0)
        + (Penalties?.InequalityCount ?? 0)
        + (FirmEnergy?.InequalityCount ?? 0);
}
