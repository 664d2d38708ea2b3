using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>A bound on the part of a reach's outflow that the decisions make.</summary>
internal struct FlowBound<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> Inequality;
    public T Limit;
}

/// <summary>Carries the decisions down the river into flows and levels, bounds the flows, and carries gradients back up.</summary>
internal sealed unsafe class Outflows<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly FlowBound<T>* floors;
    private readonly FlowBound<T>* ceilings;

    public Outflows(Workspace<T> space)
    {
        this.space = space;
        Reach[] reaches = space.Layout.Reaches;
        floors = space.Arena.Take<FlowBound<T>>(space.Steps * reaches.Length);
        ceilings = space.Arena.Take<FlowBound<T>>(
            reaches.Any(reach => reach.HasCeiling) ? space.Steps * reaches.Length : 0
        );
        Inequalities =
            space.Steps
            * reaches.Sum(reach =>
                !reach.IsControlled ? 0
                : reach.HasCeiling ? 2
                : 1
            );
    }

    public int Inequalities { get; }

    public FlowBound<T>* Floor(int t, int reach) => floors + t * space.ReachCount + reach;

    public FlowBound<T>* Ceiling(int t, int reach) => ceilings + t * space.ReachCount + reach;

    [MethodImpl(Jit.Loop)]
    public void Linearize(int t)
    {
        Pace<T>* pace = space.Pace;
        nint stride = space.Stride;
        FrontMonth<T>* front = space.Front;
        Decision<T>* decisions = space.Decisions + t * stride;
        (T gap, T infeasibility) = (pace->Gap, pace->Infeasibility);
        ReachMonth<T>* months = space.Month;
        ReachMonth<T>* month = months;
        FlowBound<T>* floor = Floor(t, 0);
        for (Reach* reach = space.Reaches, end = reach + space.ReachCount; reach < end; reach++, month++, floor++)
        {
            T flow = reach->IsFed ? month->Flow : 0.0;
            if (reach->Lake >= 0)
            {
                (nint opening, nint closing) = (reach->Lake, reach->Lake + stride);
                flow += T.MulAdd(
                    front[opening].OnFlow,
                    decisions[opening].Value,
                    front[closing].OnFlow * decisions[closing].Value
                );
                month->Level = (front[opening].Level + front[closing].Level) * 0.5;
            }

            if (reach->Withdrawal >= 0)
            {
                flow = T.MulAdd(front[reach->Withdrawal].OnFlow, decisions[reach->Withdrawal].Value, flow);
            }

            (T weight, T pull) = (0.0, 0.0);
            if (reach->IsControlled)
            {
                floor->Inequality.Linearize(
                    pace,
                    flow - floor->Limit,
                    month->StartSlack,
                    ref gap,
                    out weight,
                    out pull
                );
                infeasibility = T.Max(infeasibility, floor->Limit - flow + floor->Inequality.Slack);
                if (reach->HasCeiling)
                {
                    FlowBound<T>* ceiling = ceilings + (floor - floors);
                    ceiling->Inequality.Linearize(
                        pace,
                        ceiling->Limit - flow,
                        month->StartSlack,
                        ref gap,
                        out T ceilingWeight,
                        out T ceilingPull
                    );
                    infeasibility = T.Max(infeasibility, flow - ceiling->Limit + ceiling->Inequality.Slack);
                    (weight, pull) = (weight + ceilingWeight, pull - ceilingPull);
                }
            }

            PassDown(reach, months, flow);
            (month->Flow, month->ByFlow, month->FlowFlow) = (flow, pull, weight);
        }

        (pace->Gap, pace->Infeasibility) = (gap, infeasibility);
    }

    [MethodImpl(Jit.Loop)]
    public void Correct(int t)
    {
        Pace<T>* pace = space.Pace;
        ReachMonth<T>* month = space.Month;
        FlowBound<T>* floor = Floor(t, 0);
        for (Reach* reach = space.Reaches, end = reach + space.ReachCount; reach < end; reach++, month++, floor++)
        {
            T pull = reach->IsControlled ? floor->Inequality.CorrectorPull(pace) : 0.0;
            month->ByFlow = reach->HasCeiling ? pull - ceilings[floor - floors].Inequality.CorrectorPull(pace) : pull;
        }
    }

    /// <summary>Adds the reaches' gradients to the right-hand side. A decision moves the flow of every reach below it.</summary>
    [MethodImpl(Jit.Loop)]
    public void Gather(int t)
    {
        nint stride = space.Stride;
        T* rightSide = space.Step + t * stride;
        Decision<T>* decisions = space.Decisions + t * stride;
        Box* boxes = space.Boxes + t * stride;
        ReachMonth<T>* months = space.Month;
        ReachMonth<T>* month = months + space.ReachCount - 1;
        for (Reach* first = space.Reaches, reach = first + space.ReachCount - 1; reach >= first; reach--, month--)
        {
            T byFlow = month->ByFlow += months[reach->Below].ByFlow;
            if (reach->Lake >= 0)
            {
                (nint opening, nint closing) = (reach->Lake, reach->Lake + stride);
                rightSide[opening] += T.MulAdd(
                    boxes[opening].AsOpening,
                    byFlow,
                    decisions[opening].Slope * month->ByLevel
                );
                rightSide[closing] += T.MulAdd(
                    boxes[closing].AsClosing,
                    byFlow,
                    decisions[closing].Slope * month->ByLevel
                );
            }

            if (reach->Withdrawal >= 0)
            {
                rightSide[reach->Withdrawal] += decisions[reach->Withdrawal].Slope * byFlow;
            }
        }
    }

    /// <summary>Finds how the step changes each reach's flow and level.</summary>
    [MethodImpl(Jit.Loop)]
    public void Respond<TPass>(int t)
        where TPass : struct, IPass
    {
        nint stride = space.Stride;
        Pace<T>* pace = space.Pace;
        T* step = space.Step + t * stride;
        Decision<T>* decisions = space.Decisions + t * stride;
        Box* boxes = space.Boxes + t * stride;
        Room<T> room = pace->Room;
        ReachMonth<T>* months = space.Month;
        ReachMonth<T>* month = months;
        FlowBound<T>* floor = Floor(t, 0);
        for (Reach* reach = space.Reaches, end = reach + space.ReachCount; reach < end; reach++, month++, floor++)
        {
            T flow = reach->IsFed ? month->Flow : 0.0;
            if (reach->Lake >= 0)
            {
                (nint opening, nint closing) = (reach->Lake, reach->Lake + stride);
                flow += T.MulAdd(boxes[opening].AsOpening, step[opening], boxes[closing].AsClosing * step[closing]);
                month->Level = T.MulAdd(
                    decisions[opening].Slope,
                    step[opening],
                    decisions[closing].Slope * step[closing]
                );
            }

            if (reach->Withdrawal >= 0)
            {
                flow = T.MulAdd(decisions[reach->Withdrawal].Slope, step[reach->Withdrawal], flow);
            }

            if (reach->IsControlled)
            {
                floor->Inequality.Respond<TPass>(pace, flow, ref room);
                if (reach->HasCeiling)
                {
                    ceilings[floor - floors].Inequality.Respond<TPass>(pace, -flow, ref room);
                }
            }

            month->Flow = flow;
            PassDown(reach, months, flow);
        }

        pace->Room = room;
    }

    [MethodImpl(Jit.Inline)]
    private static void PassDown(Reach* reach, ReachMonth<T>* months, T flow)
    {
        T* below = &months[reach->Below].Flow;
        *below = reach->JoinsAnother ? *below + flow : flow;
    }
}
