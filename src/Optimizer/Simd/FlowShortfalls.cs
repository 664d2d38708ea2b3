using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The minimum outflows under priced shortages. With g the outflow less its minimum, each has a surplus and a
/// shortfall, both positive, whose difference is g. Their duals add up to the price, so this is a bound whose dual
/// cannot rise above the price. Like an energy, the pair belongs to one cell and is eliminated in closed form.
/// </summary>
internal sealed unsafe class FlowShortfalls<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly WaterBalance balance;

    /// <summary>The plants that have a minimum outflow.</summary>
    private readonly Place* places;

    private readonly int count;

    /// <summary>The bounds, by month and then by place.</summary>
    private readonly PricedBound* bounds;

    public FlowShortfalls(Workspace<T> space, WaterBalance balance)
    {
        this.space = space;
        this.balance = balance;
        int[] plants = balance.Horizon.PlantsWhere(plant => plant.HasMinOutflow);
        count = plants.Length;
        places = space.Arena.Copy([.. plants.Select(plant => new Place(plant, space.Layout.ReachOf[plant]))]);
        bounds = space.Arena.Allocate<PricedBound>(space.Steps * count);
    }

    public int InequalityCount => 2 * space.Steps * count;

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
                PricedBound* bound = FirstOfMonth(step) + place;
                Lane.Of(ref bound->LimitM3s, lane) = wanted[cell] - baseFlows[cell];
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
        PricedBound* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            ReachScratch<T>* reach = reaches + place->Reach;
            T value = reach->Flow - bound->LimitM3s;
            bound->Surplus.AfterStep(iteration, out T surplus, out T surplusDual);
            bound->Shortfall.AfterStep(iteration, out T shortfall, out T shortfallDual);
            if (iteration->AnyLaneStarts)
            {
                // The surplus starts like a hard bound's slack, unless its dual would then be over half the price.
                T leastSurplus = T.Max(reach->MinStartSlack, 2.0 * iteration->StartProduct / bound->Price);
                iteration->Start(T.Max(value, leastSurplus), ref surplus, ref surplusDual);
                iteration->Start(
                    iteration->StartProduct / (bound->Price - surplusDual),
                    ref shortfall,
                    ref shortfallDual
                );
            }

            bound->Surplus.Set(surplus, surplusDual, ref gap);
            bound->Shortfall.Set(shortfall, shortfallDual, ref gap);
            residual = T.Max(residual, PricedResidualFactor * T.Abs(surplus - shortfall - value));

            // Both slacks give way to a rise in the surplus's dual, so their inverse weights s/z add.
            T surplusGive = surplus * bound->Surplus.InverseDual;
            T shortfallGive = shortfall * bound->Shortfall.InverseDual;
            T weight = 1.0 / (surplusGive + shortfallGive);
            bound->Weight = weight;

            // With the decisions fixed, the predictor lowers that dual by this much, and raises the other.
            T dualDrop = weight * value;
            bound->Surplus.SlackStep = T.MulAdd(dualDrop, bound->Surplus.InverseDual, -1.0);
            bound->Shortfall.SlackStep = T.MulAdd(-dualDrop, bound->Shortfall.InverseDual, -1.0);
            reach->FlowFlow += weight;
            reach->FlowRhs += surplusDual - dualDrop;
        }

        iteration->Gap = gap;
        iteration->PrimalResidualM3s = residual;
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        ReachScratch<T>* reaches = space.ReachScratch;
        PricedBound* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            T surplusTarget = bound->Surplus.Slack * bound->Surplus.RelativeTarget(iteration);
            T shortfallTarget = bound->Shortfall.Slack * bound->Shortfall.RelativeTarget(iteration);
            reaches[place->Reach].FlowRhs += bound->Weight * (surplusTarget - shortfallTarget);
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
        PricedBound* bound = FirstOfMonth(step);
        Place* place = places;
        for (Place* end = place + count; place < end; place++, bound++)
        {
            // The corrector moves each slack towards its own target. What the flow's change leaves over is shared.
            T surplus = bound->Surplus.Slack;
            T shortfall = bound->Shortfall.Slack;
            T surplusChange = TPass.IsCorrector ? surplus * bound->Surplus.RelativeTarget(iteration) : 0.0;
            T shortfallChange = TPass.IsCorrector ? shortfall * bound->Shortfall.RelativeTarget(iteration) : 0.0;
            T dualDrop = bound->Weight * (reaches[place->Reach].Flow - (surplusChange - shortfallChange));
            surplusChange = T.MulAdd(surplus * bound->Surplus.InverseDual, dualDrop, surplusChange);
            shortfallChange = T.MulAdd(-shortfall * bound->Shortfall.InverseDual, dualDrop, shortfallChange);
            bound->Surplus.RecoverStep<TPass>(iteration, surplusChange, ref ratioTest);
            bound->Shortfall.RecoverStep<TPass>(iteration, shortfallChange, ref ratioTest);
        }

        iteration->RatioTest = ratioTest;
    }

    /// <summary>Adds what a m³/s through each plant is worth to its minimum outflow, by cell.</summary>
    [MethodImpl(Jit.Loop)]
    public void AddDuals(int lane, double stepLength, double[] prices)
    {
        for (int step = 0; step < space.Steps; step++)
        {
            PricedBound* first = FirstOfMonth(step);
            for (int place = 0; place < count; place++)
            {
                prices[step * balance.Plants + places[place].Plant] += first[place]
                    .Surplus.DualAfterStep(lane, stepLength);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private PricedBound* FirstOfMonth(int step)
    {
        PricedBound* first = bounds + step * count;
        Debug.Assert(space.Arena.Holds(bounds, first, count));
        return first;
    }

    private readonly record struct Place(int Plant, int Reach);

    /// <summary>One plant's minimum outflow in one month.</summary>
    private struct PricedBound
    {
        public Inequality<T> Surplus;
        public Inequality<T> Shortfall;

        /// <summary>The minimum, less the outflow with every decision at zero.</summary>
        public T LimitM3s;

        /// <summary>The pair's weight in the Newton matrix.</summary>
        public T Weight;

        /// <summary>Only a lane that starts reads it. From then on, the two duals keep their sum.</summary>
        public T Price;
    }
}
