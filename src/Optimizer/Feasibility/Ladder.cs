using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds a case's rung. Every verdict is a proof: a schedule that holds the rung, prices that refute it, or an LP. A
/// rung with no verdict yet is open.
/// </summary>
internal sealed class Ladder(WaterBalance balance)
{
    private readonly CautiousWalk walk = new(balance);

    /// <summary>The prices per hm³ that <see cref="PricesRefute"/> tries, by cell.</summary>
    public double[] Prices { get; } = new double[balance.Horizon.Cells];

    /// <summary>How many rungs the walk and its prices have left open. The benchmarks report it.</summary>
    public long RungsLeftOpen { get; private set; }

    /// <summary>How many of those went on to an LP.</summary>
    public long RungsSettledByLp { get; private set; }

    /// <summary>
    /// Moves the case past the rungs that the walk's prices refute, to one that is proven or open. Returns false if no
    /// rung is left.
    /// </summary>
    public bool SkipRefutedRungs(Case work)
    {
        while (work.Rung < balance.Horizon.RungCount)
        {
            Shortage shortage = walk.Walk(work);
            work.Shortages[work.Rung] = shortage;
            bool isShort = shortage.TotalHm3 > 0;
            if (isShort && WalkPricesRefute(work))
            {
                work.Rung++;
                continue;
            }

            work.IsRungProven = !isShort && !work.WalkFlooded;
            if (!work.IsRungProven)
            {
                RungsLeftOpen++;
            }

            return true;
        }

        return false;
    }

    /// <summary>Settles whether the case's rung is feasible, with no solver to try it on.</summary>
    public bool Holds(Case work)
    {
        work.Shortages[work.Rung] = walk.Walk(work);
        bool isShort = work.Shortages[work.Rung].TotalHm3 > 0;
        if (!isShort && !work.WalkFlooded)
        {
            return true;
        }

        return !(isShort && WalkPricesRefute(work)) && SettleByLp(work);
    }

    /// <summary>Tells whether <see cref="Prices"/> prove the case's rung infeasible.</summary>
    public bool PricesRefute(Case work) => PriceProof.Refutes(balance, work, Prices);

    /// <summary>Settles an open rung by an LP, and returns whether it is feasible.</summary>
    public bool SettleByLp(Case work)
    {
        RungsSettledByLp++;
        work.IsRungProven = FeasibilityLp.Holds(balance, work);
        return work.IsRungProven;
    }

    /// <summary>Gives up an open rung that turned out infeasible.</summary>
    public void GiveUpRung(Case work)
    {
        // The walk keeps the lakes full, so where it floods it says little about what must go wrong.
        if (work.WalkFlooded)
        {
            work.Shortages[work.Rung] = FeasibilityLp.Explain(balance, work);
        }

        work.Rung++;
    }

    private bool WalkPricesRefute(Case work)
    {
        walk.SuggestPrices(Prices);
        return PricesRefute(work);
    }
}
