using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>A case and the rung that it is tried on, in every lane.</summary>
internal sealed class RungInputs(Tape tape, WaterBalance balance)
{
    private readonly Variable rung = tape.Shared();

    /// <summary>By plant.</summary>
    public Variable[] SupplyHm3 { get; } = tape.Monthly(balance.Plants);

    public Variable IrrigationFactor { get; } = tape.Shared();

    public void LoadSupplies(Machine machine, ReadOnlySpan<Case> cases) =>
        machine.Put(SupplyHm3, cases, work => work.SupplyHm3);

    public void LoadRungs(Machine machine, ReadOnlySpan<Case> cases)
    {
        for (int lane = 0; lane < cases.Length; lane++)
        {
            machine[rung, lane] = cases[lane].Rung;
            machine[IrrigationFactor, lane] = cases[lane].Point.IrrigationFactor;
        }
    }

    public Real MinOutflowHm3(int plant)
    {
        Real hm3PerM3s = Real.ByMonth(balance.Hm3PerM3s);
        return Real.Choose(
            rung.Value,
            [.. balance.MinOutflowM3s.Select(ofRung => balance.Horizon.OfPlant(ofRung, plant) * hm3PerM3s)]
        );
    }
}
