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

    /// <summary>Node 0 is the sea, so that an outlet needs no special case. Plant p is node p + 1.</summary>
    private readonly Node[] nodes;

    /// <summary>The constants, by rung and then by cell.</summary>
    private readonly CellLimits[][] limitsByRung;

    /// <summary>What happened in the last walk, by cell.</summary>
    private readonly Outcome[] outcomes;

    /// <summary>The reservoirs, unless the balance is linear, in which case their volumes are not needed.</summary>
    private readonly WalkedLake[] lakes;

    /// <param name="balance">The water balance.</param>
    /// <param name="drawdownMonths">
    /// The months over which the lakes' upper bounds come down to those of the last.
    /// </param>
    public CautiousWalk(WaterBalance balance, int drawdownMonths = 1)
    {
        this.balance = balance;
        double[] highHm3 = DrawnDown(balance.Horizon, drawdownMonths);
        int cells = balance.Horizon.Cells;
        CellLimits[] LimitsOf(double[] minOutflowM3s) =>
            [.. Enumerable.Range(0, cells).Select(cell => new CellLimits(balance, minOutflowM3s, highHm3[cell], cell))];

        nodes = [new Node(), .. balance.Downstream.Select(below => new Node { Below = below + 1 })];
        limitsByRung = [.. balance.MinOutflowM3s.Select(LimitsOf)];
        outcomes = new Outcome[cells];
        ClosingHm3 = [.. balance.Horizon.LowHm3];
        int[] followed = balance.Horizon.PlantsWhere(plant => plant.IsReservoir && !balance.IsLinear);
        lakes = [.. followed.Select(plant => new WalkedLake(balance, plant, highHm3, ClosingHm3))];
    }

    /// <summary>Whether the last walk broke a maximum outflow.</summary>
    public bool Flooded { get; private set; }

    /// <summary>Whether it released more than a lake's outlets can pass at their level.</summary>
    public bool ExceededOutlets { get; private set; }

    /// <summary>Whether it passed either kind of limit on an outflow.</summary>
    public bool PassedALimit => Flooded || ExceededOutlets;

    /// <summary>Its volumes at the ends of the months, by cell, unless the balance is linear.</summary>
    public double[] ClosingHm3 { get; }

    /// <summary>Walks the case's rung and returns the shortage, whose total is zero if there is none.</summary>
    [MethodImpl(Jit.Loop)]
    public Shortage Walk(Case work) => lakes.Length > 0 ? WalkWithLakes(work) : WalkMonths(work, followsLakes: false);

    /// <summary>
    /// Suggests prices per hm³ for the last walk, by cell. Water is worth 1 where it ran short, keeps its price back in
    /// time through every lake that was not full, and has one price at both ends of an outflow above its minimum.
    /// </summary>
    /// <param name="linear">The balance that they are for, with straight lines in place of any curved areas.</param>
    /// <param name="prices">Where they go.</param>
    /// <param name="steps">The months from the first whose shortages are priced.</param>
    [MethodImpl(Jit.Loop)]
    public void SuggestPrices(WaterBalance linear, double[] prices, int steps)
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
                double ifStored = canStore ? prices[next] * linear.Opening[next] / linear.Closing[cell] : 0;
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

    [MethodImpl(Jit.Loop)]
    private Shortage WalkWithLakes(Case work) => WalkMonths(work, followsLakes: true);

    /// <summary>Each caller gets its own copy, so that a linear balance has a loop with no call in it.</summary>
    [MethodImpl(Jit.Inline)]
    private Shortage WalkMonths(Case work, bool followsLakes)
    {
        int plants = balance.Plants;
        int steps = balance.Horizon.Steps;
        Debug.Assert(nodes.Length == plants + 1 && outcomes.Length == steps * plants);
        Debug.Assert(work.SupplyHm3.Length == outcomes.Length && limitsByRung[work.Rung].Length == outcomes.Length);

        Shortage shortage = default;
        double worstFlood = 0;
        ExceededOutlets = false;
        fixed (Node* sea = nodes)
        fixed (CellLimits* firstLimits = limitsByRung[work.Rung])
        fixed (Outcome* firstOutcome = outcomes)
        fixed (double* firstSupply = work.SupplyHm3)
        {
            Node* lastNode = sea + plants;
            for (Node* node = sea + 1; node <= lastNode; node++)
            {
                Debug.Assert(node->Inflow == 0 && node->SpareAbove == 0, "The last walk left its sums behind.");
                node->Spare = 0;
            }

            CellLimits* limits = firstLimits;
            Outcome* outcome = firstOutcome;
            double* supply = firstSupply;
            for (int step = 0; step < steps; step++)
            {
                if (followsLakes)
                {
                    OpenLakes(step, sea, limits);
                }

                // Going down the river, each plant learns what it lacks and what the lakes above could lend.
                for (Node* node = sea + 1; node <= lastNode; node++, limits++, outcome++, supply++)
                {
                    Debug.Assert(node->Below == 0 || (node->Below > node - sea && node->Below <= plants));
                    double missing = Release(node, sea + node->Below, limits, *supply);
                    outcome->IsShort = missing > NegligibleHm3;
                    if (missing > NegligibleHm3)
                    {
                        shortage = Add(shortage, plant: (int)(node - sea) - 1, step, missing);
                    }
                }

                // Going back up, the lakes lend it.
                for (Node* node = lastNode; node > sea; node--)
                {
                    limits--;
                    outcome--;
                    double aboveMinimum = Lend(node, sea + node->Below);
                    outcome->IsFull = node->Spare >= limits->Capacity;
                    outcome->IsAboveMinimum = aboveMinimum > 0;
                    node->AboveMinimum = aboveMinimum;
                    worstFlood = double.MaxNative(worstFlood, aboveMinimum - limits->MaxAboveMinimum);
                }

                if (followsLakes)
                {
                    CloseLakes(step, sea, limits);
                }

                limits += plants;
                outcome += plants;
            }

            Debug.Assert(outcome == firstOutcome + outcomes.Length && supply == firstSupply + outcomes.Length);
        }

        Flooded = worstFlood > NegligibleHm3;
        return shortage;
    }

    /// <summary>The upper bounds by cell, lowered along a straight line that ends at the last month's.</summary>
    private static double[] DrawnDown(Horizon horizon, int months)
    {
        double[] highHm3 = [.. horizon.HighHm3];
        int plants = horizon.Plants.Length;
        for (int cell = Math.Max(0, horizon.Cells - months * plants); cell < horizon.Cells - plants; cell++)
        {
            double lastHm3 = horizon.HighHm3[horizon.Cells - plants + cell % plants];
            int monthsLeft = horizon.Steps - 1 - cell / plants;
            double onLineHm3 = lastHm3 + (horizon.PlantOf(cell).MaxVolumeHm3 - lastHm3) * monthsLeft / months;
            highHm3[cell] = Math.Clamp(onLineHm3, horizon.LowHm3[cell], highHm3[cell]);
        }

        return highHm3;
    }

    /// <summary>Takes each curved lake's evaporation, at its lower bound, out of the month's water.</summary>
    [MethodImpl(Jit.Loop)]
    private void OpenLakes(int step, Node* sea, CellLimits* limits)
    {
        foreach (WalkedLake lake in lakes)
        {
            if (lake.IsCurved)
            {
                (double evaporationHm3, double capacityHm3) = lake.Open(step * balance.Plants + lake.Plant);
                sea[lake.Plant + 1].Inflow -= evaporationHm3;
                limits[lake.Plant].Capacity = capacityHm3;
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    private void CloseLakes(int step, Node* sea, CellLimits* limits)
    {
        foreach (WalkedLake lake in lakes)
        {
            int cell = step * balance.Plants + lake.Plant;
            Node* node = sea + lake.Plant + 1;
            node->Spare = lake.Close(cell, node->Spare);
            double outflowHm3 = limits[lake.Plant].MinOutflow + node->AboveMinimum;
            ExceededOutlets |= lake.HasOutlets && !balance.CanOutletsPass(ClosingHm3, cell, outflowHm3);
        }
    }

    /// <summary>
    /// Releases a plant's minimum and its overflow to the plant below. Returns what it lacks even with all the spare
    /// water above, which is zero or less if it gets by.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static double Release(Node* node, Node* below, CellLimits* limits, double supply)
    {
        double water = limits->KeptShare * node->Spare + (limits->FreedLessMinimum + supply) + node->Inflow;
        double spareAbove = node->SpareAbove;
        double lack = double.MaxNative(-water, 0);
        double overflow = double.MaxNative(water - limits->Capacity, 0);
        double spare = double.MinNative(double.MaxNative(water, 0), limits->Capacity);
        double borrowed = double.MinNative(lack, spareAbove);
        double offered = spare + (spareAbove - borrowed);

        node->Overflow = overflow;
        node->Spare = spare;
        node->Borrowed = borrowed;
        node->Offered = offered;
        below->Inflow += limits->MinOutflow + overflow;
        below->SpareAbove += offered;
        return lack - spareAbove;
    }

    /// <summary>
    /// Gives the plant below its share of what this one offered, and returns the outflow beyond the minimum. Branches
    /// give in proportion to what they can spare, and within a branch the nearest lake gives first.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static double Lend(Node* node, Node* below)
    {
        double asked = below->ShareAsked * node->Offered;
        double given = double.MinNative(asked, node->Spare);
        double askedOfAbove = node->Borrowed + (asked - given);
        node->ShareAsked = askedOfAbove > 0 ? askedOfAbove / node->SpareAbove : 0;
        node->Spare -= given;

        // The next month sums these anew.
        node->Inflow = 0;
        node->SpareAbove = 0;
        return node->Overflow + asked;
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
    private struct CellLimits
    {
        /// <summary>The share of last month's spare water that evaporation leaves.</summary>
        public readonly double KeptShare;

        /// <summary>What the change in the lake's lower bound frees or takes, less the minimum outflow.</summary>
        public readonly double FreedLessMinimum;

        public readonly double MinOutflow;

        /// <summary>The most spare water that the lake can hold. Each walk sets that of a curved lake anew.</summary>
        public double Capacity;

        /// <summary>The maximum outflow less the minimum.</summary>
        public readonly double MaxAboveMinimum;

        public CellLimits(WaterBalance balance, double[] minOutflowM3s, double highHm3, int cell)
        {
            double[] low = balance.Horizon.LowHm3;
            double hm3PerM3s = balance.Hm3PerM3s[cell / balance.Plants];
            int previous = cell - balance.Plants;
            bool isFirstMonth = previous < 0;
            double openingLow = isFirstMonth ? balance.InitialHm3[cell] : low[previous];

            KeptShare = isFirstMonth ? 0 : balance.Opening[cell] / balance.Closing[previous];
            MinOutflow = minOutflowM3s[cell] * hm3PerM3s;
            FreedLessMinimum = balance.Opening[cell] * openingLow - balance.Closing[cell] * low[cell] - MinOutflow;
            Capacity = balance.Closing[cell] * (highHm3 - low[cell]);
            MaxAboveMinimum = balance.MaxOutflowM3s[cell] * hm3PerM3s - MinOutflow;
        }
    }

    /// <summary>A plant in the month at hand.</summary>
    private struct Node
    {
        /// <summary>The node that this one flows into.</summary>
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

        /// <summary>Its outflow beyond the minimum.</summary>
        public double AboveMinimum;
    }
}
