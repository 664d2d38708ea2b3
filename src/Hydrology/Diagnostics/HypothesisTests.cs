using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SfPlus.Statistics;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>A test's result. The p-value is NaN for a test that has none, and the statistic too where it does not apply.</summary>
internal sealed record Verdict(string Test, double Statistic, double PValue, bool Rejects, string Words);

/// <summary>The seven tests of the thesis's section 4.2.2, with verdicts at the 5% level.</summary>
internal static class HypothesisTests
{
    private const double Level = 0.05;

    /// <summary>The largest autocorrelation, in standard errors from Anderson's expected −1/(n − k). The p-value allows for the number of lags.</summary>
    public static Verdict Anderson(double[] series, int lags)
    {
        double[] scores =
        [
            .. Correlogram
                .Auto(series, lags)
                .Select((r, i) => Math.Abs(r * (series.Length - i - 1) + 1) / Math.Sqrt(series.Length - i - 2)),
        ];
        string outside = string.Join(", ", Enumerable.Range(1, lags).Where(lag => scores[lag - 1] > 1.96));
        string detail =
            outside.Length == 0
                ? $"no lag up to {lags} is outside the 95% limits"
                : $"outside the 95% limits at lag {outside} of {lags}";
        return Judge(
            "Anderson",
            scores.Max(),
            1 - Math.Pow(1 - TwoSided(scores.Max()), lags),
            $"independent ({detail})",
            $"still correlated ({detail})"
        );
    }

    /// <summary>Box and Pierce's statistic, with a degree of freedom less for each fitted coefficient.</summary>
    public static Verdict Portmanteau(double[] series, int lags, int fitted) =>
        ChiSquare(
            "portmanteau",
            series.Length * Correlogram.Auto(series, lags).Sum(r => r * r),
            Math.Max(1, lags - fitted)
        );

    public static Verdict LjungBox(double[] series, int lags) =>
        ChiSquare(
            "Ljung-Box",
            series.Length
                * (series.Length + 2.0)
                * Correlogram.Auto(series, lags).Select((r, i) => r * r / (series.Length - i - 1)).Sum(),
            lags
        );

    /// <summary>The normal probability plot's correlation. The p-value is Royston's 1993 approximation for its square.</summary>
    public static Verdict Filliben(double[] sample)
    {
        int n = sample.Length;
        double last = Math.Pow(0.5, 1.0 / n);
        double r = Correlation.Pearson(
            sample.Order(),
            Enumerable
                .Range(1, n)
                .Select(i =>
                    Normal.InvCDF(
                        0,
                        1,
                        i == 1 ? 1 - last
                            : i == n ? last
                            : (i - 0.3175) / (n + 0.365)
                    )
                )
        );
        (double u, double v) = (Math.Log(n), Math.Log(Math.Log(n)));
        double score = (Math.Log(1 - r * r) + 1.2725 - 1.0521 * (v - u)) / (1.0308 - 0.26758 * (v + 2 / u));
        return Judge("Filliben", r, Normal.CDF(0, 1, -score), "normal", "not normal");
    }

    /// <summary>The normal score of Kendall's S, corrected for ties and for continuity.</summary>
    public static Verdict MannKendall(double[] series)
    {
        static double Spread(double count) => count * (count - 1) * (2 * count + 5) / 18;
        int s = series.Select((value, i) => series.Skip(i + 1).Sum(later => Math.Sign(later - value))).Sum();
        double score =
            (s - Math.Sign(s))
            / Math.Sqrt(Spread(series.Length) - series.CountBy(value => value).Sum(tie => Spread(tie.Value)));
        return Judge("Mann-Kendall", score, TwoSided(score), "no trend", s > 0 ? "a rising trend" : "a falling trend");
    }

    /// <summary>Compares the first half of the series with the second.</summary>
    public static Verdict Smirnov(double[] series)
    {
        var test = KolmogorovSmirnov.Test(
            [.. series[..(series.Length / 2)].Order()],
            [.. series[(series.Length / 2)..].Order()]
        );
        return Judge("Smirnov", test.D, test.PValue, "the two halves are alike", "the two halves differ");
    }

    /// <summary>The farthest logarithm from the mean, in deviations, against the one-sided 10% limit of the US Bulletin 17B.</summary>
    public static Verdict GrubbsBeck(double[] sample)
    {
        if (sample.Min() <= 0)
        {
            return new Verdict(
                "Grubbs-Beck",
                double.NaN,
                double.NaN,
                false,
                "does not apply: some flows are zero or negative"
            );
        }

        double[] logs = [.. sample.Select(value => Math.Log(value))];
        (double mean, double deviation) = logs.MeanStandardDeviation();
        double[] scores = [.. logs.Select(log => (log - mean) / deviation)];
        double limit = GrubbsBeckLimit(sample.Length);
        (int low, int high) = (scores.Count(score => score < -limit), scores.Count(score => score > limit));
        return new Verdict(
            "Grubbs-Beck",
            scores.MaximumAbsolute(),
            double.NaN,
            low + high > 0,
            $"{(low + high == 0 ? "no outliers" : $"outliers: {low} low, {high} high")} (limit {limit:F3})"
        );
    }

    public static double GrubbsBeckLimit(int n) => -0.9043 + 3.345 * Math.Sqrt(Math.Log10(n)) - 0.4046 * Math.Log10(n);

    private static double TwoSided(double score) => 2 * Normal.CDF(0, 1, -Math.Abs(score));

    private static Verdict ChiSquare(string test, double statistic, int freedom) =>
        Judge(
            test,
            statistic,
            double.IsFinite(statistic)
                ? MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2)
                : double.NaN,
            "independent",
            "still correlated"
        );

    private static Verdict Judge(string test, double statistic, double pValue, string accepted, string rejected) =>
        new(
            test,
            statistic,
            pValue,
            pValue < Level,
            !double.IsFinite(statistic) ? "does not apply: the values are constant"
                : pValue < Level ? rejected
                : accepted
        );
}
