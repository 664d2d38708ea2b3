using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The firm energy: a priced bound on the system's energy. Its dual adds to the price of every energy of the month.
/// </summary>
internal sealed class FirmEnergy : IStage
{
    private readonly Workspace space;
    private readonly SystemEnergy energy;
    private readonly PricedBound bound;

    public FirmEnergy(Workspace space, River river)
    {
        this.space = space;
        energy = new SystemEnergy(space, river);
        bound = new PricedBound(space, energy.Gradient, isOnEnergy: true);
    }

    public void Linearize(Month month)
    {
        // A month with no firm energy has the same code, with a floor that is never reached.
        Real firmMw = space.Horizon.Seasonal(space.Horizon.System.FirmEnergyMw);
        Real floorMw = Real.IfLess(0, firmMw, firmMw, -UnreachableTarget);
        Real price = space.MonthWeight * Real.Max(space.Inputs.FirmEnergyPrice.Value, space.Inputs.LeastPrice.Value);
        bound.Linearize(month, energy.Measure(month) - floorMw, price, StartPenaltySlackShare * firmMw);
    }
}
