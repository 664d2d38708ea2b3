using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// All that is settled about a case before a solver sees it: its supply, its rung, and why it is short.
/// </summary>
internal sealed class Screening(WaterBalance balance)
{
    private readonly CauseFinder causeFinder = new(balance.Horizon);
    private readonly Lazy<DryLakes> dryLakes = new(() => new DryLakes(balance.Horizon));

    public Ladder Ladder { get; } = new(balance);

    /// <summary>Returns how the case ends if it cannot be solved, and null if it can.</summary>
    public CaseStatus? Screen(Case work)
    {
        if (!balance.TryFillSupply(work))
        {
            return CaseStatus.Failed;
        }

        try
        {
            // A case that seems infeasible may only owe evaporation from lakes that have no water.
            bool hasRung = Ladder.TryFindRung(work);
            if (!hasRung && dryLakes.Value.TryForgive(work))
            {
                balance.TryFillSupply(work);
                hasRung = Ladder.TryFindRung(work);
            }

            causeFinder.Survey(work);
            return hasRung ? null : CaseStatus.Infeasible;
        }
        catch (SolverException)
        {
            return CaseStatus.Failed;
        }
    }

    /// <inheritdoc cref="FeasibilityLp.LargestShare"/>
    public double? LargestShareOfFirstRung(Case work) =>
        Screen(work) == CaseStatus.Failed ? null : causeFinder.AsStated.LargestShare(work);
}
