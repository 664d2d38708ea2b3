using Google.OrTools.LinearSolver;
using static SfPlus.Optimizer.Problem.SlpSettings;

namespace SfPlus.Optimizer.Linear;

/// <summary>How far the next LP may move one decision from its present value.</summary>
internal sealed class TrustRadius
{
    private readonly Variable variable;
    private readonly int cell;
    private readonly double[] present;
    private readonly double[] trial;
    private readonly double low;
    private readonly double high;
    private double radius;
    private double lastAcceptedStep;

    /// <param name="variable">The decision, still with its own bounds.</param>
    /// <param name="cell">Its index in the two arrays.</param>
    /// <param name="present">The values of such decisions in the best schedule so far.</param>
    /// <param name="trial">Their values in the last LP's schedule.</param>
    public TrustRadius(Variable variable, int cell, double[] present, double[] trial)
    {
        this.variable = variable;
        this.cell = cell;
        this.present = present;
        this.trial = trial;
        low = variable.Lb();
        high = variable.Ub();
        radius = Range / RangePerFirstRadius;
    }

    /// <summary>Whether the decision can move at all.</summary>
    public bool IsFree => radius > 0;

    /// <summary>The length of the trial step, as a share of the decision's range.</summary>
    public double RelativeStep => Math.Abs(Step) / Range;

    private double Range => high - low;

    private double Step => trial[cell] - present[cell];

    /// <summary>Narrows the decision's bounds in the LP to the radius.</summary>
    public void Confine() =>
        variable.SetBounds(Math.Max(low, present[cell] - radius), Math.Min(high, present[cell] + radius));

    public void Shrink(double factor) => radius *= factor;

    public void Restart()
    {
        radius = Range / RangePerRestartRadius;
        lastAcceptedStep = 0;
    }

    /// <summary>Learns from a trial step.</summary>
    /// <param name="gainRatio">The true gain of the step, divided by the gain that the LP predicted.</param>
    /// <param name="longestStep">The largest <see cref="RelativeStep"/> of any decision.</param>
    public void Adapt(double gainRatio, double longestStep)
    {
        radius = Math.Max(radius * Growth(gainRatio), longestStep * Range / LongestStepPerMinRadius);
        if (gainRatio > 0)
        {
            lastAcceptedStep = Step;
        }
    }

    private double Growth(double gainRatio)
    {
        if (gainRatio <= 0)
        {
            return ShrinkAfterLoss;
        }

        bool reachedEdge = Math.Abs(Step) > EdgeShare * radius;
        bool turnedBack = Step * lastAcceptedStep < 0;
        if (reachedEdge && turnedBack)
        {
            return ShrinkAfterReversal;
        }

        return reachedEdge && gainRatio > GoodGainRatio ? GrowAfterGoodStep : 1;
    }
}
