using MathNet.Numerics.Distributions;
using SfPlus.Statistics;

namespace SfPlus.Analysis;

/// <summary>An estimate with its 95% confidence interval. A limit that the sample is too small for is NaN.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The standard normal's 97.5% point.</summary>
    public const double Z = 1.959963984540054;

    // A 95% interval leaves out 2.5% on each side.
    private const double LowerLevel = 0.025;
    private const double UpperLevel = 0.975;

    /// <summary>In a larger sample, Student's t and the normal agree to five figures.</summary>
    private const long LargestStudentSample = 100_000;

    public double HalfWidth => (High - Low) / 2;

    /// <summary>
    /// A quantile, between the two order statistics that hold it with at least 95% confidence, whatever the
    /// distribution.
    /// </summary>
    public static Estimate Quantile(double[] sorted, double probability)
    {
        // The number of values below the true quantile is binomial. Ranks count from 1.
        int lowRank = BinomialQuantile(LowerLevel, sorted.Length, probability);
        int highRank = BinomialQuantile(UpperLevel, sorted.Length, probability) + 1;
        return new Estimate(
            Quantiles.Of(sorted, probability),
            Low: lowRank >= 1 ? sorted[lowRank - 1] : double.NaN,
            High: highRank <= sorted.Length ? sorted[highRank - 1] : double.NaN
        );
    }

    /// <summary>A mean, with Student's interval.</summary>
    public static Estimate Mean(double mean, double deviation, long count)
    {
        if (count < 2)
        {
            return new Estimate(mean, double.NaN, double.NaN);
        }

        double criticalValue =
            count > LargestStudentSample ? Z : StudentT.InvCDF(location: 0, scale: 1, freedom: count - 1, UpperLevel);
        double halfWidth = criticalValue * deviation / Math.Sqrt(count);
        return new Estimate(mean, mean - halfWidth, mean + halfWidth);
    }

    /// <summary>A share, with Wilson's score interval.</summary>
    public static Estimate Share(long count, long total)
    {
        if (total == 0)
        {
            return new Estimate(double.NaN, double.NaN, double.NaN);
        }

        double share = (double)count / total;
        double centre = (count + Z * Z / 2) / (total + Z * Z);
        double halfWidth = Z * Math.Sqrt(count * (1 - share) + Z * Z / 4) / (total + Z * Z);

        // At a share of none or all, the formula gives 0 or 1 but for rounding.
        return new Estimate(
            share,
            Low: count == 0 ? 0 : centre - halfWidth,
            High: count == total ? 1 : centre + halfWidth
        );
    }

    /// <summary>The least count whose cumulative probability reaches the level.</summary>
    private static int BinomialQuantile(double level, int trials, double probability)
    {
        // The normal approximation is a few steps from the answer, on either side.
        double mean = trials * probability;
        double deviation = Math.Sqrt(mean * (1 - probability));
        double guess = mean + Normal.InvCDF(mean: 0, stddev: 1, level) * deviation;
        int count = (int)Math.Clamp(guess, 0, trials);
        while (count < trials && Binomial.CDF(probability, trials, count) < level)
        {
            count++;
        }

        while (count > 0 && Binomial.CDF(probability, trials, count - 1) >= level)
        {
            count--;
        }

        return count;
    }
}
