using SfPlus.Hydrology.Numerics;
using SfPlus.Statistics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>The low quantiles of a plant's natural flow, down to months far rarer than its record holds.</summary>
/// <remarks>
/// Below a threshold, the Box-Cox transform of the flow falls in step with the rarity √(−2 ln p), where p is the share
/// of the months with any flow that lie lower. Rarity is nearly a normal score, but needs only portable arithmetic.
/// </remarks>
internal sealed class LowTailFit
{
    /// <summary>
    /// The lowest months are too few to show their own power, so they take this share of the whole record's. A line in
    /// rarity has a longer tail than one in normal scores, and the whole power overstated it on rivers of known risk.
    /// </summary>
    private const double ShareOfPower = 0.6;

    /// <summary>The flows of all but the zero months, in order.</summary>
    private readonly double[] flowingM3s;

    private readonly double power;
    private readonly double thresholdM3s;
    private readonly double thresholdShare;
    private readonly double slopePerRarity;

    private LowTailFit(double[] naturalM3s, double zeroM3s)
    {
        flowingM3s = [.. naturalM3s.Where(flow => flow > zeroM3s).Order()];
        ZeroM3s = zeroM3s;
        ZeroShare = 1 - (double)flowingM3s.Length / naturalM3s.Length;
        double[] InMonth(int month) => [.. naturalM3s.Where((flow, index) => index % 12 == month && flow > zeroM3s)];

        power = ShareOfPower * BoxCox.LikeliestPower(Arrays.Tabulate(12, InMonth));

        // A longer record affords a tail that has more months, and yet lies further out.
        int months = (int)Math.Sqrt(flowingM3s.Length);
        thresholdM3s = flowingM3s[months];

        // Tukey's plotting position, which is the median share below a flow of that rank.
        thresholdShare = (months + 2.0 / 3) / (flowingM3s.Length + 1.0 / 3);

        // The line goes through the mean of the tail's months, at the mean rarity of as many evenly spread shares.
        double meanTransform = flowingM3s[..months].Average(flow => BoxCox.Transform(flow / thresholdM3s, power));
        double meanRarity = Enumerable.Range(0, months).Average(rank => Rarity(thresholdShare * (rank + 0.5) / months));
        slopePerRarity = meanTransform / (meanRarity - Rarity(thresholdShare));
    }

    /// <summary>The flow up to which a month counts as having none.</summary>
    public double ZeroM3s { get; }

    /// <summary>The share of the record's months that have none.</summary>
    public double ZeroShare { get; }

    /// <summary>A plant's tail. It is null if its record goes below zero, or flows in under two months.</summary>
    public static LowTailFit? Of(LocalFlows flows, int plant)
    {
        double[] naturalM3s = flows.Natural(plant);
        double zeroM3s = LocalFlows.ZeroFlow(naturalM3s);
        bool hasTail = !flows.GoesNegative(plant) && naturalM3s.Count(flow => flow > zeroM3s) >= 2;
        return hasTail ? new LowTailFit(naturalM3s, zeroM3s) : null;
    }

    /// <summary>The flow that a share of the flowing months falls below. Above the tail, it is the record's.</summary>
    public double Quantile(double share)
    {
        if (share >= thresholdShare)
        {
            return Math.Max(thresholdM3s, Quantiles.Of(flowingM3s, share));
        }

        return thresholdM3s * BoxCox.Invert(slopePerRarity * (Rarity(share) - Rarity(thresholdShare)), power);
    }

    private static double Rarity(double share) => Math.Sqrt(-2 * Portable.Log(share));
}
