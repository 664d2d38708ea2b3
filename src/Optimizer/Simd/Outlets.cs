using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The outlets' capacities: at each lake that has one, capacity(mean level) − outflow ≥ 0.</summary>
internal sealed class Outlets(Workspace space, Outflows outflows) : IStage
{
    private readonly Outlet[] outlets =
    [
        .. from plant in space.Balance.LakesWithOutlets
        let capacityM3s = new LaneCurve(space.Tape, space.Horizon.Plants[plant].OutletCapacityM3s!)
        let gradient = new ReachGradient(space.Tape, space.Layout.ReachOf[plant])
        select new Outlet(plant, capacityM3s, gradient, new HardBound(space, gradient)),
    ];

    public void Linearize(Month month)
    {
        foreach ((int plant, LaneCurve capacityM3s, ReachGradient gradient, HardBound bound) in outlets)
        {
            ReachTerms reach = month.Reaches[space.Layout.ReachOf[plant]];
            LanePoint capacity = capacityM3s.Near(reach.Level);
            Real outflowM3s = space.Inputs.BaseFlowsM3s[plant].Value + reach.Flow;
            Real spareM3s = capacity.Value - outflowM3s + BoundRelaxationM3s;
            gradient.Set(byFlow: -1, byLevel: capacity.Slope);
            bound.Inequality.TakeStep(Real.Max(spareM3s, outflows.MinStartSlackM3s(space.Layout.ReachOf[plant])));
            space.Iteration.NoteResidual(bound.Linearize(month, spareM3s));

            // The table's curvature is kept where it makes the matrix more positive.
            reach.LevelLevel += Real.Max(-2 * bound.Inequality.Dual * capacity.HalfCurvature, 0);
            reach.HeadPrice += bound.Inequality.Dual * capacity.Slope;
        }
    }

    public void AddPrices(Real[] prices)
    {
        foreach (Outlet outlet in outlets)
        {
            prices[outlet.Plant] -= outlet.Bound.Inequality.DualAfterStep;
        }
    }

    /// <summary>Finds by how much each of these outflows, which are by plant, passes its outlets' capacity.</summary>
    public IEnumerable<Real> ExcessesM3s(Month month, Variable[] outflowsM3s) =>
        outlets.Select(outlet =>
            outflowsM3s[outlet.Plant].Value
            - outlet.CapacityM3s.At(month.Reaches[space.Layout.ReachOf[outlet.Plant]].Level)
        );

    private sealed record Outlet(int Plant, LaneCurve CapacityM3s, ReachGradient Gradient, HardBound Bound);
}
