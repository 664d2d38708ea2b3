using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Takes groups of cases through the <see cref="InteriorPoint"/> method, in single and then in double precision.
/// </summary>
internal sealed class Kernel : IKernel
{
    private readonly Workspace space;
    private readonly InteriorPoint method;

    public Kernel(WaterBalance balance, Gains[] gains, Hardware hardware)
    {
        space = new Workspace(balance);
        method = new InteriorPoint(space, gains);
        var rule = new StoppingRule(space);
        InSingle = new Lockstep(
            space,
            method,
            new Machine(space.Tape, hardware, isSingle: true),
            rule.InSingle,
            Progress.SuspendedInSingle,
            MaxHalfIdleIterations
        );
        InDouble = new Lockstep(
            space,
            method,
            new Machine(space.Tape, hardware),
            rule.InDouble,
            Progress.SuspendedInDouble,
            method.HasLargeFront ? MaxHalfIdleIterationsOfLargeFront : MaxHalfIdleIterations
        );
    }

    public int Lanes => InDouble.Machine.Lanes;

    public Lockstep InSingle { get; }

    public Lockstep InDouble { get; }

    /// <summary>The arithmetic operations of one iteration in one lane. The benchmarks report it.</summary>
    public long OperationsPerIteration => method.NextIteration.Sum(space.Tape.OperationsOf);

    public void Compile()
    {
        InSingle.Machine.Compile([method.Prepare, .. method.FirstIteration, .. method.NextIteration]);
        InDouble.Machine.Compile([method.Prepare, .. method.NextIteration, method.Read]);
    }

    public void Approach(ReadOnlySpan<Case> cases, bool maySuspend)
    {
        InSingle.Begin(cases);
        InSingle.Iterate(cases, maySuspend);
    }

    public void Finish(ReadOnlySpan<Case> cases, int? firstApproached, bool maySuspend, Dispatch dispatch)
    {
        if (firstApproached is int firstLane)
        {
            InDouble.TakeOver(cases, InSingle.Machine, firstLane);
        }
        else
        {
            InDouble.Begin(cases);
        }

        do
        {
            InDouble.Iterate(cases, maySuspend);
            InDouble.Machine.Run(method.Read);
        } while (ResumeThoseOutOfBounds(cases));

        Outputs outputs = method.Outputs;
        dispatch.TakeFrom(InDouble.Machine, outputs.StorageHm3, outputs.OutflowM3s, outputs.IrrigationM3s);
    }

    public void ReadFlowPrices(int lane, double[] prices) =>
        InDouble.Machine.Take(method.Outputs.FlowPrices, lane, prices);

    public void ReadBoundPrices(int lane, double[] prices) =>
        InDouble.Machine.Take(method.Outputs.BoundPrices, lane, prices);

    /// <summary>
    /// A case whose outflows still pass a bound goes on, if it has anything to move. Returns whether any does.
    /// </summary>
    private bool ResumeThoseOutOfBounds(ReadOnlySpan<Case> cases)
    {
        bool isAnyResumed = false;
        for (int lane = 0; lane < cases.Length; lane++)
        {
            bool holdsBounds = InDouble.Machine[method.Outputs.MostExcessM3s, lane] <= MaxClippingM3s;
            if (cases[lane].Progress == Progress.Converged && !holdsBounds)
            {
                isAnyResumed = space.Inequalities.Count > 0;
                cases[lane].Progress = isAnyResumed ? Progress.Running : Progress.Stalled;
            }
        }

        return isAnyResumed;
    }
}
