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
    private readonly Lazy<Variant> withDemandsMet = new(() => WithDemandsMet(balance.Horizon));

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

            if (!work.IsRungProved && balance.Horizon.Yields.Contains(true))
            {
                hasRung |= TryImproveByMeetingDemands(work);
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

    private static Variant WithDemandsMet(Horizon horizon) =>
        new(
            horizon.System with
            {
                Costs = [],
            },
            horizon.Formulation with
            {
                Weighting = false,
                Prices = null,
                PricedShortages = false,
            }
        );

    /// <summary>
    /// A search starts with every demand that may yield cut to nothing, which is the wrong end where outlets cannot
    /// pass the river. A schedule that meets the demands serves as well.
    /// </summary>
    private bool TryImproveByMeetingDemands(Case work)
    {
        if (withDemandsMet.Value.FirstRung(work) is not (int found, double[] closingHm3))
        {
            return false;
        }

        // Under priced shortages the only rung asks for nothing.
        int rung = balance.Horizon.Formulation.PricedShortages ? 0 : found;
        if (rung >= work.Rung)
        {
            return false;
        }

        work.Rung = rung;
        work.IsRungProved = rung == 0;
        closingHm3.CopyTo(work.FeasibleHm3, 0);
        return true;
    }
}
