using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Farkas's lemma for the water balance. Multiply each cell's balance by any price and add them up: a feasible schedule
/// makes the sum zero. If the sum is negative even with every volume and flow at its most favourable bound, no schedule
/// exists. This holds for any prices, on any tree and with maximum outflows, so a poor guess can only fail to refute.
/// </summary>
internal static class PriceProof
{
    /// <summary>
    /// Returns how much water these prices per hm³, by cell, prove must be added or removed for the case's rung to
    /// hold. A hm³ of repair raises the sum by the largest price at most. Zero or less proves nothing.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public static double LeastRepairHm3(WaterBalance balance, Case work, double[] prices)
    {
        double[] lowHm3 = balance.Horizon.LowHm3;
        double[] highHm3 = balance.Horizon.HighHm3;
        double[] minOutflowM3s = balance.MinOutflowM3s[work.Rung];
        int plants = balance.Plants;
        double largestSum = 0;
        double largestPrice = 0;
        for (int plant = 0; plant < plants; plant++)
        {
            int below = balance.Downstream[plant];
            bool hasReturn = balance.Horizon.Plants[plant].HasReturn;
            double yieldingFactor = balance.Horizon.Yields[plant] ? work.Point.IrrigationFactor : 0;
            largestSum += prices[plant] * balance.Opening[plant] * balance.InitialHm3[plant];
            int cell = plant;
            foreach (double hm3PerM3s in balance.Hm3PerM3s)
            {
                double price = prices[cell];

                // The closing volume leaves this month's balance and enters the next month's.
                int next = cell + plants;
                double priceNext = next < prices.Length ? prices[next] * balance.Opening[next] : 0;
                double perVolume = priceNext - price * balance.Closing[cell];
                double volumeTerm = double.MaxNative(perVolume * lowHm3[cell], perVolume * highHm3[cell]);

                // The outflow leaves this plant's balance and enters that of the plant below.
                double priceBelow = below >= 0 ? prices[cell - plant + below] : 0;
                double perOutflow = priceBelow - price;
                double bestOutflow = perOutflow > 0 ? balance.MaxOutflowM3s[cell] : minOutflowM3s[cell];

                // A yielding withdrawal helps only where it costs less than nothing.
                double cost = hasReturn ? balance.CostOfWithdrawal(prices, cell) : price;
                double withdrawalTerm = double.MaxNative(-cost, 0) * yieldingFactor * balance.DemandM3s[cell];
                double flowTerms = (perOutflow * bestOutflow + withdrawalTerm) * hm3PerM3s;

                largestSum += price * work.SupplyHm3[cell] + volumeTerm + flowTerms;
                largestPrice = double.MaxNative(largestPrice, Math.Abs(price));
                cell = next;
            }
        }

        return -largestSum / largestPrice;
    }
}
