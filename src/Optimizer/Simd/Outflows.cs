using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>A bound on the part of a reach's outflow that the decisions make.</summary>
internal struct FlowBound<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> Inequality;
    public T LimitM3s;
}

/// <summary>
/// Carries the decisions down the river into flows and levels, bounds the flows, and carries the right-hand side back
/// up to the decisions.
/// </summary>
internal sealed unsafe class Outflows<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;

    /// <summary>The minimum outflows, by month and then by reach.</summary>
    private readonly FlowBound<T>* lowerBounds;

    /// <summary>The maximum outflows in the same order. The array is empty if no reach has any.</summary>
    private readonly FlowBound<T>* upperBounds;

    public Outflows(Workspace<T> space)
    {
        this.space = space;
        Reach[] reaches = space.Layout.Reaches;
        int withLowerBound = reaches.Count(reach => reach.IsControlled);
        int withUpperBound = reaches.Count(reach => reach.HasUpperBound);
        lowerBounds = space.Arena.Allocate<FlowBound<T>>(space.Steps * reaches.Length);
        upperBounds = space.Arena.Allocate<FlowBound<T>>(withUpperBound > 0 ? space.Steps * reaches.Length : 0);
        InequalityCount = space.Steps * (withLowerBound + withUpperBound);
    }

    public int InequalityCount { get; }

    /// <summary>Finds a reach's lower bound. That of the next month is one for each reach further on.</summary>
    [MethodImpl(Jit.Inline)]
    public FlowBound<T>* LowerBound(int step, int reach)
    {
        FlowBound<T>* bound = lowerBounds + step * space.ReachCount + reach;
        Debug.Assert(reach < space.ReachCount && space.Arena.Holds(lowerBounds, bound, space.ReachCount - reach));
        return bound;
    }

    /// <summary>Finds the upper bound that goes with a lower bound.</summary>
    [MethodImpl(Jit.Inline)]
    public FlowBound<T>* UpperBoundOf(FlowBound<T>* lowerBound)
    {
        FlowBound<T>* bound = upperBounds + (lowerBound - lowerBounds);
        Debug.Assert(space.Arena.Holds(upperBounds, bound));
        return bound;
    }

    /// <summary>Finds each reach's flow and level, and starts its right-hand side and matrix with its bounds.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        space.AssertFront(step);
        Iteration<T>* iteration = space.Iteration;
        nint stride = space.Stride;
        FrontScratch<T>* front = space.FrontScratch;
        Decision<T>* decisions = space.Decisions + step * stride;
        T gap = iteration->Gap;
        T residual = iteration->PrimalResidualM3s;
        ReachScratch<T>* scratches = space.ReachScratch;
        ReachScratch<T>* scratch = scratches;
        FlowBound<T>* lower = LowerBound(step, reach: 0);
        Reach* reach = space.Reaches;
        for (Reach* end = reach + space.ReachCount; reach < end; reach++, scratch++, lower++)
        {
            T flow = reach->IsFed ? scratch->Flow : 0.0;
            if (reach->LakePlace >= 0)
            {
                nint opening = reach->LakePlace;
                nint closing = opening + stride;
                T byClosing = front[closing].FlowSlope * decisions[closing].Value;
                flow += T.MulAdd(front[opening].FlowSlope, decisions[opening].Value, byClosing);
                scratch->Level = (front[opening].Level + front[closing].Level) * 0.5;
            }

            if (reach->WithdrawalPlace >= 0)
            {
                nint withdrawal = reach->WithdrawalPlace;
                flow = T.MulAdd(front[withdrawal].FlowSlope, decisions[withdrawal].Value, flow);
            }

            if (reach->HasSideFlows)
            {
                flow += scratch->ByEvaporation + scratch->ByReturns;
            }

            T weight = 0.0;
            T rhs = 0.0;
            if (reach->IsControlled)
            {
                T aboveLower = flow - lower->LimitM3s;
                lower->Inequality.Linearize(
                    iteration,
                    aboveLower,
                    scratch->MinStartSlack,
                    ref gap,
                    out weight,
                    out rhs
                );
                residual = T.Max(residual, lower->Inequality.Slack - aboveLower);
                if (reach->HasUpperBound)
                {
                    FlowBound<T>* upper = UpperBoundOf(lower);
                    T belowUpper = upper->LimitM3s - flow;
                    upper->Inequality.Linearize(
                        iteration,
                        belowUpper,
                        scratch->MinStartSlack,
                        ref gap,
                        out T upperWeight,
                        out T upperRhs
                    );
                    residual = T.Max(residual, upper->Inequality.Slack - belowUpper);
                    weight += upperWeight;
                    rhs -= upperRhs;
                }
            }

            PassDown(reach, scratches, flow);
            scratch->Flow = flow;
            scratch->FlowRhs = rhs;
            scratch->FlowFlow = weight;
        }

        iteration->Gap = gap;
        iteration->PrimalResidualM3s = residual;
    }

    /// <summary>Starts each reach's right-hand side of the corrector with its bounds.</summary>
    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        ReachScratch<T>* scratch = space.ReachScratch;
        FlowBound<T>* lower = LowerBound(step, reach: 0);
        Reach* reach = space.Reaches;
        for (Reach* end = reach + space.ReachCount; reach < end; reach++, scratch++, lower++)
        {
            T rhs = reach->IsControlled ? lower->Inequality.CorrectorRhs(iteration) : 0.0;
            if (reach->HasUpperBound)
            {
                rhs -= UpperBoundOf(lower)->Inequality.CorrectorRhs(iteration);
            }

            scratch->FlowRhs = rhs;
        }
    }

    /// <summary>Adds the reaches' right-hand sides to those of the decisions, by the chain rule.</summary>
    [MethodImpl(Jit.Loop)]
    public void CarryRhsToDecisions(int step)
    {
        space.AssertFront(step);
        nint stride = space.Stride;
        T* rhs = space.Rhs + step * stride;
        Decision<T>* decisions = space.Decisions + step * stride;
        Box* boxes = space.Boxes + step * stride;
        ReachScratch<T>* scratches = space.ReachScratch;
        ReachScratch<T>* scratch = scratches + space.ReachCount - 1;
        Reach* first = space.Reaches;
        for (Reach* reach = first + space.ReachCount - 1; reach >= first; reach--, scratch--)
        {
            // A decision moves the flow of every reach below it, so the right-hand sides are summed going upstream.
            T flowRhs = scratch->FlowRhs + scratches[reach->Below].FlowRhs;
            scratch->FlowRhs = flowRhs;
            if (reach->LakePlace >= 0)
            {
                nint opening = reach->LakePlace;
                nint closing = opening + stride;
                T levelRhs = scratch->LevelRhs;
                rhs[opening] += T.MulAdd(boxes[opening].FlowAsOpening, flowRhs, decisions[opening].Slope * levelRhs);
                rhs[closing] += T.MulAdd(boxes[closing].FlowAsClosing, flowRhs, decisions[closing].Slope * levelRhs);
            }

            if (reach->WithdrawalPlace >= 0)
            {
                rhs[reach->WithdrawalPlace] += decisions[reach->WithdrawalPlace].Slope * flowRhs;
            }
        }
    }

    /// <summary>Finds how the step changes each reach's flow and level, and recovers its bounds' steps.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        space.AssertFront(step);
        nint stride = space.Stride;
        Iteration<T>* iteration = space.Iteration;
        T* change = space.Rhs + step * stride;
        Decision<T>* decisions = space.Decisions + step * stride;
        Box* boxes = space.Boxes + step * stride;
        RatioTest<T> ratioTest = iteration->RatioTest;
        ReachScratch<T>* scratches = space.ReachScratch;
        ReachScratch<T>* scratch = scratches;
        FlowBound<T>* lower = LowerBound(step, reach: 0);
        Reach* reach = space.Reaches;
        for (Reach* end = reach + space.ReachCount; reach < end; reach++, scratch++, lower++)
        {
            T flowChange = reach->IsFed ? scratch->Flow : 0.0;
            if (reach->LakePlace >= 0)
            {
                nint opening = reach->LakePlace;
                nint closing = opening + stride;
                T flowByClosing = boxes[closing].FlowAsClosing * change[closing];
                flowChange += T.MulAdd(boxes[opening].FlowAsOpening, change[opening], flowByClosing);
                T levelByClosing = decisions[closing].Slope * change[closing];
                scratch->Level = T.MulAdd(decisions[opening].Slope, change[opening], levelByClosing);
            }

            if (reach->WithdrawalPlace >= 0)
            {
                nint withdrawal = reach->WithdrawalPlace;
                flowChange = T.MulAdd(decisions[withdrawal].Slope, change[withdrawal], flowChange);
            }

            if (reach->HasSideFlows)
            {
                flowChange += scratch->ByEvaporation + scratch->ByReturns;
            }

            if (reach->IsControlled)
            {
                lower->Inequality.RecoverStep<TPass>(iteration, flowChange, ref ratioTest);
                if (reach->HasUpperBound)
                {
                    UpperBoundOf(lower)->Inequality.RecoverStep<TPass>(iteration, -flowChange, ref ratioTest);
                }
            }

            scratch->Flow = flowChange;
            PassDown(reach, scratches, flowChange);
        }

        iteration->RatioTest = ratioTest;
    }

    /// <summary>Adds a flow to the reach below. The first to arrive overwrites, which saves clearing it.</summary>
    [MethodImpl(Jit.Inline)]
    private static void PassDown(Reach* reach, ReachScratch<T>* scratches, T flow)
    {
        T* below = &scratches[reach->Below].Flow;
        *below = reach->JoinsAnother ? *below + flow : flow;
    }
}
