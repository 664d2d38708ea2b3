using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The levels that a <see cref="PoolPlan"/> holds. Each is a priced bound on its reach's level.</summary>
internal sealed class HeldLevels(Workspace space) : IStage
{
    private readonly (int Plant, PricedBound Bound)[] bounds =
    [
        .. from plant in space.Horizon.PlantsWhere(plant => plant.HasPowerPool)
        let gradient = new ReachGradient(space.Tape, space.Layout.ReachOf[plant]).Set(byFlow: 0, byLevel: 1)
        select (plant, new PricedBound(space, gradient)),
    ];

    public void Linearize(Month month)
    {
        foreach ((int plant, PricedBound bound) in bounds)
        {
            // A level that is free has a bound too, which lies far below the lake and is never reached.
            Plant lake = space.Horizon.Plants[plant];
            Real heldMwPerM = space.Inputs.Plans[plant].MwPerM.Value;
            double freeLimitM = lake.MinPowerLevelM - 2 * lake.LevelRangeM;
            double freeMwPerM = lake.InstalledMw / (PowerPoolSettings.FirmHoldShare * lake.LevelRangeM);
            Real limitM = Real.IfLess(0, heldMwPerM, PoolPlan.TargetLevelM(lake), freeLimitM);
            Real price = space.Inputs.PerAnyMw.Value * Real.IfLess(0, heldMwPerM, heldMwPerM, freeMwPerM);

            ReachTerms reach = month.Reaches[space.Layout.ReachOf[plant]];
            Real missM = bound.Linearize(month, reach.Level - limitM, price, StartLevelSlackShare * lake.LevelRangeM);
            space.Iteration.NoteResidual(LevelResidualFactor * missM);
            reach.HeadPrice += bound.Surplus.Dual;
        }
    }
}
