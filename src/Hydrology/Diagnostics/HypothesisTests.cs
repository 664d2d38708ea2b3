using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;
using SfPlus.Statistics;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>The seven tests of the thesis's section 4.2.2. In the formulas, n is the size of the sample.</summary>
internal static class HypothesisTests
{
    /// <summary>A standard normal lies within this of zero 95% of the time.</summary>
    public const double NormalLimit95 = 1.96;

    /// <summary>Tests independence by the autocorrelation that is most standard errors from what is expected.</summary>
    public static Verdict Anderson(double[] series, int lags)
    {
        double[] auto = Correlogram.Auto(series, lags);

        // Under independence, the correlation of p pairs has the mean −1/p and the standard error √(p − 1)/p.
        double Score(int lag)
        {
            int pairs = series.Length - lag;
            return Math.Abs(auto[lag - 1] * pairs + 1) / Math.Sqrt(pairs - 1);
        }

        // The p-value is the chance that any of so many independent lags strays as far.
        double largest = Enumerable.Range(1, lags).Max(Score);
        double pValue = 1 - Math.Pow(1 - TwoSidedPValue(largest), lags);

        string outside = string.Join(", ", Enumerable.Range(1, lags).Where(lag => Score(lag) > NormalLimit95));
        string detail =
            outside.Length == 0
                ? $"no lag up to {lags} is outside the 95% limits"
                : $"outside the 95% limits at lag {outside} of {lags}";
        return Verdict.Judge("Anderson", largest, pValue, $"independent ({detail})", $"still correlated ({detail})");
    }

    /// <summary>Tests independence by Box and Pierce's Q. Each fitted coefficient costs a degree of freedom.</summary>
    public static Verdict Portmanteau(double[] series, int lags, int fittedCoefficients)
    {
        double statistic = series.Length * Correlogram.Auto(series, lags).Sum(r => r * r);
        return JudgeIndependence("portmanteau", statistic, degreesOfFreedom: Math.Max(1, lags - fittedCoefficients));
    }

    /// <summary>Tests independence by Q = n (n + 2) Σ r²/(n − lag), which suits short series.</summary>
    public static Verdict LjungBox(double[] series, int lags)
    {
        int n = series.Length;
        double sum = Correlogram.Auto(series, lags).Zip(Enumerable.Range(1, lags), (r, lag) => r * r / (n - lag)).Sum();
        return JudgeIndependence("Ljung-Box", n * (n + 2.0) * sum, degreesOfFreedom: lags);
    }

    /// <summary>Tests normality by the correlation of the normal probability plot.</summary>
    public static Verdict Filliben(double[] sample)
    {
        int n = sample.Length;
        double[] normalScores = Arrays.Tabulate(n, i => Normal.InvCDF(mean: 0, stddev: 1, UniformMedian(i + 1, n)));
        double r = Correlation.Pearson(sample.Order(), normalScores);

        // By Royston's approximation of 1993, ln(1 − r²) is normal, with a mean and a deviation that depend on n.
        double logN = Math.Log(n);
        double logLogN = Math.Log(logN);
        double fromMean = Math.Log(1 - r * r) + 1.2725 - 1.0521 * (logLogN - logN);
        double deviation = 1.0308 - 0.26758 * (logLogN + 2 / logN);
        return Verdict.Judge("Filliben", r, UpperTail(fromMean / deviation), "normal", "not normal");
    }

    /// <summary>Tests for a trend by the normal score of Kendall's S, corrected for ties and for continuity.</summary>
    public static Verdict MannKendall(double[] series)
    {
        // S is the number of pairs that rise, less the number that fall.
        int s = 0;
        for (int earlier = 0; earlier < series.Length; earlier++)
        {
            for (int later = earlier + 1; later < series.Length; later++)
            {
                s += Math.Sign(series[later] - series[earlier]);
            }
        }

        static double VarianceOfS(double n) => n * (n - 1) * (2 * n + 5) / 18;
        double lostToTies = series.CountBy(value => value).Sum(tie => VarianceOfS(tie.Value));
        double score = (s - Math.Sign(s)) / Math.Sqrt(VarianceOfS(series.Length) - lostToTies);
        string trend = s > 0 ? "a rising trend" : "a falling trend";
        return Verdict.Judge("Mann-Kendall", score, TwoSidedPValue(score), "no trend", trend);
    }

    /// <summary>Tests whether the first half of the series is distributed like the second.</summary>
    public static Verdict Smirnov(double[] series)
    {
        int half = series.Length / 2;
        var test = KolmogorovSmirnov.Test([.. series[..half].Order()], [.. series[half..].Order()]);
        return Verdict.Judge("Smirnov", test.D, test.PValue, "the two halves are alike", "the two halves differ");
    }

    /// <summary>Tests for outliers by the logarithm that is most standard deviations from the mean.</summary>
    public static Verdict GrubbsBeck(double[] sample)
    {
        const string Test = "Grubbs-Beck";
        if (sample.Min() <= 0)
        {
            const string Reason = "does not apply: some flows are zero or negative";
            return new Verdict(Test, Statistic: double.NaN, PValue: double.NaN, Rejects: false, Reason);
        }

        double[] logs = Array.ConvertAll(sample, Math.Log);
        (double mean, double deviation) = logs.MeanStandardDeviation();
        double[] scores = Array.ConvertAll(logs, log => (log - mean) / deviation);

        double limit = GrubbsBeckLimit(sample.Length);
        int low = scores.Count(score => score < -limit);
        int high = scores.Count(score => score > limit);
        bool hasOutliers = low + high > 0;
        string found = hasOutliers ? $"outliers: {low} low, {high} high" : "no outliers";
        string words = $"{found} (limit {limit:F3})";
        return new Verdict(Test, scores.MaximumAbsolute(), PValue: double.NaN, hasOutliers, words);
    }

    /// <summary>The one-sided 10% limit of the US Bulletin 17B, by the usual formula for its table.</summary>
    public static double GrubbsBeckLimit(int n) => -0.9043 + 3.345 * Math.Sqrt(Math.Log10(n)) - 0.4046 * Math.Log10(n);

    /// <summary>Filliben's estimate of the median of the value with a given rank, from 1, among n uniforms.</summary>
    private static double UniformMedian(int rank, int n)
    {
        double ofLargest = Math.Pow(0.5, 1.0 / n);
        if (rank == 1)
        {
            return 1 - ofLargest;
        }

        return rank == n ? ofLargest : (rank - 0.3175) / (n + 0.365);
    }

    private static double UpperTail(double normalScore) => Normal.CDF(mean: 0, stddev: 1, -normalScore);

    private static double TwoSidedPValue(double normalScore) => 2 * UpperTail(Math.Abs(normalScore));

    /// <summary>Judges a statistic that is chi-squared if the series is independent.</summary>
    private static Verdict JudgeIndependence(string test, double statistic, int degreesOfFreedom)
    {
        double pValue = double.IsFinite(statistic)
            ? SpecialFunctions.GammaUpperRegularized(degreesOfFreedom / 2.0, statistic / 2)
            : double.NaN;
        return Verdict.Judge(test, statistic, pValue, "independent", "still correlated");
    }
}
