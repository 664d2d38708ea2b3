using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A constraint g(x) ≥ 0 with its slack s and dual z. Steps are kept relative, u = Δs/s and v = Δz/z, so that the
/// linearized complementarity reads 1 + u + v = target/(s·z). One division an iteration, 1/(s·z), then serves every
/// stage, and the way to the boundary is simply the most negative u or v.
/// </summary>
internal sealed class Inequality
{
    private readonly Iteration iteration;
    private readonly Variable startProduct;
    private readonly Variable slack;
    private readonly Variable dual;

    /// <summary>This is u: first with the decisions fixed, then the predictor's, and then the whole step's.</summary>
    private readonly Variable slackStep;

    /// <summary>
    /// This is 1/(s·z) from <see cref="TakeStep"/> until the corrector's <see cref="RecoverStep"/>, and v from then on.
    /// Sharing the variable keeps the state a fifth smaller.
    /// </summary>
    private readonly Variable inverseProductOrDualStep;

    /// <summary>Whether the slack moves at all with the decisions fixed. If not, that u is never stored.</summary>
    private bool movesAlone;

    public Inequality(Workspace space)
    {
        iteration = space.Iteration;
        startProduct = space.Inputs.StartProduct;
        slack = space.Tape.Monthly();
        dual = space.Tape.Monthly();
        slackStep = space.Tape.Monthly();
        inverseProductOrDualStep = space.Tape.Monthly();
        space.Inequalities.Add(this);
    }

    public Variable[] Variables => [slack, dual, slackStep, inverseProductOrDualStep];

    public Real Slack => slack.Value;

    public Real Dual => dual.Value;

    /// <summary>This is 1/s. Like the next two, it is valid until the corrector's step.</summary>
    public Real InverseSlack => Dual * inverseProductOrDualStep.Value;

    public Real InverseDual => Slack * inverseProductOrDualStep.Value;

    /// <summary>The constraint's weight in the Newton matrix, z/s.</summary>
    public Real Weight => Dual * InverseSlack;

    /// <summary>The slack after the last iteration's step.</summary>
    public Real SlackAfterStep => Slack + Slack * iteration.PrimalStepLength.Value * slackStep.Value;

    public Real DualAfterStep => Dual + Dual * iteration.DualStepLength.Value * inverseProductOrDualStep.Value;

    /// <summary>
    /// Mehrotra's target divided by s·z: the centring target, less the predictor's second-order error u·v = −u(1 + u).
    /// </summary>
    public Real RelativeTarget
    {
        get
        {
            Real error = slackStep.Value + slackStep.Value * slackStep.Value;
            Real centring = iteration.CentringTarget.Value * inverseProductOrDualStep.Value;
            return centring + error * iteration.SecondOrderWeight.Value;
        }
    }

    /// <summary>The factor of ∇g in the corrector's right-hand side, which is the target over s.</summary>
    public Real CorrectorRhs => Dual * RelativeTarget;

    /// <summary>Takes the last step, or starts with this slack, and adds the product s·z to the gap.</summary>
    public void TakeStep(Real startSlack)
    {
        Real newSlack = iteration.IsFirst ? startSlack : SlackAfterStep;
        Real newDual = iteration.IsFirst ? startProduct.Value / startSlack : DualAfterStep;
        Real product = newSlack * newDual;
        slack.Value = newSlack;
        dual.Value = newDual;
        inverseProductOrDualStep.Value = 1 / product;
        iteration.Gap.Value += product;
    }

    /// <summary>Sets the u that the predictor would give with the decisions fixed.</summary>
    public void SetSlackStep(Real relativeStep)
    {
        // The first iteration has no residual in some bounds, but shares its later sweeps with the other iterations.
        movesAlone |= !relativeStep.Is(0);
        if (movesAlone)
        {
            slackStep.Value = relativeStep;
        }
    }

    /// <summary>
    /// Recovers the steps of the slack and the dual from the change that a solve makes in g, and enters them in the
    /// ratio test.
    /// </summary>
    public void RecoverStep(Pass pass, Real change)
    {
        Real stepSoFar = pass == Pass.Corrector || movesAlone ? slackStep.Value : 0;
        Real step = stepSoFar + change * InverseSlack;
        if (pass == Pass.Corrector)
        {
            Real overshoot = step - RelativeTarget;
            iteration.RatioTest.Enter(step, overshoot);
            inverseProductOrDualStep.Value = -1 - overshoot;
        }
        else
        {
            // The predictor's target is zero. Its v is not stored, because the corrector still needs 1/(s·z).
            iteration.RatioTest.Enter(step, overshoot: step);
            iteration.RatioTest.EnterMoments(Slack * Dual, step);
        }

        slackStep.Value = step;
    }
}
