using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Problem;

/// <summary>A <see cref="Schedule"/> in every lane, without its water values. Each array is by plant.</summary>
internal sealed class ScheduleLanes(Tape tape, int plants)
{
    public Variable[] Storage { get; } = tape.Monthly(plants);

    public Variable[] Outflow { get; } = tape.Monthly(plants);

    public Variable[] Irrigation { get; } = tape.Monthly(plants);

    public Variable[] Turbined { get; } = tape.Monthly(plants);

    public Variable[] Energy { get; } = tape.Monthly(plants);

    public Variable[] FlowShort { get; } = tape.Monthly(plants);

    public Variable[] IrrigationShort { get; } = tape.Monthly(plants);

    /// <summary>All of them, which lie in a row.</summary>
    public Variable[] All =>
        field ??= [.. Storage, .. Outflow, .. Irrigation, .. Turbined, .. Energy, .. FlowShort, .. IrrigationShort];

    /// <summary>Puts a schedule's volumes, outflows and withdrawals into the first lane.</summary>
    public void PutWater(Machine machine, Schedule schedule)
    {
        machine.Put(Storage, [schedule.Storage]);
        machine.Put(Outflow, [schedule.Outflow]);
        machine.Put(Irrigation, [schedule.Irrigation]);
    }

    /// <summary>Puts all of a schedule into the first lane.</summary>
    public void Put(Machine machine, Schedule schedule)
    {
        PutWater(machine, schedule);
        machine.Put(Turbined, [schedule.Turbined]);
        machine.Put(Energy, [schedule.Energy]);
        machine.Put(FlowShort, [schedule.FlowShort]);
        machine.Put(IrrigationShort, [schedule.IrrigationShort]);
    }

    public void Take(Machine machine, int lane, Schedule schedule)
    {
        machine.Take(Storage, lane, schedule.Storage);
        machine.Take(Outflow, lane, schedule.Outflow);
        machine.Take(Irrigation, lane, schedule.Irrigation);
        machine.Take(Turbined, lane, schedule.Turbined);
        machine.Take(Energy, lane, schedule.Energy);
        machine.Take(FlowShort, lane, schedule.FlowShort);
        machine.Take(IrrigationShort, lane, schedule.IrrigationShort);
    }
}
