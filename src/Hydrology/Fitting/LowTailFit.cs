using SfPlus.Hydrology.Numerics;
using SfPlus.Statistics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// The low quantiles of a plant's natural flow, down to months far rarer than its record holds.
/// </summary>
/// <remarks>
/// Below a threshold u, the depth of a flow x is its Box-Cox transform (1 − (x/u)^λ)/λ, and is taken to grow in step
/// with the rarity √(−2 ln p) of the share p of months below x. Rarity is nearly a normal score, and unlike one it
/// needs only portable arithmetic. The power λ is about 0 for lognormal flows, and 1/3 for gamma ones.
/// </remarks>
internal sealed class LowTailFit
{
    // A record says little about the power, so the fit has a normal prior, between the lognormal and the gamma.
    private const double UsualPower = 0.2;
    private const double PowerDeviation = 0.15;

    // The powers that are tried run from -0.99 to 1.49. That leaves out zero, where the transform divides by it.
    private const double LeastPower = -0.99;
    private const double PowerStep = 0.02;
    private const int Powers = 125;

    /// <summary>The power is a matter of curvature, so it is fitted to this many times the tail's months.</summary>
    private const int PowerMonthsFactor = 4;

    private readonly double[] sortedM3s;
    private readonly Tail tail;

    /// <summary>Fits the tail to flows that are sorted and above zero. There must be two at least.</summary>
    public LowTailFit(double[] sortedM3s)
    {
        this.sortedM3s = sortedM3s;

        // A longer record affords a tail that has more months, and yet lies further out.
        int tailMonths = (int)Math.Sqrt(sortedM3s.Length);
        int powerMonths = Math.Min(PowerMonthsFactor * tailMonths, sortedM3s.Length / 2);
        double power = Enumerable
            .Range(0, Powers)
            .Select(step => LeastPower + step * PowerStep)
            .MaxBy(power => LogLikelihood(powerMonths, power) + LogPrior(power));
        tail = FitTail(tailMonths, power);
    }

    /// <summary>The flow that a share of the months falls below: the tail's, or above that the record's own.</summary>
    public double Quantile(double share)
    {
        double depth = (Rarity(share) - tail.Rarity) * tail.DepthPerRarity;
        if (share >= ShareBelow(tail.Months))
        {
            return Math.Max(tail.ThresholdM3s, Quantiles.Of(sortedM3s, share));
        }

        double transformed = 1 - tail.Power * depth;
        return transformed > 0 ? tail.ThresholdM3s * Portable.Exp(Portable.Log(transformed) / tail.Power) : 0;
    }

    private static double Rarity(double share) => Math.Sqrt(-2 * Portable.Log(share));

    private static double Depth(double logRatio, double power) => (1 - Portable.Exp(power * logRatio)) / power;

    private static double LogPrior(double power)
    {
        double score = (power - UsualPower) / PowerDeviation;
        return -score * score / 2;
    }

    /// <summary>The median share of months below the flow of a rank from 0, by Tukey's plotting position.</summary>
    private double ShareBelow(int rank) => (rank + 2.0 / 3) / (sortedM3s.Length + 1.0 / 3);

    /// <summary>The logarithms of the lowest flows over the next one, which is their threshold.</summary>
    private IEnumerable<double> LogRatios(int months) =>
        sortedM3s.Take(months).Select(flow => Portable.Log(flow / sortedM3s[months]));

    /// <summary>Matches the mean depth of the lowest months to the mean rarity of evenly spread shares.</summary>
    private Tail FitTail(int months, double power)
    {
        double share = ShareBelow(months);
        double meanRarity = Enumerable.Range(0, months).Average(rank => Rarity(share * (rank + 0.5) / months));
        double meanDepth = LogRatios(months).Average(logRatio => Depth(logRatio, power));
        return new Tail(months, sortedM3s[months], Rarity(share), power, meanDepth / (meanRarity - Rarity(share)));
    }

    private double LogLikelihood(int months, double power)
    {
        Tail fitted = FitTail(months, power);
        if (fitted.DepthPerRarity == 0)
        {
            // The lowest flows are all the same, and any power fits them.
            return 0;
        }

        // The share below is exp(−r²/2) at the rarity r. This is the logarithm of its derivative by the flow.
        double LogDensity(double logRatio)
        {
            double rarity = fitted.Rarity + Depth(logRatio, power) / fitted.DepthPerRarity;
            return Portable.Log(rarity / fitted.DepthPerRarity) - rarity * rarity / 2 + (power - 1) * logRatio;
        }

        return LogRatios(months).Sum(LogDensity);
    }

    /// <summary>A tail through so many of the lowest months, with its threshold and the rarity there.</summary>
    private sealed record Tail(int Months, double ThresholdM3s, double Rarity, double Power, double DepthPerRarity);
}
