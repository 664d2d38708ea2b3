using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.FeasibilitySettings;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Steps through the months keeping water as far upstream as possible: each plant releases only its minimum, what
/// overflows, and what the plants below lack. A walk with no shortage and no flood proves the rung feasible. One with a
/// shortage proves nothing, but shows where water is scarce, which suggests prices for <see cref="PriceProof"/>.
/// All amounts are in hm³ of outflow. Spare water is what a lake holds above its lower bound.
/// </summary>
internal sealed unsafe class CautiousWalk
{
    private readonly WaterBalance balance;

    /// <summary>Site 0 is the sea, so that an outlet needs no special case. Plant p is site p + 1.</summary>
    private readonly Site[] sites;

    /// <summary>The constants, by rung and then by cell.</summary>
    private readonly CellLimits[][] limitsByRung;

    /// <summary>What happened in the last walk, by cell.</summary>
    private readonly Outcome[] outcomes;

    public CautiousWalk(WaterBalance balance)
    {
        this.balance = balance;
        int cells = balance.Horizon.Cells;
        CellLimits[] LimitsOf(double[] minOutflowM3s) =>
            [.. Enumerable.Range(0, cells).Select(cell => new CellLimits(balance, minOutflowM3s, cell))];

        sites = [new Site(), .. balance.Downstream.Select(below => new Site { Below = below + 1 })];
        limitsByRung = [.. balance.MinOutflowM3s.Select(LimitsOf)];
        outcomes = new Outcome[cells];
    }

    /// <summary>Whether the last walk broke a maximum outflow.</summary>
    public bool Flooded { get; private set; }

    /// <summary>Walks the case's rung and returns the shortage, whose total is zero if there is none.</summary>
    [MethodImpl(Jit.Loop)]
    public Shortage Walk(Case work)
    {
        int plants = balance.Plants;
        int steps = balance.Horizon.Steps;
        Debug.Assert(sites.Length == plants + 1 && outcomes.Length == steps * plants);
        Debug.Assert(work.SupplyHm3.Length == outcomes.Length && limitsByRung[work.Rung].Length == outcomes.Length);

        Shortage shortage = default;
        double worstFlood = 0;
        fixed (Site* sea = sites)
        fixed (CellLimits* firstLimits = limitsByRung[work.Rung])
        fixed (Outcome* firstOutcome = outcomes)
        fixed (double* firstSupply = work.SupplyHm3)
        {
            Site* lastSite = sea + plants;
            for (Site* site = sea + 1; site <= lastSite; site++)
            {
                Debug.Assert(site->Inflow == 0 && site->SpareAbove == 0, "The last walk left its sums behind.");
                site->Spare = 0;
            }

            CellLimits* limits = firstLimits;
            Outcome* outcome = firstOutcome;
            double* supply = firstSupply;
            for (int step = 0; step < steps; step++)
            {
                // Going down the river, each plant learns what it lacks and what the lakes above could lend.
                for (Site* site = sea + 1; site <= lastSite; site++, limits++, outcome++, supply++)
                {
                    Debug.Assert(site->Below == 0 || (site->Below > site - sea && site->Below <= plants));
                    double missing = Release(site, sea + site->Below, limits, *supply);
                    outcome->IsShort = missing > NegligibleHm3;
                    if (missing > NegligibleHm3)
                    {
                        shortage = Add(shortage, plant: (int)(site - sea) - 1, step, missing);
                    }
                }

                // Going back up, the lakes lend it.
                for (Site* site = lastSite; site > sea; site--)
                {
                    limits--;
                    outcome--;
                    double aboveMinimum = Lend(site, sea + site->Below);
                    outcome->IsFull = site->Spare >= limits->Capacity;
                    outcome->IsAboveMinimum = aboveMinimum > 0;
                    worstFlood = double.MaxNative(worstFlood, aboveMinimum - limits->MaxAboveMinimum);
                }

                limits += plants;
                outcome += plants;
            }

            Debug.Assert(outcome == firstOutcome + outcomes.Length && supply == firstSupply + outcomes.Length);
        }

        Flooded = worstFlood > NegligibleHm3;
        return shortage;
    }

    /// <summary>
    /// Suggests prices per hm³ for the last walk, by cell. Water is worth 1 where it ran short, keeps its price back in
    /// time through every lake that was not full, and has one price at both ends of an outflow above its minimum.
    /// </summary>
    /// <param name="prices">Where they go.</param>
    /// <param name="steps">The months from the first whose shortages are priced.</param>
    [MethodImpl(Jit.Loop)]
    public void SuggestPrices(double[] prices, int steps)
    {
        int plants = balance.Plants;
        int[] downstream = balance.Downstream;
        Array.Clear(prices);
        for (int row = (steps - 1) * plants; row >= 0; row -= plants)
        {
            for (int plant = 0; plant < plants; plant++)
            {
                int cell = row + plant;
                int next = cell + plants;
                Outcome outcome = outcomes[cell];
                bool canStore = !outcome.IsFull && next < prices.Length;
                double ifStored = canStore ? prices[next] * balance.Opening[next] / balance.Closing[cell] : 0;
                double own = outcome.IsShort ? double.MaxNative(ifStored, 1) : ifStored;
                prices[cell] = double.MaxNative(prices[cell], own);
                if (outcome.IsAboveMinimum && downstream[plant] >= 0)
                {
                    int cellBelow = row + downstream[plant];
                    prices[cellBelow] = double.MaxNative(prices[cellBelow], prices[cell]);
                }
            }

            // Water can always be released, so it is worth at least as much as at the plant below.
            for (int plant = plants - 1; plant >= 0; plant--)
            {
                int cell = row + plant;
                double below = downstream[plant] >= 0 ? prices[row + downstream[plant]] : 0;
                prices[cell] = outcomes[cell].IsAboveMinimum ? below : double.MaxNative(prices[cell], below);
            }
        }
    }

    /// <summary>
    /// Releases a plant's minimum and its overflow to the plant below. Returns what it lacks even with all the spare
    /// water above, which is zero or less if it gets by.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static double Release(Site* site, Site* below, CellLimits* limits, double supply)
    {
        double water = limits->KeptShare * site->Spare + (limits->FreedLessMinimum + supply) + site->Inflow;
        double spareAbove = site->SpareAbove;
        double lack = double.MaxNative(-water, 0);
        double overflow = double.MaxNative(water - limits->Capacity, 0);
        double spare = double.MinNative(double.MaxNative(water, 0), limits->Capacity);
        double borrowed = double.MinNative(lack, spareAbove);
        double offered = spare + (spareAbove - borrowed);

        site->Overflow = overflow;
        site->Spare = spare;
        site->Borrowed = borrowed;
        site->Offered = offered;
        below->Inflow += limits->MinOutflow + overflow;
        below->SpareAbove += offered;
        return lack - spareAbove;
    }

    /// <summary>
    /// Gives the plant below its share of what this one offered, and returns the outflow beyond the minimum. Branches
    /// give in proportion to what they can spare, and within a branch the nearest lake gives first.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static double Lend(Site* site, Site* below)
    {
        double asked = below->ShareAsked * site->Offered;
        double given = double.MinNative(asked, site->Spare);
        double askedOfAbove = site->Borrowed + (asked - given);
        site->ShareAsked = askedOfAbove > 0 ? askedOfAbove / site->SpareAbove : 0;
        site->Spare -= given;

        // The next month sums these anew.
        site->Inflow = 0;
        site->SpareAbove = 0;
        return site->Overflow + asked;
    }

    [MethodImpl(Jit.Inline)]
    private static Shortage Add(Shortage soFar, int plant, int step, double missingHm3)
    {
        if (soFar.TotalHm3 == 0)
        {
            return new Shortage(plant, Step: step + 1, FirstHm3: missingHm3, TotalHm3: missingHm3);
        }

        return soFar with
        {
            TotalHm3 = soFar.TotalHm3 + missingHm3,
        };
    }

    private struct Outcome
    {
        public bool IsShort;
        public bool IsFull;
        public bool IsAboveMinimum;
    }

    /// <summary>A cell's constants on one rung.</summary>
    private readonly struct CellLimits
    {
        /// <summary>The share of last month's spare water that evaporation leaves.</summary>
        public readonly double KeptShare;

        /// <summary>What the change in the lake's lower bound frees or takes, less the minimum outflow.</summary>
        public readonly double FreedLessMinimum;

        public readonly double MinOutflow;

        /// <summary>The most spare water that the lake can hold.</summary>
        public readonly double Capacity;

        /// <summary>The maximum outflow less the minimum.</summary>
        public readonly double MaxAboveMinimum;

        public CellLimits(WaterBalance balance, double[] minOutflowM3s, int cell)
        {
            double[] low = balance.Horizon.LowHm3;
            double hm3PerM3s = balance.Hm3PerM3s[cell / balance.Plants];
            int previous = cell - balance.Plants;
            bool isFirstMonth = previous < 0;
            double openingLow = isFirstMonth ? balance.InitialHm3[cell] : low[previous];

            KeptShare = isFirstMonth ? 0 : balance.Opening[cell] / balance.Closing[previous];
            MinOutflow = minOutflowM3s[cell] * hm3PerM3s;
            FreedLessMinimum = balance.Opening[cell] * openingLow - balance.Closing[cell] * low[cell] - MinOutflow;
            Capacity = balance.Closing[cell] * (balance.Horizon.HighHm3[cell] - low[cell]);
            MaxAboveMinimum = balance.MaxOutflowM3s[cell] * hm3PerM3s - MinOutflow;
        }
    }

    /// <summary>A plant in the month at hand.</summary>
    private struct Site
    {
        /// <summary>The site that this one flows into.</summary>
        public int Below;

        /// <summary>The minimum outflows and overflows of the plants just above.</summary>
        public double Inflow;

        /// <summary>What the lake cannot hold, beyond the minimum outflow.</summary>
        public double Overflow;

        /// <summary>What the lake could still release.</summary>
        public double Spare;

        /// <summary>What all the lakes above could still release.</summary>
        public double SpareAbove;

        /// <summary>What the plant takes of that for its own needs.</summary>
        public double Borrowed;

        /// <summary>What is left of both for the plants below.</summary>
        public double Offered;

        /// <summary>The share of the spare water above that it asks for, for itself and the plants below.</summary>
        public double ShareAsked;
    }
}
