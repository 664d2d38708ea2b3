using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Finds a case's rung, and the least water that each rung before it lacks. A rung is taken once a schedule holds it.
/// It is given up once prices refute it or, where the balance is not linear, once two searches have found no schedule.
/// </summary>
internal sealed class Ladder
{
    private readonly WaterBalance balance;
    private readonly CautiousWalk walk;
    private readonly Lazy<CautiousWalk>[] gentlerWalks;
    private readonly Tangents tangents;
    private readonly Lazy<AreaBounds> bounds;
    private readonly Lazy<RepairSearch> leastRepair;

    /// <summary>It finds the latest repair, where the other finds the least.</summary>
    private readonly Lazy<RepairSearch> latestRepair;

    /// <summary>With one lake, no schedule has more water in any month than the walk has.</summary>
    private readonly bool isWalkBest;

    /// <summary>The walk's prices per hm³, by cell.</summary>
    private readonly double[] prices;

    /// <summary>The water to add, or if negative to remove, by cell.</summary>
    private readonly double[] repairHm3;

    /// <summary>The volumes of the schedule that was found last, by cell, unless the balance is linear.</summary>
    private readonly double[] closingHm3;

    public Ladder(WaterBalance balance)
    {
        this.balance = balance;
        walk = new CautiousWalk(balance);
        gentlerWalks = [.. DrawdownMonths.Select(months => new Lazy<CautiousWalk>(() => new(balance, months)))];
        tangents = new Tangents(balance);
        bounds = new(() => new AreaBounds(balance.Horizon));
        leastRepair = new(() => new(tangents, cell => WaterNetwork.RepairCost(balance, cell), TangentErrorShare));
        latestRepair = new(() => new(tangents, cell => WaterNetwork.LateRepairCost(balance, cell), TangentErrorShare));
        isWalkBest = balance.Horizon.Plants.Count(plant => plant.IsReservoir) == 1;
        prices = new double[balance.Horizon.Cells];
        repairHm3 = new double[balance.Horizon.Cells];
        closingHm3 = new double[balance.Horizon.Cells];
    }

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
        work.IsRungProved = true;
        for (work.Rung = 0; work.Rung < balance.Horizon.RungCount; work.Rung++)
        {
            Shortage walked = Walk(work);
            (Shortage least, bool isProved) = LeastShortage(work, walked);
            if (least.TotalHm3 == 0)
            {
                CopyUnlessLinear(closingHm3, work.FeasibleHm3);
                return true;
            }

            // A proof for one rung is one for all the stricter rungs too.
            work.IsRungProved = isProved;
            work.Shortages[work.Rung] = WithLatestBeginning(work, least, walked);
        }

        return false;
    }

    /// <summary>
    /// Returns a shortage whose total is zero exactly if the case's rung is feasible. It is quicker than the least, and
    /// may be larger.
    /// </summary>
    public Shortage RoughShortage(Case work)
    {
        Shortage walked = Walk(work);
        return walked.TotalHm3 > 0 && IsRefutedByWalk(work) ? walked : LeastShortage(work, walked).Shortage;
    }

    private Shortage Walk(Case work)
    {
        Shortage walked = walk.Walk(work);
        CopyUnlessLinear(walk.ClosingHm3, closingHm3);
        return walked;
    }

    private void CopyUnlessLinear(double[] from, double[] to)
    {
        if (!balance.IsLinear)
        {
            from.CopyTo(to, 0);
        }
    }

    private (Shortage Shortage, bool IsProved) LeastShortage(Case work, Shortage walked)
    {
        bool isShort = walked.TotalHm3 > 0;
        if (!isShort && (!walk.PassedALimit || HoldsByGentlerWalk(work)))
        {
            return (walked, IsProved: true);
        }

        bool isLeast = isShort && !walk.Flooded && ProvedByWalkHm3(work, Steps) >= ProvedShare * walked.TotalHm3;
        Shortage least = isLeast ? walked : ShortageBySearch(work);
        bool isProved =
            balance.IsLinear
            || least.TotalHm3 == 0
            || (isShort && IsRefutedByWalk(work))
            || bounds.Value.RefutesBySimplex(work, closingHm3);
        if (isProved)
        {
            return (least, IsProved: true);
        }

        // The schedule that is best between the lines may keep its water in other lakes, so it starts a second search.
        Shortage second = ShortageBySearch(work);
        return (second.TotalHm3 < least.TotalHm3 ? second : least, IsProved: false);
    }

    /// <summary>
    /// The walk keeps its lakes full to the last month, and often floods only when it must then draw them down.
    /// </summary>
    private bool HoldsByGentlerWalk(Case work)
    {
        foreach (Lazy<CautiousWalk> gentler in gentlerWalks)
        {
            if (gentler.Value.Walk(work).TotalHm3 == 0 && !gentler.Value.PassedALimit)
            {
                CopyUnlessLinear(gentler.Value.ClosingHm3, closingHm3);
                return true;
            }
        }

        return false;
    }

    /// <summary>Tells whether a walk that ran short shows that every schedule does.</summary>
    private bool IsRefutedByWalk(Case work) =>
        balance.IsLinear ? ProvedByWalkHm3(work, Steps) > 0 : isWalkBest || bounds.Value.RefutesByWalk(work, walk);

    /// <summary>
    /// The water that the walk's prices prove to be lacking in so many months from the first, on the walk's tangents.
    /// </summary>
    private double ProvedByWalkHm3(Case work, int steps)
    {
        Case linear = tangents.MoveTo(work, walk.ClosingHm3);
        walk.SuggestPrices(tangents.Balance, prices, steps);
        return PriceProof.LeastRepairHm3(tangents.Balance, linear, prices);
    }

    private Shortage WithLatestBeginning(Case work, Shortage least, Shortage walked)
    {
        if (least.Step == Steps)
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

    /// <summary>
    /// Finds the month in which the rung must fail. The least repair does not show it: that empties the lakes which
    /// evaporate most, and then mends their own small needs, long before the river lacks water. For the same reason,
    /// the plant that is named is the one that lacks most in that month.
    /// </summary>
    private Shortage? LatestShortage(Case work)
    {
        CopyUnlessLinear(walk.ClosingHm3, closingHm3);
        bool isFound = latestRepair.Value.TryRepair(work, closingHm3, repairHm3);
        if (!isFound || Repair.ShortageOf(repairHm3, balance.Plants) is not { TotalHm3: > 0 } shortage)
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

    private Shortage ShortageBySearch(Case work)
    {
        RungsLeftToSimplex++;
        RepairSearch search = leastRepair.Value;
        if (search.TryRepair(work, closingHm3, repairHm3))
        {
            // On a linear balance, the simplex's own prices must bear its answer out.
            Shortage shortage = Repair.ShortageOf(repairHm3, balance.Plants);
            bool needsProof = balance.IsLinear && shortage.TotalHm3 > 0;
            if (
                !needsProof
                || PriceProof.LeastRepairHm3(balance, work, search.Prices) >= ProvedShare * shortage.TotalHm3
            )
            {
                return shortage;
            }
        }

        RungsLeftToGlop++;
        FeasibilityLp.LeastRepair(balance, work, closingHm3, repairHm3);
        return Repair.ShortageOf(repairHm3, balance.Plants);
    }
}
