using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The levels that a <see cref="PoolPlan"/> holds. Each is a priced bound on its reach's level.</summary>
internal sealed unsafe class HeldLevels<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Pool[] pools;

    /// <summary>The bounds, by month and then by pool.</summary>
    private readonly PricedBound<T>* bounds;

    public HeldLevels(Workspace<T> space, Horizon horizon)
    {
        this.space = space;
        this.horizon = horizon;
        Pool PoolOf(int plant) => new(plant, space.Layout.ReachOf[plant], horizon.Plants[plant].LevelRangeM);

        pools = [.. horizon.PlantsWhere(plant => plant.HasPowerPool).Select(PoolOf)];
        bounds = space.Arena.Allocate<PricedBound<T>>(space.Steps * pools.Length);
    }

    public int InequalityCount => PricedBound<T>.Inequalities * space.Steps * pools.Length;

    public void Load(int lane, PoolPlan plan, Scale scale)
    {
        foreach ((int index, Pool pool) in pools.Index())
        {
            // A level that is free has a bound too, which lies far below the lake and is never reached.
            Plant lake = horizon.Plants[pool.Plant];
            double freeLimitM = lake.MinPowerLevelM - 2 * pool.RangeM;
            double freePrice = scale.PerMw * lake.InstalledMw / (PowerPoolSettings.FirmHoldShare * pool.RangeM);
            for (int step = 0; step < space.Steps; step++)
            {
                int cell = step * horizon.Plants.Length + pool.Plant;
                bool isHeld = plan.SharePerM[cell] > 0;
                PricedBound<T>* bound = FirstOfMonth(step) + index;
                Lane.Of(ref bound->Limit, lane) = isHeld ? PoolPlan.TargetLevelM(lake) : freeLimitM;
                Lane.Of(ref bound->Price, lane) = isHeld ? scale.PerMw * plan.MwPerM(cell) : freePrice;
            }
        }
    }

    /// <summary>Takes the last step, and adds each bound to what its lake's energy left in the reach.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        PricedBound<T>* bound = FirstOfMonth(step);
        foreach (Pool pool in pools)
        {
            ReachScratch<T>* reach = space.ReachScratch + pool.Reach;
            T missM = bound->TakeStep(iteration, reach->Level, StartLevelSlackShare * pool.RangeM, ref iteration->Gap);
            iteration->PrimalResidualM3s = T.Max(iteration->PrimalResidualM3s, LevelResidualFactor * missM);
            reach->LevelRhs += bound->Linearize(reach->Level, changePerPrice: 0.0);
            reach->LevelLevel += bound->Weight;
            reach->HeadPrice += bound->Surplus.Dual;
            bound++;
        }
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        PricedBound<T>* bound = FirstOfMonth(step);
        foreach (Pool pool in pools)
        {
            space.ReachScratch[pool.Reach].LevelRhs += bound->CorrectorRhs(space.Iteration);
            bound++;
        }
    }

    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        PricedBound<T>* bound = FirstOfMonth(step);
        foreach (Pool pool in pools)
        {
            bound->RecoverStep<TPass>(iteration, space.ReachScratch[pool.Reach].Level, ref iteration->RatioTest);
            bound++;
        }
    }

    [MethodImpl(Jit.Inline)]
    private PricedBound<T>* FirstOfMonth(int step)
    {
        PricedBound<T>* first = bounds + step * pools.Length;
        Debug.Assert(space.Arena.Holds(bounds, first, pools.Length));
        return first;
    }

    /// <summary>A lake with a power pool, and the range of its level.</summary>
    private readonly record struct Pool(int Plant, int Reach, double RangeM);
}
