using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds a case's rung, and the least water that each rung before it lacks. Every verdict is a proof: a schedule that
/// holds the rung, or prices that refute it.
/// </summary>
internal sealed class Ladder(WaterBalance balance)
{
    private readonly CautiousWalk walk = new(balance);
    private readonly Lazy<NetworkSimplex> simplex = new(() =>
        new NetworkSimplex(balance, cell => WaterNetwork.RepairCost(balance, cell))
    );

    /// <summary>It finds the latest repair, where the other finds the least.</summary>
    private readonly Lazy<NetworkSimplex> lateSimplex = new(() =>
        new NetworkSimplex(balance, cell => WaterNetwork.LateRepairCost(balance, cell))
    );

    /// <summary>The walk's prices per hm³, by cell.</summary>
    private readonly double[] prices = new double[balance.Horizon.Cells];

    /// <summary>The water to add, or if negative to remove, by cell.</summary>
    private readonly double[] repairHm3 = new double[balance.Horizon.Cells];

    /// <summary>How many rungs the walk and its prices have left to the simplex. The benchmarks report it.</summary>
    public long RungsLeftToSimplex { get; private set; }

    /// <summary>How many of those went on to GLOP.</summary>
    public long RungsLeftToGlop { get; private set; }

    private int Steps => balance.Horizon.Steps;

    /// <summary>
    /// Moves the case to its first feasible rung, and notes its shortages. Returns false if it has none.
    /// </summary>
    public bool TryFindRung(Case work)
    {
        for (work.Rung = 0; work.Rung < balance.Horizon.RungCount; work.Rung++)
        {
            Shortage shortage = LeastShortage(work);
            if (shortage.TotalHm3 == 0)
            {
                return true;
            }

            work.Shortages[work.Rung] = shortage;
        }

        return false;
    }

    /// <summary>
    /// Returns a shortage whose total is zero exactly if the case's rung is feasible. It is quicker than the least, and
    /// may be larger.
    /// </summary>
    public Shortage RoughShortage(Case work)
    {
        Shortage walked = walk.Walk(work);
        bool isSettled = walked.TotalHm3 == 0 ? !walk.Flooded : ProvedByWalkHm3(work, Steps) > 0;
        return isSettled ? walked : ShortageBySimplex(work);
    }

    private Shortage LeastShortage(Case work)
    {
        Shortage walked = walk.Walk(work);
        bool isLeast =
            !walk.Flooded && (walked.TotalHm3 == 0 || ProvedByWalkHm3(work, Steps) >= ProvedShare * walked.TotalHm3);
        Shortage least = isLeast ? walked : ShortageBySimplex(work);
        if (least.TotalHm3 == 0 || least.Step == Steps)
        {
            return least;
        }

        // The walk gets by until its first shortage. If prices refute that many months, no schedule gets further.
        bool isWalkLatest = !walk.Flooded && walked.TotalHm3 > 0 && ProvedByWalkHm3(work, walked.Step) > 0;
        Shortage latest = isWalkLatest ? walked : LatestShortage(work) ?? least;
        return latest with
        {
            FirstHm3 = Math.Clamp(latest.FirstHm3, -least.TotalHm3, least.TotalHm3),
            TotalHm3 = least.TotalHm3,
        };
    }

    /// <summary>The water that the walk's prices prove to be lacking in so many months from the first.</summary>
    private double ProvedByWalkHm3(Case work, int steps)
    {
        walk.SuggestPrices(prices, steps);
        return PriceProof.LeastRepairHm3(balance, work, prices);
    }

    /// <summary>
    /// Finds the month in which the rung must fail. The least repair does not show it: that empties the lakes which
    /// evaporate most, and then mends their own small needs, long before the river lacks water. For the same reason,
    /// the plant that is named is the one that lacks most in that month.
    /// </summary>
    private Shortage? LatestShortage(Case work)
    {
        if (!lateSimplex.Value.TryRepair(work, repairHm3) || ShortageOfRepair() is not { TotalHm3: > 0 } shortage)
        {
            return null;
        }

        for (int plant = 0; plant < balance.Plants; plant++)
        {
            double hm3 = repairHm3[(shortage.Step - 1) * balance.Plants + plant];
            if (Math.Abs(hm3) > Math.Abs(shortage.FirstHm3))
            {
                shortage = shortage with { Plant = plant, FirstHm3 = hm3 };
            }
        }

        return shortage;
    }

    private Shortage ShortageBySimplex(Case work)
    {
        RungsLeftToSimplex++;
        if (simplex.Value.TryRepair(work, repairHm3))
        {
            Shortage shortage = ShortageOfRepair();
            double provedHm3 =
                shortage.TotalHm3 == 0 ? 0 : PriceProof.LeastRepairHm3(balance, work, simplex.Value.Prices);
            if (provedHm3 >= ProvedShare * shortage.TotalHm3)
            {
                return shortage;
            }
        }

        RungsLeftToGlop++;
        FeasibilityLp.LeastRepair(balance, work, repairHm3);
        return ShortageOfRepair();
    }

    private Shortage ShortageOfRepair()
    {
        Shortage shortage = default;
        for (int cell = 0; cell < repairHm3.Length; cell++)
        {
            double hm3 = repairHm3[cell];
            if (Math.Abs(hm3) <= NegligibleHm3)
            {
                continue;
            }

            if (shortage.TotalHm3 == 0)
            {
                (int step, int plant) = Math.DivRem(cell, balance.Plants);
                shortage = new Shortage(plant, Step: step + 1, FirstHm3: hm3, TotalHm3: 0);
            }

            shortage = shortage with { TotalHm3 = shortage.TotalHm3 + Math.Abs(hm3) };
        }

        return shortage;
    }
}
