using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Optimizer;
using SfPlus.Statistics;

namespace SfPlus.Reproduction;

/// <summary>Tables 7.4 to 7.6 and Figures 7.9 to 7.14: the system operated on ensembles of synthetic series.</summary>
internal sealed class EnsembleSection(Basin basin, Thesis thesis, ThesisInflows inflows, Scorecard score)
{
    private readonly CaseSolver solver = new(basin.System, new Formulation());

    public Section Build(ChapterSix six)
    {
        CaseResult[] historical = Solve(inflows.Windows(), irrigationFactor: 1);
        CaseResult[][] ensembles = [.. inflows.Ensembles.Select(series => Solve(series, irrigationFactor: 1))];
        QuantileCurve[] curves = SolveQuantileCurves(atFactorOne: ensembles[thesis.MainEnsemble]);

        foreach (Thesis.Test test in thesis.Tests)
        {
            ScoreTest(test, ensembles, historical);
        }

        ScoreRungShares(ensembles[thesis.MainEnsemble]);
        ScoreGradients(curves, six.IrrigationM3s);

        Exhibit[] tables =
        [
            score.ShowTable("7.4", "tests between synthetic ensembles"),
            score.ShowTable("7.5", "the probability of each minimum flow"),
            score.ShowTable("7.6", "tests against the historical windows"),
            score.ShowFigure("7.10", "gradients"),
        ];
        return new Section(
            "The stochastic analysis",
            "As the thesis's critical values imply, the tests leave out the series on the last rung. "
                + "Overlapping historical windows are not independent, so Table 7.6 is only a guide.",
            Charts(ensembles, historical, curves, six),
            tables
        );
    }

    private static double[] SortedEnergiesMw(IEnumerable<CaseResult> results) =>
        [.. results.Where(result => result.Status == CaseStatus.Optimal).Select(result => result.EnergyMw).Order()];

    private static Chart[] Charts(
        CaseResult[][] ensembles,
        CaseResult[] historical,
        QuantileCurve[] curves,
        ChapterSix six
    )
    {
        CaseResult[] all = [.. ensembles.SelectMany(results => results), .. historical];
        int infeasible = all.Count(result => result.Status == CaseStatus.Infeasible);
        int failed = all.Count(result => result.Status == CaseStatus.Failed);
        string caption = $"At irrigation factor 1. Of these cases {infeasible} are infeasible and {failed} failed.";

        static (string Label, double[] Sorted) Sample(CaseResult[] results, string ofWhat) =>
            ($"{results.Length} {ofWhat}", SortedEnergiesMw(results));
        (string Label, double[] Sorted)[] synthetic = [.. ensembles.Select(results => Sample(results, "series"))];
        Plot withoutWindows = EnergyCharts.Distributions(synthetic);
        Plot withWindows = EnergyCharts.Distributions([.. synthetic, Sample(historical, "windows")]);
        return
        [
            withoutWindows.ToFigure("7.9", "the energy of synthetic series", caption),
            ParetoChart(curves, six.IrrigationM3s),
            .. curves.Select(curve => ComparisonChart(curve, six)),
            withWindows.ToFigure("7.14", "the same with the historical windows", caption),
        ];
    }

    private static Chart ParetoChart(QuantileCurve[] curves, double[] irrigationM3s)
    {
        Plot plot = ThesisFigures.TradeOff();
        foreach (QuantileCurve curve in curves)
        {
            plot.Estimates(curve.Label, irrigationM3s, curve.EnergyMw);
        }

        return plot.ToFigure("7.10", "Pareto curves of synthetic series", "The bands are 95% intervals.");
    }

    private static Chart ComparisonChart(QuantileCurve curve, ChapterSix six)
    {
        Thesis.Scenario scenario = curve.Scenario;
        return ThesisFigures
            .TradeOff()
            .Estimates($"synthetic, {curve.Label}", six.IrrigationM3s, curve.EnergyMw)
            .Line($"{scenario.Name} scenario", six.IrrigationM3s, six.EnergiesMw(scenario), marked: true)
            .ToFigure(
                scenario.ComparisonFigure,
                $"synthetic against historical, {scenario.Name}",
                "The band is the quantile's 95% interval."
            );
    }

    private CaseResult[] Solve(double[][] series, double irrigationFactor) =>
        solver.Solve(series, [new GridPoint(irrigationFactor)]);

    private QuantileCurve[] SolveQuantileCurves(CaseResult[] atFactorOne)
    {
        double[][] series = inflows.Ensembles[thesis.MainEnsemble];
        CaseResult[] ResultsAt(double factor) => factor == 1 ? atFactorOne : Solve(series, factor);

        double[][] sortedByFactor = [.. thesis.Factors.Select(factor => SortedEnergiesMw(ResultsAt(factor)))];
        QuantileCurve CurveFor(Thesis.Scenario scenario) =>
            new(scenario, [.. sortedByFactor.Select(sorted => Estimate.Quantile(sorted, scenario.Quantile))]);

        return [.. thesis.Quartiles.Select(CurveFor)];
    }

    private void ScoreTest(Thesis.Test published, CaseResult[][] ensembles, CaseResult[] historical)
    {
        CaseResult[] first = ensembles[published.First];
        CaseResult[] second = published.Second is int other ? ensembles[other] : historical;

        // The sample sizes that the thesis's critical values imply are those without the last rung's series.
        int lastRung = basin.System.RungCount - 1;
        double[] Tested(CaseResult[] results) => SortedEnergiesMw(results.Where(result => result.Rung < lastRung));
        var test = KolmogorovSmirnov.Test(Tested(first), Tested(second));

        string against = published.Second is null ? $"{second.Length} windows" : $"{second.Length}";
        string item = $"{first.Length} series against {against}";
        score.Sample(published.Table, $"{item}: D", published.D, test.D);
        score.Sample(published.Table, $"{item}: critical, 90%", published.Critical90, test.Critical90);
        score.Sample(published.Table, $"{item}: critical, 95%", published.Critical95, test.Critical95);
    }

    private void ScoreRungShares(CaseResult[] results)
    {
        Plant[] withMinimumFlows = [.. basin.System.Plants.Where(plant => plant.HasMinOutflow)];
        foreach ((int rung, double publishedPct) in thesis.RungPct.Index())
        {
            // A rung is labelled with its flows in January.
            const int January = 0;
            string Describe(Plant plant) => $"{plant.Id} {plant.MinOutflowM3s(rung, January)}";
            string flows = string.Join(", ", withMinimumFlows.Select(Describe));
            double sharePct = 100.0 * results.Count(result => result.Rung == rung) / results.Length;
            score.Sample("7.5", $"rung {rung} ({flows} m³/s): % of series", publishedPct, sharePct);
        }
    }

    private void ScoreGradients(QuantileCurve[] curves, double[] irrigationM3s)
    {
        foreach (QuantileCurve curve in curves)
        {
            double changeMw = curve.EnergyMw[^1].Value - curve.EnergyMw[0].Value;
            double gradient = changeMw / (irrigationM3s[^1] - irrigationM3s[0]);
            score.Sample("7.10", $"{curve.Label}: gradient (MW per m³/s)", curve.Scenario.SyntheticGradient, gradient);
        }
    }

    /// <summary>At each irrigation factor, the quantile of the energy that a historical scenario stands for.</summary>
    private sealed record QuantileCurve(Thesis.Scenario Scenario, Estimate[] EnergyMw)
    {
        public string Label => $"{Scenario.Quantile:0%} quantile";
    }
}
