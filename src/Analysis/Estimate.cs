using MathNet.Numerics.Distributions;
using SfPlus.Statistics;

namespace SfPlus.Analysis;

/// <summary>An estimate with its 95% confidence interval. A limit that the sample is too small to give is NaN.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>The standard normal's 97.5% point.</summary>
    public const double Z = 1.959963984540054;

    public double HalfWidth => (High - Low) / 2;

    /// <summary>A quantile, between the order statistics that hold it with at least 95% confidence, whatever the distribution.</summary>
    public static Estimate Quantile(double[] sorted, double probability)
    {
        int low = BinomialQuantile(0.025, sorted.Length, probability);
        int high = BinomialQuantile(0.975, sorted.Length, probability) + 1;
        return new Estimate(
            Quantiles.Of(sorted, probability),
            low >= 1 ? sorted[low - 1] : double.NaN,
            high <= sorted.Length ? sorted[high - 1] : double.NaN
        );
    }

    /// <summary>A mean, with Student's interval.</summary>
    public static Estimate Mean(double mean, double deviation, long count)
    {
        // From 100,000 degrees of freedom on, t and the normal agree to five places.
        double half =
            count < 2
                ? double.NaN
                : (count > 100_000 ? Z : StudentT.InvCDF(0, 1, count - 1, 0.975)) * deviation / Math.Sqrt(count);
        return new Estimate(mean, mean - half, mean + half);
    }

    /// <summary>A share, with Wilson's score interval.</summary>
    public static Estimate Share(long count, long total)
    {
        double share = (double)count / total;
        double centre = (count + Z * Z / 2) / (total + Z * Z);
        double half = Z * Math.Sqrt(count * (1 - share) + Z * Z / 4) / (total + Z * Z);
        return total == 0
            ? new Estimate(double.NaN, double.NaN, double.NaN)
            : new Estimate(share, count == 0 ? 0 : centre - half, count == total ? 1 : centre + half);
    }

    /// <summary>The least count whose cumulative probability reaches the level, sought from the normal approximation.</summary>
    private static int BinomialQuantile(double level, int trials, double probability)
    {
        int count = (int)
            Math.Clamp(
                trials * probability + Normal.InvCDF(0, 1, level) * Math.Sqrt(trials * probability * (1 - probability)),
                0,
                trials
            );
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
