using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The returns of the withdrawals that are decisions. Such a decision moves two flows: it lowers that of its own reach,
/// and raises that of the reach to which a share returns. The Newton matrix sees each return as a place of its own,
/// after those of the front.
/// </summary>
internal sealed unsafe class ReturnFlows<T>(Workspace<T> space, WaterBalance balance)
    where T : unmanaged, ILanes<T>
{
    private readonly ReturnFlow[] returns = space.Layout.Returns;

    /// <summary>Gives each reach what returns to it.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Clear();
        Decision<T>* decisions = space.Decisions + step * space.Stride;
        FrontScratch<T>* scratch = space.FrontScratch + space.Layout.FrontSize;
        foreach (ReturnFlow flow in returns)
        {
            scratch->FlowSlope = SlopeOf(step, flow);
            space.ReachScratch[flow.Reach].ByReturns += scratch->FlowSlope * decisions[flow.Place].Value;
            scratch++;
        }
    }

    /// <summary>Adds to the withdrawals' right-hand sides, once the reaches' have been summed going upstream.</summary>
    [MethodImpl(Jit.Loop)]
    public void CarryRhsToDecisions(int step)
    {
        foreach (ReturnFlow flow in returns)
        {
            space.RhsAt(step, flow.Place) += SlopeOf(step, flow) * space.ReachScratch[flow.Reach].FlowRhs;
        }
    }

    /// <summary>Finds how the step changes what returns to each reach.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep(int step)
    {
        Clear();
        foreach (ReturnFlow flow in returns)
        {
            space.ReachScratch[flow.Reach].ByReturns += SlopeOf(step, flow) * space.RhsAt(step, flow.Place);
        }
    }

    /// <summary>
    /// Adds the returns of a schedule's withdrawals to its flows, which are by reach and then by month.
    /// </summary>
    public void Add(double[] withdrawalsM3s, double[] reachFlows)
    {
        foreach (ReturnFlow flow in returns)
        {
            int plant = space.Layout.PlantOf[flow.Place];
            for (int step = 0; step < space.Steps; step++)
            {
                reachFlows[flow.Reach * space.Steps + step] +=
                    flow.Share * withdrawalsM3s[step * balance.Plants + plant];
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private T SlopeOf(int step, ReturnFlow flow)
    {
        space.AssertFront(step);
        return space.Decisions[step * space.Stride + flow.Place].Slope * -flow.Share;
    }

    [MethodImpl(Jit.Inline)]
    private void Clear()
    {
        foreach (ReturnFlow flow in returns)
        {
            space.ReachScratch[flow.Reach].ByReturns = 0.0;
        }
    }
}
