using static SfPlus.Optimizer.Problem.PowerPoolSettings;

namespace SfPlus.Optimizer.Problem;

/// <summary>
/// Leads one case through the plans that are worth solving, and keeps the best audited schedule. The first plan takes
/// no notice of the pools, and settles most cases. Otherwise several openings hold the lakes in different ways. Each
/// schedule is followed by the plan that idles just the months which it left below a pool, until that changes nothing.
/// </summary>
internal sealed class PoolSearch
{
    private readonly Horizon horizon;
    private readonly int[] pools;
    private readonly Queue<Func<bool>> openings = new();

    /// <summary>The idle months, by cell, of each plan so far that held all other months firmly.</summary>
    private readonly List<bool[]> settled = [];

    private int plansSolved;
    private double bestRating;

    /// <summary>With a rating this high, no other plan could gain much.</summary>
    private double sufficientRating;

    public PoolSearch(Horizon horizon)
    {
        this.horizon = horizon;
        pools = horizon.PlantsWhere(plant => plant.HasPowerPool);
        Plan = new PoolPlan(horizon);
        BestSchedule = new Schedule(horizon.Cells);
    }

    /// <summary>The plan to be solved next.</summary>
    public PoolPlan Plan { get; }

    public CaseResult? Best { get; private set; }

    public Schedule BestSchedule { get; }

    /// <summary>The attempts that came to nothing, on all the plans.</summary>
    public int Retries { get; private set; }

    public void Begin()
    {
        openings.Clear();
        settled.Clear();
        plansSolved = 0;
        bestRating = double.NegativeInfinity;
        sufficientRating = double.PositiveInfinity;
        Best = null;
        Retries = 0;
        Hold(lakes: [], FirmHoldShare);
    }

    /// <summary>
    /// Takes the answer on <see cref="Plan"/>. Returns true if that has become another plan to solve.
    /// </summary>
    /// <param name="work">The case.</param>
    /// <param name="result">The audited figures, or null if no solver gave any.</param>
    /// <param name="schedule">Their schedule, which this may spoil.</param>
    /// <param name="dispatch">What completed it.</param>
    public bool TryAdvance(Case work, CaseResult? result, Schedule schedule, Dispatch dispatch)
    {
        plansSolved++;
        Retries += work.Retries;
        bool[]? isBelow = result is null ? null : MonthsBelow(schedule.Storage);
        if (result is CaseResult figures)
        {
            Offer(figures, schedule, isOnPlan: isBelow.SequenceEqual(Plan.IsIdle));
        }

        if (plansSolved == 1)
        {
            if (isBelow?.Contains(true) == false)
            {
                return false;
            }

            if (isBelow is not null)
            {
                sufficientRating = SufficientRating(work.Point, dispatch.Complete(schedule, work.Point, Plan));
            }

            ListOpenings(isBelow);
        }

        if (bestRating >= sufficientRating || plansSolved == MaxPlans)
        {
            return false;
        }

        bool hasPlan = plansSolved > 1 && isBelow is not null && TrySettle(isBelow);
        return hasPlan || TryOpen();
    }

    private double SufficientRating(GridPoint point, CaseResult withoutPools) =>
        withoutPools.Objective - CloseEnoughShare * horizon.Weights(point).Energy * Math.Abs(withoutPools.EnergyMw);

    private void Offer(CaseResult result, Schedule schedule, bool isOnPlan)
    {
        double rating = result.Objective - (isOnPlan ? 0 : OffPlanShare * Math.Abs(result.Objective));
        if (rating > bestRating)
        {
            bestRating = rating;
            Best = result;
            schedule.CopyTo(BestSchedule);
        }
    }

    private bool[] MonthsBelow(double[] closingHm3)
    {
        bool[] isBelow = new bool[horizon.Cells];
        foreach (int plant in pools)
        {
            Plant lake = horizon.Plants[plant];
            for (int cell = plant; cell < isBelow.Length; cell += horizon.Plants.Length)
            {
                isBelow[cell] = lake.IsBelowPowerPool(horizon.MeanLevelM(closingHm3, cell));
            }
        }

        return isBelow;
    }

    /// <param name="isBelow">The months below a pool with no notice taken of them, if that plan was solved.</param>
    private void ListOpenings(bool[]? isBelow)
    {
        openings.Enqueue(() => TrySettle(new bool[horizon.Cells]));
        if (isBelow is not null)
        {
            openings.Enqueue(() => TrySettle(isBelow));
        }

        openings.Enqueue(() => OpenWith(pools, LooseHoldShare));

        // Holding all the lakes alike may leave each of them a little short, where giving one up would save the others.
        foreach (int plant in pools)
        {
            if (pools.Length > 1 && (isBelow is null || HasFallen(plant, isBelow)))
            {
                openings.Enqueue(() => OpenWith([.. pools.Except([plant])], FirmHoldShare));
            }
        }
    }

    private bool HasFallen(int plant, bool[] isBelow) =>
        Enumerable.Range(0, horizon.Steps).Any(step => isBelow[step * horizon.Plants.Length + plant]);

    /// <summary>An opening that idles no month, and so can always be tried.</summary>
    private bool OpenWith(int[] lakes, double shareOfRange)
    {
        Hold(lakes, shareOfRange);
        return true;
    }

    private bool TryOpen()
    {
        while (openings.TryDequeue(out Func<bool>? open))
        {
            if (open())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Plans to idle these months and to hold all others firmly, unless that has been tried.</summary>
    private bool TrySettle(bool[] isIdle)
    {
        if (settled.Exists(isIdle.SequenceEqual))
        {
            return false;
        }

        settled.Add(isIdle);
        Hold(pools, FirmHoldShare, isIdle);
        return true;
    }

    /// <summary>Plans to hold some lakes, in all the months in which their plants are not to be idle.</summary>
    private void Hold(int[] lakes, double shareOfRange, bool[]? isIdle = null)
    {
        Array.Clear(Plan.IsIdle);
        Array.Clear(Plan.SharePerM);
        isIdle?.CopyTo(Plan.IsIdle, 0);
        foreach (int plant in lakes)
        {
            double sharePerM = 1 / (shareOfRange * horizon.Plants[plant].LevelRangeM);
            for (int cell = plant; cell < horizon.Cells; cell += horizon.Plants.Length)
            {
                Plan.SharePerM[cell] = Plan.IsIdle[cell] ? 0 : sharePerM;
            }
        }

        Plan.ExpectedCostMw = Best is null ? 0 : Plan.MeanCostMw(BestSchedule.Storage);
    }
}
