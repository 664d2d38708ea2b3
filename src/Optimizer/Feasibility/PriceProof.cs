using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Farkas's lemma for the water balance. Multiply each cell's balance by any price and add them up: a feasible schedule
/// makes the sum zero. If the sum is negative even with every volume and flow at its most favourable bound, no schedule
/// exists. This holds for any prices, on any tree and with maximum outflows, so a poor guess can only fail to refuse.
/// </summary>
internal static class PriceProof
{
    /// <summary>Per unit of price, in hm³: far above rounding, and below the audit's tolerance.</summary>
    private const double MarginHm3 = 1e-7;

    [MethodImpl(Jit.Loop)]
    public static bool Refutes(WaterBalance balance, Case work, double[] prices)
    {
        (double[] low, double[] high, double[] minimum) = (
            balance.Horizon.LowHm3,
            balance.Horizon.HighHm3,
            balance.MinOutflowM3s[work.Rung]
        );
        int plants = balance.Plants;
        (double best, double weight) = (0, 0);
        for (int u = 0; u < plants; u++)
        {
            int below = balance.Downstream[u];
            double yielding = balance.Horizon.Yields[u] ? work.Point.IrrigationFactor : 0;
            best += prices[u] * balance.Opening[u] * balance.InitialHm3[u];
            for (int t = 0, cell = u; cell < prices.Length; t++, cell += plants)
            {
                double price = prices[cell];
                double perVolume =
                    (cell + plants < prices.Length ? prices[cell + plants] * balance.Opening[cell + plants] : 0)
                    - price * balance.Closing[cell];
                double perOutflow = (below >= 0 ? prices[cell - u + below] : 0) - price;
                double flows =
                    perOutflow * (perOutflow > 0 ? balance.MaxOutflowM3s[cell] : minimum[cell])
                    + double.MaxNative(-price, 0) * yielding * balance.DemandM3s[cell];
                best +=
                    price * work.SupplyHm3[cell]
                    + double.MaxNative(perVolume * low[cell], perVolume * high[cell])
                    + flows * balance.Hm3PerM3s[t];
                weight += Math.Abs(price);
            }
        }

        return best < -MarginHm3 * weight;
    }
}
