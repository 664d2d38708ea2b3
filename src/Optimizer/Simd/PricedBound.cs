using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A requirement g ≥ 0 that may fall short at a price. It has a surplus and a shortfall, both positive, whose
/// difference is g. Their duals add up to the price, so this is a bound whose dual cannot rise above the price. Like an
/// energy, the pair belongs to one month and is eliminated in closed form.
/// </summary>
internal sealed class PricedBound : IConstraint
{
    private readonly Variable startProduct;
    private readonly IGradient gradient;
    private readonly Inequality shortfall;

    /// <summary>The factor of ∇g∇gᵀ in the Newton matrix.</summary>
    private readonly Variable weight;

    /// <summary>If it is a bound on the system's energy, how that and the energies act on each other.</summary>
    private readonly EnergyLink link;

    public PricedBound(Workspace space, IGradient gradient, bool isOnEnergy = false)
    {
        this.gradient = gradient;
        startProduct = space.Inputs.StartProduct;
        Surplus = new Inequality(space);
        shortfall = new Inequality(space);
        weight = space.Tape.Monthly();
        link = new EnergyLink(space.Tape, isOnEnergy);
        space.Constraints.Add(this);
    }

    public Inequality Surplus { get; }

    /// <summary>Takes the last step, and adds it to the Newton system. Returns by how much the slacks miss g.</summary>
    /// <param name="month">The month at hand.</param>
    /// <param name="value">The value of g at the new decisions.</param>
    /// <param name="price">What a unit of shortfall costs.</param>
    /// <param name="minStartSlack">What a hard bound's slack would start at, if g is less.</param>
    public Real Linearize(Month month, Real value, Real price, Real minStartSlack)
    {
        // The surplus starts like a hard bound's slack, unless its dual would then be over half the price.
        Real leastSurplus = Real.Max(minStartSlack, 2 * startProduct.Value / price);
        Surplus.TakeStep(Real.Max(value, leastSurplus));
        shortfall.TakeStep(startProduct.Value / (price - Surplus.Dual));

        // Both slacks give way to a rise in the surplus's dual, so their inverse weights s/z add.
        Real changePerPrice = link.ChangePerPrice(month);
        Real shortfallGive = Give(shortfall);
        weight.Value = 1 / (Give(Surplus) + shortfallGive + changePerPrice);

        // With the decisions fixed, the predictor lowers that dual by this much, and raises the other. It also makes up
        // what rounding in single precision has taken from their sum.
        Real lostPrice = price - Surplus.Dual - shortfall.Dual;
        Real dualDrop = weight.Value * (value + changePerPrice * Surplus.Dual - shortfallGive * lostPrice);
        Surplus.SetSlackStep(dualDrop * Surplus.InverseDual - 1);
        shortfall.SetSlackStep(-1 - (dualDrop + lostPrice) * shortfall.InverseDual);

        Real predictedDual = Surplus.Dual - dualDrop;
        link.NotePredictedPrice(predictedDual);
        gradient.AddToRhs(month, predictedDual);
        gradient.AddToMatrix(month, weight.Value);
        return Real.Abs(Surplus.Slack - shortfall.Slack - value);
    }

    public void AddCorrectorRhs(Month month)
    {
        Real targetChange = Target(Surplus) - Target(shortfall);
        gradient.AddToRhs(month, weight.Value * (targetChange - link.NoteCorrectorChange(month)));
    }

    public void RecoverStep(Month month, Pass pass)
    {
        // The corrector moves each slack towards its own target. What the quantity's change leaves over is shared.
        Real surplusChange = pass == Pass.Corrector ? Target(Surplus) : 0;
        Real shortfallChange = pass == Pass.Corrector ? Target(shortfall) : 0;
        Real change = gradient.Change(month) + link.ChangeAtFixedDecisions(pass);
        Real dualDrop = weight.Value * (change - (surplusChange - shortfallChange));
        Surplus.RecoverStep(pass, surplusChange + Give(Surplus) * dualDrop);
        shortfall.RecoverStep(pass, shortfallChange - Give(shortfall) * dualDrop);
        link.PassOnPrice(month, pass, dualDrop);
    }

    private static Real Give(Inequality side) => side.Slack * side.InverseDual;

    private static Real Target(Inequality side) => side.Slack * side.RelativeTarget;
}
