using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Steps through the months keeping water as far upstream as possible: each plant releases only its minimum, what
/// overflows, and what the plants below lack. A walk with no shortage proves the rung feasible. One with a shortage
/// proves nothing, but shows where water is scarce, which suggests prices for <see cref="PriceProof"/>.
/// </summary>
internal sealed class CautiousWalk(WaterBalance balance)
{
    /// <summary>A lack this small is rounding: ten litres.</summary>
    private const double NegligibleHm3 = 1e-8;

    /// <summary>Site 0 is the sea, so that an outlet needs no special case.</summary>
    private readonly Site[] sites = [new Site(), .. balance.Downstream.Select(below => new Site { Below = below + 1 })];

    /// <summary>By rung, then by cell.</summary>
    private readonly Month[][] months =
    [
        .. balance.MinOutflowM3s.Select(minimum =>
            Enumerable.Range(0, minimum.Length).Select(cell => new Month(balance, minimum, cell)).ToArray()
        ),
    ];

    private readonly State[] states = new State[balance.Horizon.Cells];

    /// <summary>The shortage, with a total of zero if there is none. Also notes whether a maximum outflow was broken.</summary>
    [MethodImpl(Jit.Loop)]
    public unsafe Shortage Walk(Case work)
    {
        (int plants, int steps) = (balance.Plants, balance.Hm3PerM3s.Length);
        (int shortPlant, int shortStep, double firstMissing, double totalMissing, double flood) = (0, 0, 0, 0, 0);
        fixed (Site* sea = sites)
        fixed (Month* firstMonth = months[work.Rung])
        fixed (State* firstState = states)
        fixed (double* firstSupply = work.SupplyHm3)
        {
            Month* month = firstMonth;
            State* state = firstState;
            double* supply = firstSupply;
            for (Site* site = sea + 1; site <= sea + plants; site++)
            {
                site->Spare = 0;
            }

            for (int t = 0; t < steps; t++, month += plants, state += plants)
            {
                for (Site* site = sea + 1; site <= sea + plants; site++, month++, state++, supply++)
                {
                    double water = month->Kept * site->Spare + (month->Given + *supply) + site->Inflow;
                    double lack = double.MaxNative(-water, 0);
                    double missing = lack - site->SpareAbove;
                    state->IsShort = missing > NegligibleHm3;
                    if (missing > NegligibleHm3)
                    {
                        (shortPlant, shortStep, firstMissing) =
                            totalMissing == 0
                                ? ((int)(site - sea) - 1, t + 1, missing)
                                : (shortPlant, shortStep, firstMissing);
                        totalMissing += missing;
                    }

                    double extra = double.MaxNative(water - month->Room, 0);
                    double spare = double.MinNative(double.MaxNative(water, 0), month->Room);
                    double borrowed = double.MinNative(lack, site->SpareAbove);
                    double offered = spare + (site->SpareAbove - borrowed);
                    (site->Extra, site->Spare, site->Borrowed, site->Offered) = (extra, spare, borrowed, offered);
                    Site* below = sea + site->Below;
                    below->Inflow += month->Least + extra;
                    below->SpareAbove += offered;
                }

                for (Site* site = sea + plants; site > sea; site--)
                {
                    // Branches give in proportion to what they can spare, and within a branch the nearest lake gives first.
                    month--;
                    state--;
                    double asked = sea[site->Below].ShareAsked * site->Offered;
                    double given = double.MinNative(asked, site->Spare);
                    double passedOn = site->Borrowed + (asked - given);
                    site->ShareAsked = passedOn > 0 ? passedOn / site->SpareAbove : 0;
                    (site->Spare, site->Inflow, site->SpareAbove) = (site->Spare - given, 0, 0);
                    state->IsFull = site->Spare >= month->Room;
                    state->IsAboveMinimum = site->Extra + asked > 0;
                    flood = double.MaxNative(flood, site->Extra + asked - month->MostExtra);
                }
            }
        }

        work.Flooded = flood > NegligibleHm3;
        return new Shortage(shortPlant, shortStep, firstMissing, totalMissing);
    }

    /// <summary>
    /// Prices per hm³ for the last walk, by cell. Water is worth 1 where it ran short, keeps its worth back in time
    /// through every lake that had room, and is worth the same at both ends of an outflow above its minimum.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void SuggestPrices(double[] prices)
    {
        (int plants, int[] downstream) = (balance.Plants, balance.Downstream);
        Array.Clear(prices);
        for (int row = prices.Length - plants; row >= 0; row -= plants)
        {
            for (int u = 0, cell = row; u < plants; u++, cell++)
            {
                int next = cell + plants;
                double stored =
                    states[cell].IsFull || next >= prices.Length
                        ? 0
                        : prices[next] * balance.Opening[next] / balance.Closing[cell];
                prices[cell] = double.MaxNative(
                    prices[cell],
                    states[cell].IsShort ? double.MaxNative(stored, 1) : stored
                );
                if (states[cell].IsAboveMinimum && downstream[u] >= 0)
                {
                    prices[row + downstream[u]] = double.MaxNative(prices[row + downstream[u]], prices[cell]);
                }
            }

            for (int u = plants - 1, cell = row + u; u >= 0; u--, cell--)
            {
                double below = downstream[u] >= 0 ? prices[row + downstream[u]] : 0;
                prices[cell] = states[cell].IsAboveMinimum ? below : double.MaxNative(prices[cell], below);
            }
        }
    }

    private struct State
    {
        public bool IsShort;
        public bool IsFull;
        public bool IsAboveMinimum;
    }

    /// <summary>A cell's constants, in hm³ of outflow.</summary>
    private readonly struct Month
    {
        /// <summary>The share of last month's spare water that evaporation leaves.</summary>
        public readonly double Kept;

        /// <summary>What the lake's lower bounds free or take, less the minimum outflow.</summary>
        public readonly double Given;

        public readonly double Least;
        public readonly double Room;
        public readonly double MostExtra;

        public Month(WaterBalance balance, double[] minimum, int cell)
        {
            (double[] low, int before, double volume) = (
                balance.Horizon.LowHm3,
                cell - balance.Plants,
                balance.Hm3PerM3s[cell / balance.Plants]
            );
            Kept = before < 0 ? 0 : balance.Opening[cell] / balance.Closing[before];
            Least = minimum[cell] * volume;
            Given =
                balance.Opening[cell] * (before < 0 ? balance.InitialHm3[cell] : low[before])
                - balance.Closing[cell] * low[cell]
                - Least;
            Room = balance.Closing[cell] * (balance.Horizon.HighHm3[cell] - low[cell]);
            MostExtra = balance.MaxOutflowM3s[cell] * volume - Least;
        }
    }

    /// <summary>A plant in the month at hand, in hm³.</summary>
    private struct Site
    {
        public int Below;
        public double Inflow;

        /// <summary>What overflows, beyond the minimum outflow.</summary>
        public double Extra;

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
