using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Auditing;

/// <summary>All that the audit is told of a case. Each array is by plant.</summary>
internal sealed class AuditInputs(Tape tape, int plants)
{
    public ScheduleLanes Schedules { get; } = new(tape, plants);

    public Variable[] UnmetEvaporationHm3 { get; } = tape.Monthly(plants);

    public Variable[] NaturalM3s { get; } = tape.Monthly(plants);

    public Variable IrrigationFactor { get; } = tape.Shared();

    public Variable Rung { get; } = tape.Shared();

    /// <summary>All the variables of one plant.</summary>
    public IEnumerable<Variable> Of(int plant) =>
        [.. Schedules.All.Where((_, index) => index % plants == plant), UnmetEvaporationHm3[plant], NaturalM3s[plant]];
}
