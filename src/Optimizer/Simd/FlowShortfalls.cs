using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The minimum outflows under priced shortages. Each is a priced bound on its reach's flow.</summary>
internal sealed unsafe class FlowShortfalls<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly WaterBalance balance;

    /// <summary>The plants that have a minimum outflow.</summary>
    private readonly Place* places;

    private readonly int count;

    /// <summary>The bounds, by month and then by place.</summary>
    private readonly PricedBound<T>* bounds;

    public FlowShortfalls(Workspace<T> space, WaterBalance balance)
    {
        this.space = space;
        this.balance = balance;
        int[] plants = balance.Horizon.PlantsWhere(plant => plant.HasMinOutflow);
        count = plants.Length;
        places = space.Arena.Copy([.. plants.Select(plant => new Place(plant, space.Layout.ReachOf[plant]))]);
        bounds = space.Arena.Allocate<PricedBound<T>>(space.Steps * count);
    }

    public int InequalityCount => PricedBound<T>.Inequalities * space.Steps * count;

    /// <summary>Gives a lane its limits and prices.</summary>
    /// <param name="lane">The lane.</param>
    /// <param name="baseFlows">The outflows with every decision at zero, by cell.</param>
    /// <param name="price">The price of a shortfall at priority 1.</param>
    /// <param name="leastPrice">The two duals add up to the price, so it cannot be quite zero.</param>
    [MethodImpl(Jit.Loop)]
    public void Load(int lane, double[] baseFlows, double price, double leastPrice)
    {
        double[] wanted = balance.WantedOutflowM3s;
        double[] weights = balance.Horizon.StepWeights;
        for (int place = 0; place < count; place++)
        {
            int plant = places[place].Plant;
            double ownPrice = Math.Max(price * balance.Horizon.Plants[plant].FlowPriority, leastPrice);
            for (int step = 0; step < weights.Length; step++)
            {
                int cell = step * balance.Plants + plant;
                PricedBound<T>* bound = FirstOfMonth(step) + place;
                Lane.Of(ref bound->Limit, lane) = wanted[cell] - baseFlows[cell];
                Lane.Of(ref bound->Price, lane) = weights[step] * ownPrice;
            }
        }
    }

    /// <summary>Takes the last step, and adds each bound to its reach's matrix and right-hand side.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        ReachScratch<T>* reaches = space.ReachScratch;
        T gap = iteration->Gap;
        T residual = iteration->PrimalResidualM3s;
        PricedBound<T>* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            ReachScratch<T>* reach = reaches + place->Reach;
            T miss = bound->TakeStep(iteration, reach->Flow, reach->MinStartSlack, ref gap);
            residual = T.Max(residual, PricedResidualFactor * miss);
            reach->FlowRhs += bound->Linearize(reach->Flow, changePerPrice: 0.0);
            reach->FlowFlow += bound->Weight;
        }

        iteration->Gap = gap;
        iteration->PrimalResidualM3s = residual;
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        ReachScratch<T>* reaches = space.ReachScratch;
        PricedBound<T>* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            reaches[place->Reach].FlowRhs += bound->CorrectorRhs(iteration);
        }
    }

    /// <summary>Recovers the steps of both slacks, from the change in their reach's flow.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        RatioTest<T> ratioTest = iteration->RatioTest;
        ReachScratch<T>* reaches = space.ReachScratch;
        PricedBound<T>* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            bound->RecoverStep<TPass>(iteration, reaches[place->Reach].Flow, ref ratioTest);
        }

        iteration->RatioTest = ratioTest;
    }

    /// <summary>Adds what a m³/s through each plant is worth to its minimum outflow, by cell.</summary>
    [MethodImpl(Jit.Loop)]
    public void AddDuals(int lane, double stepLength, double[] prices)
    {
        for (int step = 0; step < space.Steps; step++)
        {
            PricedBound<T>* first = FirstOfMonth(step);
            for (int place = 0; place < count; place++)
            {
                prices[step * balance.Plants + places[place].Plant] += first[place]
                    .Surplus.DualAfterStep(lane, stepLength);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private PricedBound<T>* FirstOfMonth(int step)
    {
        PricedBound<T>* first = bounds + step * count;
        Debug.Assert(space.Arena.Holds(bounds, first, count));
        return first;
    }

    private readonly record struct Place(int Plant, int Reach);
}
