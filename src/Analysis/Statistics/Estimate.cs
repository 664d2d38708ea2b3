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

    /// <summary>An estimate that does not exist.</summary>
    public static Estimate None => new(double.NaN, double.NaN, double.NaN);

    public double HalfWidth => (High - Low) / 2;

    /// <summary>
    /// A quantile, between the two order statistics that hold it with at least 95% confidence, whatever the
    /// distribution.
    /// </summary>
    public static Estimate Quantile(ReadOnlySpan<double> sorted, double probability) =>
        Quantile(sorted, probability, independent: sorted.Length);

    /// <summary>The same for values that are worth only so many independent ones.</summary>
    public static Estimate Quantile(ReadOnlySpan<double> sorted, double probability, int independent)
    {
        // The number of values below the true quantile is binomial. Ranks count from 1.
        int lowRank = BinomialQuantile(LowerLevel, independent, probability);
        int highRank = BinomialQuantile(UpperLevel, independent, probability) + 1;

        // Each rank stands for a stretch of the values, and the interval takes in the whole of both stretches.
        long length = sorted.Length;
        return new Estimate(
            Quantiles.Of(sorted, probability),
            Low: lowRank >= 1 ? sorted[(int)((lowRank - 1) * length / independent)] : double.NaN,
            High: highRank <= independent ? sorted[(int)((highRank * length - 1) / independent)] : double.NaN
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
    public static Estimate Share(long count, long total) => Share(count, total, independent: total);

    /// <summary>The same for a sample that is worth only so many independent values.</summary>
    public static Estimate Share(long count, long total, long independent)
    {
        if (total == 0)
        {
            return None;
        }

        double share = (double)count / total;
        double centre = (share * independent + Z * Z / 2) / (independent + Z * Z);
        double halfWidth = Z * Math.Sqrt(independent * share * (1 - share) + Z * Z / 4) / (independent + Z * Z);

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
