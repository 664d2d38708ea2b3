using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>Which of an iteration's two solves a sweep belongs to.</summary>
internal enum Pass
{
    /// <summary>The first solve, for the affine step that aims every product s·z at zero.</summary>
    Predictor,

    /// <summary>The second solve, for what centring and the second-order correction add to that step.</summary>
    Corrector,
}

/// <summary>The numbers of one iteration that all the constraints of a lane share.</summary>
internal sealed class Iteration(Tape tape)
{
    /// <summary>Whether the sweep being recorded starts a case, and so has no step to take.</summary>
    public bool IsFirst { get; set; }

    /// <summary>The length of the step in the decisions and slacks. The next iteration takes that step.</summary>
    public Variable PrimalStepLength { get; } = tape.Shared();

    /// <summary>The same for the duals.</summary>
    public Variable DualStepLength { get; } = tape.Shared();

    /// <summary>The product s·z that the corrector aims at, σμ.</summary>
    public Variable CentringTarget { get; } = tape.Shared();

    /// <summary>The share of the predictor's second-order error that the corrector removes.</summary>
    public Variable SecondOrderWeight { get; } = tape.Shared();

    /// <summary>The duality gap, which is the sum of s·z.</summary>
    public Variable Gap { get; } = tape.Shared();

    /// <summary>An estimate of the gap after the step.</summary>
    public Variable NextGap { get; } = tape.Shared();

    /// <summary>The predictor's rᵀ(L·|D|·Lᵀ)⁻¹r, which measures what a step could still gain.</summary>
    public Variable SquaredDecrement { get; } = tape.Shared();

    /// <summary>The most by which the slack of an outflow bound overstates the distance to that bound.</summary>
    public Variable PrimalResidualM3s { get; } = tape.Shared();

    /// <summary>The size of the penalties at this iterate.</summary>
    public Variable PenaltySize { get; } = tape.Shared();

    /// <summary>
    /// The largest factor by which elimination has shrunk a pivot, which is how many digits it has lost.
    /// </summary>
    public Variable Cancellation { get; } = tape.Shared();

    public RatioTest RatioTest { get; } = new(tape);

    public void NoteResidual(Real residualM3s) =>
        PrimalResidualM3s.Value = Real.Max(PrimalResidualM3s.Value, residualM3s);
}

/// <summary>
/// How far a step can go before a slack or a dual reaches zero, and what it does to the gap. It is gathered over all
/// the constraints, from their relative steps u = Δs/s and v = Δz/z.
/// </summary>
internal sealed class RatioTest(Tape tape)
{
    /// <summary>The most negative u.</summary>
    private readonly Variable minSlackStep = tape.Shared();

    /// <summary>The largest value of −1 − v, by which u overshoots its target. It gives the most negative v.</summary>
    private readonly Variable maxOvershoot = tape.Shared();

    /// <summary>The predictor's sum of s·z·u.</summary>
    private readonly Variable firstMoment = tape.Shared();

    /// <summary>The predictor's sum of s·z·u².</summary>
    private readonly Variable secondMoment = tape.Shared();

    /// <summary>Begins as if every u and v were zero.</summary>
    public void Clear()
    {
        minSlackStep.Value = 0;
        maxOvershoot.Value = -1;
        firstMoment.Value = 0;
        secondMoment.Value = 0;
    }

    public void Enter(Real slackStep, Real overshoot)
    {
        minSlackStep.Value = Real.Min(minSlackStep.Value, slackStep);
        maxOvershoot.Value = Real.Max(maxOvershoot.Value, overshoot);
    }

    public void EnterMoments(Real product, Real slackStep)
    {
        Real weightedStep = product * slackStep;
        firstMoment.Value += weightedStep;
        secondMoment.Value += weightedStep * slackStep;
    }

    /// <summary>Finds the longest steps, up to 1, that go only this fraction of the way to zero.</summary>
    public (Real Primal, Real Dual) StepLengths(Real fractionToBoundary)
    {
        Real primal = fractionToBoundary / Real.Max(-minSlackStep.Value, fractionToBoundary);
        Real dual = fractionToBoundary / Real.Max(maxOvershoot.Value + 1, fractionToBoundary);
        return (primal, dual);
    }

    /// <summary>Expands the gap after the predictor's step, Σ s·z (1 + primal·u)(1 + dual·v) with v = −1 − u.</summary>
    public Real GapAfter(Real gap, Real primal, Real dual)
    {
        Real first = firstMoment.Value;
        return gap + primal * first - dual * (gap + first) - primal * dual * (first + secondMoment.Value);
    }
}
