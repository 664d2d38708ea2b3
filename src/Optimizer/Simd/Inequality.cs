using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A constraint g(x) ≥ 0 with its slack s and dual z. Steps are kept relative, u = Δs/s and v = Δz/z, so that the
/// linearized complementarity reads 1 + u + v = target/(s·z). One division an iteration, 1/(s·z), then serves every
/// stage, and the way to the boundary is simply the most negative u or v.
/// </summary>
internal unsafe struct Inequality<T>
    where T : unmanaged, ILanes<T>
{
    public T Slack;
    public T Dual;

    /// <summary>This is u: first with the decisions fixed, then the predictor's, and then the whole step's.</summary>
    public T SlackStep;

    /// <summary>
    /// This is 1/(s·z) from <see cref="Set"/> until the corrector's <see cref="RecoverStep"/>, and v from then on.
    /// Sharing the field keeps the state a fifth smaller.
    /// </summary>
    private T inverseProductOrDualStep;

    /// <summary>The constraint's weight in the Newton matrix, z/s. It is valid until the corrector's step.</summary>
    public readonly T Weight
    {
        [MethodImpl(Jit.Inline)]
        get => Dual * inverseProductOrDualStep * Dual;
    }

    /// <summary>This is 1/z. It is valid as long as <see cref="Weight"/> is.</summary>
    public readonly T InverseDual
    {
        [MethodImpl(Jit.Inline)]
        get => Slack * inverseProductOrDualStep;
    }

    /// <summary>The same for 1/s.</summary>
    public readonly T InverseSlack
    {
        [MethodImpl(Jit.Inline)]
        get => Dual * inverseProductOrDualStep;
    }

    /// <summary>Gives the slack and dual after the last iteration's step.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void AfterStep(Iteration<T>* iteration, out T slack, out T dual)
    {
        slack = T.MulAdd(Slack * iteration->PrimalStepLength, SlackStep, Slack);
        dual = T.MulAdd(Dual * iteration->DualStepLength, inverseProductOrDualStep, Dual);
    }

    /// <summary>Returns one lane's dual after a step of this length.</summary>
    [MethodImpl(Jit.Inline)]
    public double DualAfterStep(int lane, double stepLength)
    {
        // An idle lane goes on iterating, on numbers that mean nothing, so this is checked only where a case is read.
        Debug.Assert(!(Lane.Of(ref Slack, lane) < 0 || Lane.Of(ref Dual, lane) < 0), "A step crossed the boundary.");
        return Lane.Of(ref Dual, lane) * (1 + stepLength * Lane.Of(ref inverseProductOrDualStep, lane));
    }

    /// <summary>Stores the new slack and dual, adds their product to the gap, and returns 1/s.</summary>
    [MethodImpl(Jit.Inline)]
    public T Set(T slack, T dual, ref T gap)
    {
        T product = slack * dual;
        T inverseProduct = 1.0 / product;
        Slack = slack;
        Dual = dual;
        inverseProductOrDualStep = inverseProduct;
        gap += product;
        return dual * inverseProduct;
    }

    /// <summary>Takes the last step, and linearizes a constraint that depends on the decisions alone.</summary>
    /// <param name="iteration">The iteration at hand.</param>
    /// <param name="value">The value of g at the new decisions.</param>
    /// <param name="minStartSlack">A starting lane's slack is g, or this if it is more.</param>
    /// <param name="gap">The sum of s·z so far.</param>
    /// <param name="weight">The factor of ∇g∇gᵀ in the Newton matrix, z/s.</param>
    /// <param name="rhs">The factor of ∇g in the predictor's right-hand side, (z/s)(s − g).</param>
    [MethodImpl(Jit.Inline)]
    public void Linearize(Iteration<T>* iteration, T value, T minStartSlack, ref T gap, out T weight, out T rhs)
    {
        AfterStep(iteration, out T slack, out T dual);
        if (iteration->AnyLaneStarts)
        {
            iteration->Start(T.Max(value, minStartSlack), ref slack, ref dual);
        }

        T inverseSlack = Set(slack, dual, ref gap);
        weight = dual * inverseSlack;
        rhs = weight * (slack - value);
        SlackStep = (value - slack) * inverseSlack;
    }

    /// <summary>
    /// Returns Mehrotra's target divided by s·z: the centring target, less the predictor's second-order error
    /// u·v = −u(1 + u).
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public readonly T RelativeTarget(Iteration<T>* iteration) =>
        T.MulAdd(
            T.MulAdd(SlackStep, SlackStep, SlackStep),
            iteration->SecondOrderWeight,
            iteration->CentringTarget * inverseProductOrDualStep
        );

    /// <summary>Returns the factor of ∇g in the corrector's right-hand side, which is the target over s.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T CorrectorRhs(Iteration<T>* iteration) => Dual * RelativeTarget(iteration);

    /// <summary>
    /// Recovers the steps of the slack and the dual from the change that a solve makes in g, and enters them in the
    /// ratio test.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void RecoverStep<TPass>(Iteration<T>* iteration, T change, ref RatioTest<T> ratioTest)
        where TPass : struct, IPass
    {
        T slackStep = T.MulAdd(change, InverseSlack, SlackStep);
        ratioTest.MinSlackStep = T.Min(ratioTest.MinSlackStep, slackStep);
        if (TPass.IsCorrector)
        {
            T overshoot = slackStep - RelativeTarget(iteration);
            ratioTest.MaxOvershoot = T.Max(ratioTest.MaxOvershoot, overshoot);
            inverseProductOrDualStep = -1.0 - overshoot;
        }
        else
        {
            // The predictor's target is zero. Its v is not stored, because the corrector still needs 1/(s·z).
            T weightedStep = Slack * Dual * slackStep;
            ratioTest.MaxOvershoot = T.Max(ratioTest.MaxOvershoot, slackStep);
            ratioTest.FirstMoment += weightedStep;
            ratioTest.SecondMoment = T.MulAdd(weightedStep, slackStep, ratioTest.SecondMoment);
        }

        SlackStep = slackStep;
    }
}
