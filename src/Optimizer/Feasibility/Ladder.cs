namespace SfPlus.Optimizer.Feasibility;

/// <summary>Finds a case's rung. Every verdict is a proof: a schedule that holds the rung, prices that refute it, or GLOP's.</summary>
internal sealed class Ladder(WaterBalance balance)
{
    private readonly CautiousWalk walk = new(balance);

    /// <summary>Scratch for prices by cell.</summary>
    public double[] Prices { get; } = new double[balance.Horizon.Cells];

    /// <summary>The rungs that the walk and its prices left open, and those of them that went on to GLOP.</summary>
    public (long Open, long ByGlop) Counts { get; private set; }

    /// <summary>Passes the rungs that the screens refute. False if none is left; otherwise the rung is proven, or still open.</summary>
    public bool Descend(Case work)
    {
        for (; work.Rung < balance.Horizon.RungCount; work.Rung++)
        {
            work.Shortages[work.Rung] = walk.Walk(work);
            bool isShort = work.Shortages[work.Rung].TotalHm3 > 0;
            if (isShort)
            {
                walk.SuggestPrices(Prices);
            }

            if (!isShort || !Refutes(work))
            {
                work.IsProven = !isShort && !work.Flooded;
                Counts = (Counts.Open + (work.IsProven ? 0 : 1), Counts.ByGlop);
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether <see cref="Prices"/> prove the case's rung infeasible.</summary>
    public bool Refutes(Case work) => PriceProof.Refutes(balance, work, Prices);

    /// <summary>Settles an open rung with GLOP.</summary>
    public bool Holds(Case work)
    {
        Counts = (Counts.Open, Counts.ByGlop + 1);
        return work.IsProven = FeasibilityLp.Holds(balance, work);
    }

    /// <summary>Gives up an open rung that turned out infeasible.</summary>
    public void GiveUp(Case work)
    {
        // The walk keeps the lakes full, so where it floods it says little about what must go wrong.
        if (work.Flooded)
        {
            work.Shortages[work.Rung] = FeasibilityLp.Explain(balance, work);
        }

        work.Rung++;
    }
}
