using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// A system that is operated month after month under a rule, recorded on a tape with a case in each lane. A month's
/// block can read only that month and the one before, so no decision can depend on the future.
/// </summary>
internal sealed class Simulation(Tape tape, WaterBalance balance, IPolicy policy)
{
    private readonly Horizon horizon = balance.Horizon;
    private readonly Operator riverOperator = new(tape, balance);

    public Variable IrrigationFactor { get; } = tape.Shared();

    /// <summary>By plant, like the next two.</summary>
    public Variable[] InitialHm3 { get; } = tape.Shared(balance.Plants);

    public Variable[] NaturalM3s { get; } = tape.Monthly(balance.Plants);

    public Variable[] StorageHm3 { get; } = tape.Monthly(balance.Plants);

    /// <summary>The volumes with which the month at hand opens.</summary>
    public Real[] OpeningHm3 =>
        [.. horizon.Plants.Select((plant, index) => plant.IsReservoir ? StorageHm3[index].Before : plant.MinVolumeHm3)];

    public void BeginSweep()
    {
        foreach ((Variable storage, Variable initial) in StorageHm3.Zip(InitialHm3))
        {
            storage.Before = initial.Value;
        }

        policy.BeginSweep();
    }

    /// <summary>Lets the rule decide the month at hand, and carries that out.</summary>
    public OperatedMonth Advance()
    {
        OperatedMonth month = Operate(policy.Decide(OpeningHm3, Variable.ValuesOf(NaturalM3s)));
        Variable.SetAll(StorageHm3, month.StorageHm3);
        return month;
    }

    public OperatedMonth Operate(Wish[] wishes) =>
        riverOperator.Operate(OpeningHm3, Variable.ValuesOf(NaturalM3s), IrrigationFactor.Value, wishes);

    /// <summary>Gives a lane its irrigation factor, and its initial volumes by plant.</summary>
    public void Load(Machine machine, int lane, GridPoint point, double[] initialHm3)
    {
        machine[IrrigationFactor, lane] = point.IrrigationFactor;
        for (int plant = 0; plant < initialHm3.Length; plant++)
        {
            machine[InitialHm3[plant], lane] = initialHm3[plant];
        }
    }
}
