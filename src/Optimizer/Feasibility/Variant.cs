using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Another program than the study's, whose first rung can be tried on the flows of the study's cases.
/// </summary>
internal sealed class Variant(WaterBalance balance)
{
    private readonly Ladder ladder = new(balance);
    private readonly Case copy = new(balance.Horizon);

    public Variant(ReservoirSystem system, Formulation formulation)
        : this(new WaterBalance(new Horizon(system, formulation))) { }

    /// <summary>Returns roughly the water that a case lacks for that rung, which is zero exactly if it holds.</summary>
    public double MissingHm3(Case work) => ladder.RoughShortage(CopyOf(work)).TotalHm3;

    /// <inheritdoc cref="FeasibilityLp.LargestShare"/>
    public double? LargestShare(Case work) =>
        FeasibilityLp.LargestShare(balance, CopyOf(work), [.. balance.Horizon.HighHm3]);

    private Case CopyOf(Case work)
    {
        copy.Copy(work);
        balance.TryFillSupply(copy);
        return copy;
    }
}
