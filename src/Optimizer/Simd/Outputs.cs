using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>The schedule that a lane has reached, and its prices. Each array is by plant.</summary>
internal sealed class Outputs(Workspace space)
{
    public Variable[] StorageHm3 { get; } = space.Tape.Monthly(space.Balance.Plants);

    public Variable[] OutflowM3s { get; } = space.Tape.Monthly(space.Balance.Plants);

    public Variable[] IrrigationM3s { get; } = space.Tape.Monthly(space.Balance.Plants);

    /// <summary>What the objective gains by one more m³/s through the plant.</summary>
    public Variable[] FlowPrices { get; } = space.Tape.Monthly(space.Balance.Plants);

    /// <summary>The part of that which comes from the plant's hard bounds.</summary>
    public Variable[] BoundPrices { get; } = space.Tape.Monthly(space.Balance.Plants);

    /// <summary>The most by which an outflow passed a bound, in any month.</summary>
    public Variable MostExcessM3s { get; } = space.Tape.Shared();

    /// <summary>Writes a month whose river has been followed, with each outflow clipped to its bounds.</summary>
    public void WriteSchedule(Month month)
    {
        (Horizon horizon, Layout layout, Inputs inputs) = (space.Horizon, space.Layout, space.Inputs);
        foreach ((int plant, int reach) in layout.ReachOf.Index())
        {
            // What is not a decision is a fixed volume, or the whole demand.
            int lake = Array.IndexOf(layout.Lakes, plant);
            StorageHm3[plant].Value =
                lake >= 0 ? month.Decisions[layout.Stride + lake] : horizon.OfPlant(horizon.LowHm3, plant);
            Real share = horizon.Yields[plant] ? month.Decisions[layout.Reaches[reach].WithdrawalPlace] : 1;
            IrrigationM3s[plant].Value = share * inputs.DemandM3s(plant);

            // What this clips shows in the water balance, where the audit weighs it.
            Real exact = inputs.BaseFlowsM3s[plant].Value + month.Reaches[reach].Flow;
            Real clipped = Real.Clamp(
                exact,
                inputs.MinOutflowM3s(plant),
                horizon.OfPlant(space.Balance.MaxOutflowM3s, plant)
            );
            OutflowM3s[plant].Value = clipped;
            NoteExcess(Real.Abs(clipped - exact));
        }
    }

    public void NoteExcess(Real excessM3s) => MostExcessM3s.Value = Real.Max(MostExcessM3s.Value, excessM3s);
}
