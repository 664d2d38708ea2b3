using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The minimum outflows under priced shortages. Each is a priced bound on its reach's flow.</summary>
internal sealed class FlowShortfalls(Workspace space, Outflows outflows) : IStage
{
    private readonly (int Plant, PricedBound Bound)[] bounds =
    [
        .. from plant in space.Horizon.PlantsWhere(plant => plant.HasMinOutflow)
        where space.Horizon.Formulation.PricedShortages
        let gradient = new ReachGradient(space.Tape, space.Layout.ReachOf[plant]).Set(byFlow: 1, byLevel: 0)
        select (plant, new PricedBound(space, gradient)),
    ];

    public void Linearize(Month month)
    {
        Inputs inputs = space.Inputs;
        foreach ((int plant, PricedBound bound) in bounds)
        {
            int reach = space.Layout.ReachOf[plant];
            Real outflowM3s = inputs.BaseFlowsM3s[plant].Value + month.Reaches[reach].Flow;
            Real spareM3s = outflowM3s - space.Horizon.OfPlant(space.Balance.WantedOutflowM3s, plant);
            Real price = Real.Max(
                inputs.ShortagePrice.Value * space.Horizon.Plants[plant].FlowPriority,
                inputs.LeastPrice.Value
            );
            Real missM3s = bound.Linearize(
                month,
                spareM3s,
                space.MonthWeight * price,
                outflows.MinStartSlackM3s(reach)
            );
            space.Iteration.NoteResidual(PricedResidualFactor * missM3s);
        }
    }

    public void AddPrices(Real[] prices)
    {
        foreach ((int plant, PricedBound bound) in bounds)
        {
            prices[plant] += bound.Surplus.DualAfterStep;
        }
    }
}
