using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace SfPlus.Analysis;

/// <summary>
/// 95% intervals that include the record's own error, from a study whose series are spread over refits. A refit differs
/// from the record about as the record differs from the river, so the refits' scatter is that error. More series or
/// refits do not shrink it.
/// </summary>
internal static class RefitInterval
{
    /// <summary>An interval leaves out this much on each side.</summary>
    private const double TailShare = 0.025;

    /// <summary>
    /// Resampled records vary less than new ones would, since their few blocks come from one record and cut its longest
    /// droughts. On invented rivers their variance is about this many times too small.
    /// </summary>
    private const double BlockCorrection = 1.25;

    /// <summary>A share of the series. Its limits are NaN with under two refits, or with one series in each.</summary>
    /// <param name="hits">By refit, the series that count towards the share.</param>
    /// <param name="counts">By refit, all its series. A refit that has none is passed over.</param>
    public static Estimate Share(IReadOnlyList<long> hits, IReadOnlyList<long> counts)
    {
        (long Hits, long Count)[] refits = [.. hits.Zip(counts).Where(refit => refit.Second > 0)];
        double series = refits.Sum(refit => refit.Count);
        double share = refits.Sum(refit => refit.Hits) / series;
        if (refits.Length < 2 || series == refits.Length)
        {
            return new Estimate(share, double.NaN, double.NaN);
        }

        // In units of share × (1 − share), the variance is the record's own, and that of the mean of the refits.
        double correlation = CorrelationWithinRefits(refits, share, series);
        double variance = BlockCorrection * correlation + correlation / refits.Length + (1 - correlation) / series;

        // Korn and Graubard's interval is Clopper and Pearson's for as many independent series as would have that
        // variance, and for fewer still if it was measured on few refits.
        double certainty = Estimate.Z / CriticalValue(refits.Length);
        double size = certainty * certainty / variance;
        return new Estimate(share, LowerLimit(share, size), 1 - LowerLimit(1 - share, size));
    }

    /// <summary>
    /// A mean, a quantile or any other statistic. A refit's value also holds the chance of its own few series, so the
    /// interval errs on the wide side. Its limits are NaN with under two refits.
    /// </summary>
    /// <param name="value">The statistic of all the series.</param>
    /// <param name="byRefit">The same of each refit's series. A NaN is passed over.</param>
    public static Estimate Statistic(double value, IEnumerable<double> byRefit)
    {
        double[] values = [.. byRefit.Where(double.IsFinite)];
        if (values.Length < 2)
        {
            return new Estimate(value, double.NaN, double.NaN);
        }

        // Student's interval for one more refit, which stands for the river.
        double deviation = values.StandardDeviation() * Math.Sqrt(BlockCorrection + 1.0 / values.Length);
        double halfWidth = CriticalValue(values.Length) * deviation;
        return new Estimate(value, value - halfWidth, value + halfWidth);
    }

    private static double CriticalValue(int refits) =>
        StudentT.InvCDF(location: 0, scale: 1, freedom: refits - 1, p: 1 - TailShare);

    private static double LowerLimit(double share, double size) =>
        share == 0 ? 0 : Beta.InvCDF(a: share * size, b: (1 - share) * size + 1, TailShare);

    /// <summary>
    /// The intraclass correlation: the variance of the refits' true shares, over share × (1 − share). It is found from
    /// how far Pearson's χ² exceeds what the chance of the series would give alone.
    /// </summary>
    private static double CorrelationWithinRefits((long Hits, long Count)[] refits, double share, double series)
    {
        double SquaredScore((long Hits, long Count) refit)
        {
            double excess = refit.Hits - share * refit.Count;
            return excess * excess / (refit.Count * share * (1 - share));
        }

        int freedom = refits.Length - 1;
        double excessDispersion = share is > 0 and < 1 ? refits.Sum(SquaredScore) / freedom - 1 : 0;

        // A scatter that these series are too few to show is not taken to be absent: it counts as one standard error.
        double leastShown = Math.Sqrt(2.0 / freedom);
        double seriesPerRefit = series / refits.Length;
        return Math.Min(1, Math.Max(excessDispersion, leastShown) / (seriesPerRefit - 1));
    }
}
