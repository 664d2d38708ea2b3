using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A cost of c·g² wherever g is below zero. It is the soft constraint g + z/(2c) ≥ 0, which gives way in proportion to
/// its dual, so that the barrier smooths its corner as it does those of the bounds.
/// </summary>
internal sealed class SoftBound : IConstraint
{
    private readonly IGradient gradient;
    private readonly double sign;
    private readonly Inequality inequality;
    private readonly EnergyLink link;

    /// <summary>The factor of ∇g∇gᵀ in the Newton matrix.</summary>
    private readonly Variable weight;

    /// <param name="space">The program.</param>
    /// <param name="gradient">That of the quantity that is priced.</param>
    /// <param name="sign">The derivative of g by that quantity, which is 1 or −1.</param>
    /// <param name="isOnEnergy">Whether it is the system's energy.</param>
    public SoftBound(Workspace space, IGradient gradient, double sign, bool isOnEnergy)
    {
        this.gradient = gradient;
        this.sign = sign;
        inequality = new Inequality(space);
        weight = space.Tape.Monthly();
        link = new EnergyLink(space.Tape, isOnEnergy);
        space.Constraints.Add(this);
    }

    /// <summary>Takes the last step, and adds it to the Newton system. Returns how far it gives way.</summary>
    public Real Linearize(Month month, Real excess, Real costWeight, Real minStartSlack)
    {
        Real value = sign * excess;
        inequality.TakeStep(Real.Max(value, minStartSlack));

        // Three things give way to a rise in the dual, so their inverse weights add: the slack, the energies, and
        // the constraint itself.
        Real violationPerDual = 0.5 / costWeight;
        weight.Value = 1 / (inequality.Slack * inequality.InverseDual + link.ChangePerPrice(month) + violationPerDual);
        Real predictedDual = weight.Value * (inequality.Slack - value);
        inequality.SetSlackStep(-predictedDual * inequality.InverseDual);
        link.NotePredictedPrice(predictedDual);
        gradient.AddToRhs(month, sign * predictedDual);
        gradient.AddToMatrix(month, weight.Value);
        return inequality.Dual * violationPerDual;
    }

    public void AddCorrectorRhs(Month month) =>
        gradient.AddToRhs(month, sign * weight.Value * (Target - link.NoteCorrectorChange(month)));

    public void RecoverStep(Month month, Pass pass)
    {
        // The solve lowers the dual by this much, and complementarity then gives the slack's step.
        Real target = pass == Pass.Corrector ? Target : 0;
        Real change = sign * gradient.Change(month) + link.ChangeAtFixedDecisions(pass);
        Real dualDrop = weight.Value * (change - target);
        inequality.RecoverStep(pass, target + inequality.Slack * inequality.InverseDual * dualDrop);
        link.PassOnPrice(month, pass, dualDrop);
    }

    private Real Target => inequality.Slack * inequality.RelativeTarget;
}
