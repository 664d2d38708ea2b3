using MathNet.Numerics.Statistics;
using SfPlus.Analysis.Pages;
using SfPlus.Hydrology.Fitting;
using SfPlus.Statistics;

namespace SfPlus.Reproduction;

/// <summary>Tables 7.1 to 7.3: the inflow model's parameters, and the annual correlations that it keeps.</summary>
internal sealed class InflowModelSection(Thesis thesis, ThesisInflows inflows, Scorecard score)
{
    // The record was rebuilt from the printed annex, so these allow for a few misread flows as well as for rounding.
    private const double MomentToleranceM3s = 1;
    private const double VarianceTolerance = 0.01;
    private const double CoefficientTolerance = 0.025;

    // These are one unit in the last place printed.
    private const double CrossCorrelationTolerance = 0.001;
    private const double LagOneTolerance = 0.0001;

    public Section Build()
    {
        foreach (Thesis.Site site in thesis.Sites)
        {
            ScoreParameters(site);
            ScoreLagOneCorrelations(site);
        }

        ScoreCrossCorrelations(thesis.Sites[0], thesis.Sites[1]);

        double lagOneDifference = score.MeanSampledDifference("7.3");
        string text =
            "The orders are pinned to the thesis's, because its stated rule does not give them all. "
            + "Its random series are not known, so figures of synthetic series cannot match exactly. "
            + "In Table 7.3, the annual correlation of these series less that of the thesis's averages "
            + $"{lagOneDifference:+0.000;-0.000;0.000}.";
        Exhibit[] tables =
        [
            score.ShowTable("7.1", "the PAR(p) models"),
            score.ShowTable("7.2", "annual correlation between the two main plants"),
            score.ShowTable("7.3", "annual lag-1 correlation"),
        ];
        return new Section("The inflow model", text, Charts: [], tables);
    }

    /// <summary>The correlation of a year with the next, over the pairs that lie within one stretch of years.</summary>
    private static double LagOneCorrelation(double[][] stretches)
    {
        IEnumerable<double> earlier = stretches.SelectMany(years => years[..^1]);
        IEnumerable<double> later = stretches.SelectMany(years => years[1..]);
        return Correlation.Pearson(earlier, later);
    }

    private void ScoreParameters(Thesis.Site site)
    {
        foreach ((int month, PeriodFit fit) in inflows.Fits(site).Index())
        {
            string item = $"{site.Plant}, {Months.ShortName(month)}";
            void Match(string parameter, double published, double computed, double tolerance) =>
                score.Match("7.1", $"{item}: {parameter}", published, computed, tolerance);

            Match("mean (m³/s)", site.MeanM3s[month], fit.MeanM3s, MomentToleranceM3s);
            Match("deviation (m³/s)", site.SdM3s[month], fit.DeviationM3s, MomentToleranceM3s);
            Match("residual variance", site.ResidualVariance[month], fit.ResidualVariance, VarianceTolerance);
            foreach ((int i, double published) in site.Coefficients[month].Index())
            {
                // On another record the order may have been reduced, which leaves the later coefficients at zero.
                Match($"φ{i + 1}", published, fit.Coefficients.ElementAtOrDefault(i), CoefficientTolerance);
            }
        }
    }

    private void ScoreLagOneCorrelations(Thesis.Site site)
    {
        double ofRecord = LagOneCorrelation([inflows.RecordYears(site)]);
        score.Match("7.3", $"{site.Plant}, record", site.RecordLag1, ofRecord, LagOneTolerance);

        foreach ((double[][] ensemble, double published) in inflows.Ensembles.Zip(site.SyntheticLag1))
        {
            double ofEnsemble = LagOneCorrelation([.. ensemble.Select(series => inflows.Years(series, site))]);
            score.Sample("7.3", $"{site.Plant}, {ensemble.Length} series", published, ofEnsemble);
        }

        int years = thesis.ContinuousYears;
        double ofContinuous = LagOneCorrelation([inflows.Years(inflows.ContinuousSeries(years), site)]);
        score.Sample("7.3", $"{site.Plant}, one series of {years} years", site.ContinuousLag1, ofContinuous);
    }

    private void ScoreCrossCorrelations(Thesis.Site first, Thesis.Site second)
    {
        double ofRecord = Correlation.Pearson(inflows.RecordYears(first), inflows.RecordYears(second));
        score.Match("7.2", "record", thesis.RecordCrossCorrelation, ofRecord, CrossCorrelationTolerance);

        double Within(double[] series) =>
            Correlation.Pearson(inflows.Years(series, first), inflows.Years(series, second));
        double[] sorted = [.. inflows.Ensembles[thesis.MainEnsemble].Select(Within).Order()];
        foreach ((int i, double published) in thesis.SyntheticCrossQuartiles.Index())
        {
            int quartile = i + 1;
            double computed = Quantiles.Of(sorted, quartile / 4.0);
            score.Sample("7.2", $"synthetic series, quartile {quartile}", published, computed);
        }
    }
}
