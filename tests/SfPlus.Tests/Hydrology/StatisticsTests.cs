using SfPlus.Analysis;
using SfPlus.Hydrology.Diagnostics;
using SfPlus.Statistics;

namespace SfPlus.Tests.Hydrology;

/// <summary>
/// Expected values are from R 4.2.2 and SciPy 1.10.1, on Três Marias's 71 Januaries, Februaries and Augusts. August has
/// ties.
/// </summary>
public sealed class StatisticsTests
{
    private static readonly double[] Flows = [.. Repository.Csv(Repository.RecordPath).Select(row => row[1].Real())];
    private static readonly double[] January = InMonth(0);
    private static readonly double[] August = InMonth(7);

    [Fact]
    public void Correlograms_agree_with_R()
    {
        // acf(august), pacf(august), cor(march, january),
        // and cor of the residuals of lm(march ~ february) and lm(january ~ february).
        Assert.Equal(
            [0.311081833, 0.198056114, 0.054926601],
            Correlogram.Auto(August, lags: 3).Select(r => Math.Round(r, 9))
        );
        Assert.Equal(
            [0.311081833, 0.112135802, -0.038861691],
            Correlogram.Partial(Correlogram.Auto(August, lags: 3)).Select(r => Math.Round(r, 9))
        );

        IEnumerable<int> marches = Enumerable.Range(0, 71).Select(year => 12 * year + 2);
        (double auto, double partial) = Correlogram.Periodic(Flows, marches, lag: 2);
        Assert.Equal((0.3937794, 0.1286469), (Math.Round(auto, 7), Math.Round(partial, 7)));
    }

    [Fact]
    public void Anderson_agrees_with_R()
    {
        // max(abs(acf + 1/(n-k)) / (sqrt(n-k-1)/(n-k)))
        Assert.Equal(2.74187548189, HypothesisTests.Anderson(August, lags: 10).Statistic, 1e-9);
    }

    [Fact]
    public void Portmanteau_agrees_with_R()
    {
        // Box.test(january, 10, fitdf = 2)
        AssertTest(
            14.2199508177,
            0.0762095728766,
            HypothesisTests.Portmanteau(January, lags: 10, fittedCoefficients: 2)
        );
    }

    [Fact]
    public void Ljung_Box_agrees_with_R()
    {
        // Box.test(january, 10, type = "Ljung")
        AssertTest(16.0912255399, 0.0970505741044, HypothesisTests.LjungBox(January, lags: 10));
    }

    [Fact]
    public void Mann_Kendall_agrees_with_R()
    {
        // cor.test(1:71, august, method = "kendall", exact = FALSE, continuity = TRUE)
        AssertTest(-0.044679090693, 0.964363100262, HypothesisTests.MannKendall(August));
    }

    [Fact]
    public void Smirnov_agrees_with_SciPy()
    {
        // ks_2samp(august[:35], august[35:], method="exact")
        AssertTest(0.17539682539682538, 0.5801174518306007, HypothesisTests.Smirnov(August));
    }

    [Fact]
    public void Filliben_agrees_with_SciPy()
    {
        // The r of scipy.stats.probplot(january), and the share of 200,000 normal samples with a lower one.
        // Four standard errors of that share are 0.0009, and the rest of its tolerance is for Royston's approximation.
        Verdict verdict = HypothesisTests.Filliben(January);
        Assert.Equal(0.9750791516490324, verdict.Statistic, 1e-9);
        Assert.Equal(0.010555, verdict.PValue, 0.002);
        Assert.Equal("not normal", verdict.Words);
    }

    [Fact]
    public void Grubbs_Beck_agrees_with_R()
    {
        // max(abs(scale(log(january)))), and Grubbs's one-sided 10% bound from qt(1 - 0.1/n, n - 2), which the
        // limit's formula approximates.
        Assert.Equal(3.20851852406, HypothesisTests.GrubbsBeck(January).Statistic, 1e-9);
        Assert.True(HypothesisTests.GrubbsBeck(January).Rejects);
        Assert.Equal(2.38527, HypothesisTests.GrubbsBeckLimit(20), 0.005);
        Assert.Equal(2.77191, HypothesisTests.GrubbsBeckLimit(50), 0.005);
    }

    [Fact]
    public void Grubbs_Beck_finds_the_seven_outliers_of_the_thesis()
    {
        // The thesis's section 7.1.1. No two of them fall in the same calendar month.
        IEnumerable<Verdict> byMonth = Enumerable.Range(0, 12).Select(InMonth).Select(HypothesisTests.GrubbsBeck);
        Assert.Equal(7, byMonth.Count(verdict => verdict.Rejects));
    }

    [Fact]
    public void Kolmogorov_Smirnov_agrees_with_SciPy()
    {
        // ks_2samp(method="exact") twice, the second with ties across the samples; then its D with kstwobign.sf.
        KolmogorovSmirnov[] tests =
        [
            KolmogorovSmirnov.Test([.. January.Order()], [.. InMonth(1).Order()]),
            KolmogorovSmirnov.Test([1, 2, 2, 3, 3, 3, 7], [2, 3, 3, 4, 4, 5, 8, 8, 9]),
            KolmogorovSmirnov.Test(
                [.. Enumerable.Range(0, 6000).Select(i => i / 6000.0)],
                [.. Enumerable.Range(0, 7000).Select(i => Math.Pow(i / 7000.0, 1.07))]
            ),
        ];
        Assert.Equal(
            [(0.169014085, 0.26383845), (0.523809524, 0.168706294), (0.02502381, 0.03497871)],
            tests.Select(test => (Math.Round(test.D, 9), Math.Round(test.PValue, 9)))
        );

        // The thesis's Table 7.4, for the sizes that its critical values imply.
        var published = new KolmogorovSmirnov(M: 972, N: 489, D: 0, PValue: 0);
        Assert.Equal((0.06764, 0.07540), (Math.Round(published.Critical90, 5), Math.Round(published.Critical95, 5)));
    }

    [Fact]
    public void Quantiles_and_intervals_agree_with_R()
    {
        // quantile(august), with the order statistics qbinom(0.025, n, p) and qbinom(0.975, n, p) + 1.
        double[] sorted = [.. August.Order()];
        Assert.Equal([114, 173, 229, 272.5], new[] { 0.05, 0.25, 0.5, 0.75 }.Select(p => Quantiles.Of(sorted, p)));
        Assert.Equal(
            [(160, 189), (191, 253), (316, double.NaN)],
            new[] { 0.25, 0.5, 0.95 }.Select(p => Estimate.Quantile(sorted, p)).Select(found => (found.Low, found.High))
        );
        Estimate large = Estimate.Quantile([.. Enumerable.Range(1, 2_000_000).Select(rank => (double)rank)], 0.05);
        Assert.Equal((99396, 100606), (large.Low, large.High));

        // t.test(august), and prop.test(correct = FALSE).
        Estimate[] intervals =
        [
            Estimate.Mean(229.281690141, 77.0080112898, 71),
            Estimate.Share(131, 500),
            Estimate.Share(0, 65),
            Estimate.Share(65, 65),
        ];
        Assert.Equal(
            [(211.054191, 247.509189), (0.225376, 0.302253), (0, 0.055802), (0.944198, 1)],
            intervals.Select(found => (Math.Round(found.Low, 6), Math.Round(found.High, 6)))
        );
    }

    [Fact]
    public void Droughts_are_counted_as_by_hand()
    {
        // From December, with a mean of 10: two months lack 4 and 6, and for a yield of 7 the lake gives 1 and 3.
        Droughts worst = Droughts.Of([6, 4, 20, 9], startMonth: 12, Months.All(10), yieldM3s: 7);
        Assert.Equal(2, worst.LongestMonths);
        Assert.Equal(26.784, worst.DeficitHm3, precision: 9);
        Assert.Equal(10.7136, worst.StorageHm3, precision: 9);
    }

    private static double[] InMonth(int month) => [.. Flows.Where((_, index) => index % 12 == month)];

    private static void AssertTest(double statistic, double pValue, Verdict verdict)
    {
        Assert.Equal(statistic, verdict.Statistic, 1e-9);
        Assert.Equal(pValue, verdict.PValue, 1e-9);
    }
}
