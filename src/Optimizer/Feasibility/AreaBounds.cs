using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Feasibility;

/// <summary>
/// Proves that a rung is infeasible where areas are curved. Each area lies between two parallel lines. A rung that
/// fails even if every lake evaporates from whichever line suits it best, and its outlets pass their most at any
/// level, fails on the true curves too.
/// </summary>
internal sealed class AreaBounds
{
    /// <summary>
    /// The lines are placed from this many samples, and are wider apart than they need be by two of those.
    /// </summary>
    private const int SampledParts = 8192;

    /// <summary>The balance in which every lake loses the least that its lines allow.</summary>
    private readonly WaterBalance wettest;

    /// <summary>How much more it would lose by the other line, by cell.</summary>
    private readonly double[] widthHm3;

    private readonly Case copy;
    private readonly NetworkSimplex simplex;
    private readonly PriceCheck priceCheck;
    private readonly double[] repairHm3;
    private readonly double[] outflowsHm3;

    public AreaBounds(Horizon horizon, Hardware hardware)
    {
        wettest = new WaterBalance(horizon);
        widthHm3 = new double[horizon.Cells];
        foreach (int plant in wettest.CurvedLakes)
        {
            (Line lower, Line upper) = LinesAround(horizon.Plants[plant]);
            for (int step = 0; step < horizon.Steps; step++)
            {
                int cell = step * wettest.Plants + plant;
                double depthM = wettest.DepthM[cell];
                wettest.SetArea(step, plant, depthM > 0 ? lower : upper);
                widthHm3[cell] = Math.Abs(depthM) * (upper.Intercept - lower.Intercept);
            }
        }

        new OutletLimits(wettest).Relax();
        copy = new Case(horizon);
        simplex = new NetworkSimplex(wettest, cell => WaterNetwork.RepairCost(wettest, cell));
        priceCheck = new PriceCheck(wettest, hardware);
        repairHm3 = new double[horizon.Cells];
        outflowsHm3 = new double[horizon.Cells];
    }

    /// <summary>
    /// Tries the best prices that there are, and gives the volumes of the schedule that goes with them.
    /// </summary>
    public bool RefutesBySimplex(Case work, double[] closingHm3)
    {
        Case bounded = CopyOf(work);
        if (!simplex.TryRepair(bounded, repairHm3))
        {
            return false;
        }

        simplex.ReadSchedule(closingHm3, outflowsHm3);
        return Refutes(bounded, simplex.Prices);
    }

    /// <summary>
    /// The lines have the slope of the area's chord, which makes the lower one exact for a concave area.
    /// </summary>
    public static (Line Lower, Line Upper) LinesAround(Plant lake)
    {
        Curve area = lake.AreaKm2;
        double slope = (area.At(lake.MaxVolumeHm3) - area.At(lake.MinVolumeHm3)) / lake.UsefulVolumeHm3;
        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;

        // A table is monotone between two samples, so their values bound it there.
        double[] volumesHm3 = area.Samples(lake.MinVolumeHm3, lake.MaxVolumeHm3, SampledParts);
        foreach ((double from, double to) in volumesHm3.Zip(volumesHm3.Skip(1)))
        {
            lowest = Math.Min(lowest, Math.Min(area.At(from), area.At(to)) - Math.Max(slope * from, slope * to));
            highest = Math.Max(highest, Math.Max(area.At(from), area.At(to)) - Math.Min(slope * from, slope * to));
        }

        return (new Line(lowest, slope), new Line(highest, slope));
    }

    private Case CopyOf(Case work)
    {
        copy.Copy(work);
        copy.Rung = work.Rung;
        wettest.TryFillSupply(copy);
        return copy;
    }

    private bool Refutes(Case bounded, double[] candidates)
    {
        // Where water has a negative price, as in a flood, it is the other line that suits the rung.
        double easedHm3 = 0;
        double largestPrice = 0;
        for (int cell = 0; cell < candidates.Length; cell++)
        {
            easedHm3 += double.MaxNative(-candidates[cell], 0) * widthHm3[cell];
            largestPrice = double.MaxNative(largestPrice, Math.Abs(candidates[cell]));
        }

        double provedHm3 = priceCheck.LeastRepairHm3(bounded, candidates) - easedHm3 / largestPrice;
        return provedHm3 > FeasibilitySettings.NegligibleHm3;
    }
}
