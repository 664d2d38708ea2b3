using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>Another program than the study's, whose first rung can be tried on the flows of the study's cases.</summary>
internal sealed class Variant
{
    private readonly WaterBalance balance;
    private readonly Case copy;

    public Variant(ReservoirSystem system, Formulation formulation)
    {
        var horizon = new Horizon(system, formulation);
        balance = new WaterBalance(horizon);
        copy = new Case(horizon);
        Ladder = new Ladder(balance);
    }

    public Ladder Ladder { get; }

    /// <summary>Returns the same case as this program has it, on its first rung. The next call reuses it.</summary>
    public Case Of(Case work)
    {
        copy.Begin(work.Index, work.Point);
        work.NaturalM3s.CopyTo(copy.NaturalM3s, 0);
        balance.TryFillSupply(copy);
        if (work.HasUnmetEvaporation)
        {
            copy.Forgive(work.UnmetEvaporationHm3);
        }

        return copy;
    }
}
