using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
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
    private readonly Lazy<PriceCheck> priceCheck;
    private readonly Lazy<AreaBounds> bounds;
    private readonly Lazy<RepairSearch> leastRepair;

    /// <summary>It finds the latest repair, where the other finds the least.</summary>
    private readonly Lazy<RepairSearch> latestRepair;

    /// <summary>With one lake, no schedule has more water in any month than the walk has.</summary>
    private readonly bool isWalkBest;

    /// <summary>The water to add, or if negative to remove, by cell.</summary>
    private readonly double[] repairHm3;

    /// <summary>The volumes of the schedule that was found last, by cell, unless the balance is linear.</summary>
    private readonly double[] closingHm3;

    public Ladder(WaterBalance balance, Hardware hardware)
    {
        this.balance = balance;
        walk = new CautiousWalk(balance, hardware);
        gentlerWalks =
        [
            .. DrawdownMonths.Select(months => new Lazy<CautiousWalk>(() => new(balance, hardware, months))),
        ];
        priceCheck = new(() => new PriceCheck(balance, hardware));
        bounds = new(() => new AreaBounds(balance.Horizon, hardware));
        var tangents = new Lazy<Tangents>(() => new Tangents(balance));
        leastRepair = new(() => new(tangents.Value, cell => WaterNetwork.RepairCost(balance, cell), TangentErrorShare));
        latestRepair = new(() =>
            new(tangents.Value, cell => WaterNetwork.LateRepairCost(balance, cell), TangentErrorShare)
        );
        isWalkBest = balance.Horizon.Plants.Count(plant => plant.IsReservoir) == 1;
        repairHm3 = new double[balance.Horizon.Cells];
        closingHm3 = new double[balance.Horizon.Cells];
    }

    /// <summary>How many rungs the walk and its prices have left to the simplex. The benchmarks report it.</summary>
    public long RungsLeftToSimplex { get; private set; }

    /// <summary>How many of those went on to GLOP.</summary>
    public long RungsLeftToGlop { get; private set; }

    /// <summary>The most cases that it takes at once.</summary>
    public int Lanes => walk.Lanes;

    /// <summary>
    /// Moves each case to its first feasible rung, and notes its shortages. One that has none ends beyond the last.
    /// </summary>
    public void FindRungs(ReadOnlySpan<Case> cases)
    {
        foreach (Case work in cases)
        {
            work.Rung = 0;
            work.IsRungProved = true;
        }

        walk.Load(cases);
        bool isAnyOpen = true;
        for (int rung = 0; isAnyOpen && rung < balance.Horizon.RungCount; rung++)
        {
            walk.Walk(cases);
            isAnyOpen = false;
            for (int lane = 0; lane < cases.Length; lane++)
            {
                if (cases[lane].Rung == rung && !TryTakeRung(cases[lane], lane))
                {
                    cases[lane].Rung++;
                    isAnyOpen = true;
                }
            }
        }
    }

    /// <summary>
    /// Finds for each case a shortage that is zero exactly if its rung is feasible. It is quicker than the least, and
    /// may be larger.
    /// </summary>
    public void FindRoughShortages(ReadOnlySpan<Case> cases, Span<double> totalsHm3)
    {
        walk.Load(cases);
        walk.Walk(cases);
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Walked walked = walk.ResultOf(lane);
            Shortage shortage = IsRefutedByWalk(lane) ? walked.Shortage : LeastShortage(cases[lane], lane).Shortage;
            totalsHm3[lane] = shortage.TotalHm3;
        }
    }

    /// <summary>Settles whether the case in a lane holds the rung that was just walked.</summary>
    private bool TryTakeRung(Case work, int lane)
    {
        (Shortage least, bool isProved) = LeastShortage(work, lane);
        if (least.TotalHm3 == 0)
        {
            if (!balance.IsLinear)
            {
                closingHm3.CopyTo(work.FeasibleHm3, 0);
            }

            return true;
        }

        // A proof for one rung is one for all the stricter rungs too.
        work.IsRungProved = isProved;
        work.Shortages[work.Rung] = WithLatestBeginning(work, lane, least);
        return false;
    }

    private (Shortage Shortage, bool IsProved) LeastShortage(Case work, int lane)
    {
        Walked walked = walk.ResultOf(lane);
        walk.ReadVolumes(lane, closingHm3);
        if (walked.Holds || (!walked.IsShort && HoldsByGentlerWalk(work)))
        {
            return (walked.Shortage, IsProved: true);
        }

        bool isLeast =
            walked.IsShort && !walked.Flooded && walk.ProofOf(lane).InAllHm3 >= ProvedShare * walked.Shortage.TotalHm3;
        Shortage least = isLeast ? walked.Shortage : ShortageBySearch(work);
        bool isProved =
            balance.IsLinear
            || least.TotalHm3 == 0
            || IsRefutedByWalk(lane)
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
            if (gentler.Value.WalkAlone(work).Holds)
            {
                gentler.Value.ReadVolumes(lane: 0, closingHm3);
                return true;
            }
        }

        return false;
    }

    /// <summary>Tells whether a lane's walk ran short, and shows that every schedule does.</summary>
    private bool IsRefutedByWalk(int lane)
    {
        Walked walked = walk.ResultOf(lane);
        if (!walked.IsShort)
        {
            return false;
        }

        return balance.IsLinear
            ? walk.ProofOf(lane).InAllHm3 > 0
            : (isWalkBest && walked.IsExact) || walk.ProofOf(lane).AtWettestHm3 > NegligibleHm3;
    }

    private Shortage WithLatestBeginning(Case work, int lane, Shortage least)
    {
        if (least.Step == balance.Horizon.Steps)
        {
            return least;
        }

        // The walk gets by until its first shortage. If prices refute that many months, no schedule gets further.
        Walked walked = walk.ResultOf(lane);
        bool isWalkLatest = walked.IsShort && !walked.Flooded && walk.ProofOf(lane).ByFirstShortageHm3 > 0;
        Shortage latest = isWalkLatest ? walked.Shortage : LatestShortage(work, lane) ?? least;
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
    private Shortage? LatestShortage(Case work, int lane)
    {
        walk.ReadVolumes(lane, closingHm3);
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
            if (!needsProof || priceCheck.Value.LeastRepairHm3(work, search.Prices) >= ProvedShare * shortage.TotalHm3)
            {
                return shortage;
            }
        }

        RungsLeftToGlop++;
        FeasibilityLp.LeastRepair(balance, work, closingHm3, repairHm3);
        return Repair.ShortageOf(repairHm3, balance.Plants);
    }
}
