using System.Runtime.InteropServices;
using SfPlus.Optimizer.Linear;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// All that is settled about a case before a solver sees it: its supply, its rung, and why it is short.
/// </summary>
internal sealed class Screening(WaterBalance balance, Hardware hardware)
{
    private readonly CauseFinder causeFinder = new(balance.Horizon, hardware);
    private readonly Lazy<DryLakes> dryLakes = new(() => new DryLakes(balance.Horizon, hardware));
    private readonly Lazy<Variant> withDemandsMet = new(() => WithDemandsMet(balance.Horizon, hardware));

    /// <summary>The cases at hand whose flows are all finite.</summary>
    private readonly List<Case> sound = [];

    public Ladder Ladder { get; } = new(balance, hardware);

    /// <summary>The most cases that it takes at once.</summary>
    public int Lanes => Ladder.Lanes;

    /// <summary>Screens some cases, and gives those that cannot be solved their <see cref="Case.Ending"/>.</summary>
    public void Screen(ReadOnlySpan<Case> cases)
    {
        sound.Clear();
        foreach (Case work in cases)
        {
            work.Ending = CaseStatus.Failed;
            if (balance.TryFillSupply(work))
            {
                sound.Add(work);
            }
        }

        // If GLOP gives up on one case, the others are screened again without it.
        if (sound.Count > 0 && !TryScreen(CollectionsMarshal.AsSpan(sound)) && sound.Count > 1)
        {
            sound.ForEach(work => TryScreen([work]));
        }
    }

    /// <inheritdoc cref="FeasibilityLp.LargestShare"/>
    public double? LargestShareOfFirstRung(Case work)
    {
        Screen([work]);
        return work.Ending == CaseStatus.Failed ? null : causeFinder.AsStated.LargestShare(work);
    }

    private static Variant WithDemandsMet(Horizon horizon, Hardware hardware) =>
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
            },
            hardware
        );

    private bool TryScreen(ReadOnlySpan<Case> cases)
    {
        try
        {
            Ladder.FindRungs(cases);
            foreach (Case work in cases)
            {
                LookAgain(work);
            }

            causeFinder.Survey(cases);
        }
        catch (SolverException)
        {
            return false;
        }

        foreach (Case work in cases)
        {
            work.Ending = HasRung(work) ? null : CaseStatus.Infeasible;
        }

        return true;
    }

    private bool HasRung(Case work) => work.Rung < balance.Horizon.RungCount;

    /// <summary>Tries to do better for a case that has no rung, or whose rung is not proved.</summary>
    private void LookAgain(Case work)
    {
        // A case that seems infeasible may only owe evaporation from lakes that have no water.
        if (!HasRung(work) && dryLakes.Value.TryForgive(work))
        {
            balance.TryFillSupply(work);
            Ladder.FindRungs([work]);
        }

        if (!work.IsRungProved && balance.Horizon.Yields.Contains(true))
        {
            ImproveByMeetingDemands(work);
        }
    }

    /// <summary>
    /// A search starts with every demand that may yield cut to nothing, which is the wrong end where outlets cannot
    /// pass the river. A schedule that meets the demands serves as well.
    /// </summary>
    private void ImproveByMeetingDemands(Case work)
    {
        if (withDemandsMet.Value.FirstRung(work) is not (int found, double[] closingHm3))
        {
            return;
        }

        // Under priced shortages the only rung asks for nothing.
        int rung = balance.Horizon.Formulation.PricedShortages ? 0 : found;
        if (rung >= work.Rung)
        {
            return;
        }

        work.Rung = rung;
        work.IsRungProved = rung == 0;
        closingHm3.CopyTo(work.FeasibleHm3, 0);
    }
}
