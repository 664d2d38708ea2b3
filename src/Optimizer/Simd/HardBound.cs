using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>A constraint g ≥ 0 that depends on the decisions alone, and must hold.</summary>
internal sealed class HardBound : IConstraint
{
    private readonly IGradient gradient;

    public HardBound(Workspace space, IGradient gradient)
    {
        this.gradient = gradient;
        Inequality = new Inequality(space);
        space.Constraints.Add(this);
    }

    public Inequality Inequality { get; }

    /// <summary>
    /// Adds it to the Newton system, once its step is taken. Returns by how much its slack overstates g.
    /// </summary>
    public Real Linearize(Month month, Real value)
    {
        Real residual = Inequality.Slack - value;
        Inequality.SetSlackStep((value - Inequality.Slack) * Inequality.InverseSlack);
        gradient.AddToRhs(month, Inequality.Weight * residual);
        gradient.AddToMatrix(month, Inequality.Weight);
        return residual;
    }

    public void AddCorrectorRhs(Month month) => gradient.AddToRhs(month, Inequality.CorrectorRhs);

    public void RecoverStep(Month month, Pass pass) => Inequality.RecoverStep(pass, gradient.Change(month));
}
