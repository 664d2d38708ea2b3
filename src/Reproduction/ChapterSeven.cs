using MathNet.Numerics.Statistics;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Hydrology;
using SfPlus.Hydrology.Fitting;
using SfPlus.Optimizer;
using SfPlus.Statistics;

namespace SfPlus.Reproduction;

/// <summary>The stochastic study, with the thesis's orders pinned. Its ensembles are consecutive series, so they are disjoint.</summary>
internal sealed class ChapterSeven
{
    private readonly Basin basin;
    private readonly Thesis thesis;
    private readonly Scorecard score;
    private readonly InflowModel model;
    private readonly long seed;
    private readonly int[] plants;

    /// <summary>By ensemble and series.</summary>
    private readonly double[][][] ensembles;

    public ChapterSeven(Basin basin, Thesis thesis, Scorecard score, long seed)
    {
        (this.basin, this.thesis, this.score, this.seed) = (basin, thesis, score, seed);
        plants =
        [
            .. thesis.Sites.Select(site => basin.System.Plants.ToList().FindIndex(plant => plant.Id == site.Plant)),
        ];
        model = InflowModel.FitPar(
            basin.System with
            {
                PinnedOrders = thesis.Sites.ToDictionary(
                    site => site.Plant,
                    site => site.Coefficients.Select(month => month.Length).ToArray()
                ),
            },
            basin.Record
        );
        if (plants.Except(model.Flows.PlantOf).Any())
        {
            throw new InputException(
                $"{basin.SystemFile.Name}: the thesis models the plants {string.Join(" and ", thesis.Sites.Select(site => site.Plant))}, which this system lacks. Leave SYSTEM out."
            );
        }

        double[][] series = Generate(thesis.Ensembles.Sum(), new Formulation().Months);
        ensembles =
        [
            .. thesis.Ensembles.Select((size, i) => series.Skip(thesis.Ensembles.Take(i).Sum()).Take(size).ToArray()),
        ];
    }

    public Section Hydrology()
    {
        foreach ((Thesis.Site site, int plant) in thesis.Sites.Zip(plants))
        {
            CompareModel(site, model.Monthly![Array.IndexOf(model.Flows.PlantOf, plant)]);
            static double LagOne(IEnumerable<double[]> stretches) =>
                Correlation.Pearson(
                    stretches.SelectMany(years => years[..^1]),
                    stretches.SelectMany(years => years[1..])
                );
            score.Match("7.3", $"{site.Plant}, record", site.RecordLag1, LagOne([RecordYears(plant)]), 0.0001);
            foreach ((double[][] ensemble, double published) in ensembles.Zip(site.SyntheticLag1))
            {
                score.Sample(
                    "7.3",
                    $"{site.Plant}, {ensemble.Length} series",
                    published,
                    LagOne(ensemble.Select(series => Years(series, plant)))
                );
            }

            score.Sample(
                "7.3",
                $"{site.Plant}, one series of {thesis.ContinuousYears} years",
                site.ContinuousLag1,
                LagOne([Years(Generate(1, 12 * thesis.ContinuousYears)[0], plant)])
            );
        }

        score.Match(
            "7.2",
            "record",
            thesis.RecordCrossCorrelation,
            Correlation.Pearson(RecordYears(plants[0]), RecordYears(plants[1])),
            0.001
        );
        double[] correlations =
        [
            .. ensembles[thesis.MainEnsemble]
                .Select(series => Correlation.Pearson(Years(series, plants[0]), Years(series, plants[1])))
                .Order(),
        ];
        foreach ((int i, double published) in thesis.SyntheticCrossQuartiles.Index())
        {
            score.Sample(
                "7.2",
                $"synthetic series, quartile {i + 1}",
                published,
                Quantiles.Of(correlations, (i + 1) / 4.0)
            );
        }

        return new Section(
            "The inflow model",
            "The orders are pinned to the thesis's, because its stated rule does not give them all. Its random series are not known, so figures of synthetic series cannot match exactly. "
                + "In Table 7.3 more than noise is at work: this generator keeps about 0.04 more of the annual correlation than the thesis's did.",
            [],
            [
                score.Show("7.1", "the PAR(p) models"),
                score.Show("7.2", "annual correlation between the two main plants"),
                score.Show("7.3", "annual lag-1 correlation"),
            ]
        );
    }

    public Section Ensembles(ChapterSix six)
    {
        var windows = new HistoricalWindows(basin.Record, basin.System.StartMonth, new Formulation().Months);
        CaseResult[] historical = Solve(Collect((int)windows.Count, new Formulation().Months, windows.Read), 1);
        CaseResult[][] synthetic = [.. ensembles.Select(ensemble => Solve(ensemble, 1))];
        static double[] Sorted(IEnumerable<CaseResult> results) =>
            [.. results.Where(result => result.Status == CaseStatus.Optimal).Select(result => result.EnergyMw).Order()];
        double[] Tested(CaseResult[] results) =>
            Sorted(results.Where(result => result.Rung < basin.System.RungCount - 1));
        foreach (Thesis.Test published in thesis.Tests)
        {
            CaseResult[] second = published.Second is int other ? synthetic[other] : historical;
            var test = KolmogorovSmirnov.Test(Tested(synthetic[published.First]), Tested(second));
            string item =
                $"{synthetic[published.First].Length} series against {second.Length}{(published.Second is null ? " windows" : "")}";
            score.Sample(published.Table, $"{item}: D", published.D, test.D);
            score.Sample(published.Table, $"{item}: critical, 90%", published.Critical90, test.Critical90);
            score.Sample(published.Table, $"{item}: critical, 95%", published.Critical95, test.Critical95);
        }

        foreach ((int rung, double published) in thesis.RungPct.Index())
        {
            string flows = string.Join(
                ", ",
                basin
                    .System.Plants.Where(plant => plant.LadderM3s[0].Max() > 0)
                    .Select(plant => $"{plant.Id} {plant.MinOutflowM3s(rung, 0)}")
            );
            score.Sample(
                "7.5",
                $"rung {rung} ({flows} m³/s): % of series",
                published,
                synthetic[thesis.MainEnsemble].Average(result => result.Rung == rung ? 100 : 0)
            );
        }

        (string, double[])[] samples = [.. synthetic.Select(results => ($"{results.Length} series", Sorted(results)))];
        CaseResult[] all = [.. synthetic.SelectMany(results => results), .. historical];
        string caption =
            $"At irrigation factor 1. Of these cases {all.Count(result => result.Status == CaseStatus.Infeasible)} are infeasible and {all.Count(result => result.Status == CaseStatus.Failed)} failed.";
        return new Section(
            "The stochastic analysis",
            "As the thesis's critical values imply, the tests leave out the series on the last rung. Overlapping historical windows are not independent, so Table 7.6 is only a guide.",
            [
                RunCharts
                    .Distributions(samples)
                    .ToChart(ChapterSix.FileName("7.9"), "Figure 7.9: the energy of synthetic series", caption),
                .. ParetoCharts(
                    six,
                    [.. thesis.Factors.Select(factor => Sorted(Solve(ensembles[thesis.MainEnsemble], factor)))]
                ),
                RunCharts
                    .Distributions([.. samples, ($"{historical.Length} windows", Sorted(historical))])
                    .ToChart(ChapterSix.FileName("7.14"), "Figure 7.14: the same with the historical windows", caption),
            ],
            [
                score.Show("7.4", "tests between synthetic ensembles"),
                score.Show("7.5", "the probability of each minimum flow"),
                score.Show("7.6", "tests against the historical windows"),
                score.Show("7.10", "Figure 7.10's gradients"),
            ]
        );
    }

    private IEnumerable<Chart> ParetoCharts(ChapterSix six, double[][] byFactor)
    {
        (double[] axis, Plot together) = (six.Axis, ChapterSix.TradeOff());
        List<Chart> comparisons = [];
        foreach (Thesis.Scenario scenario in thesis.Quartiles)
        {
            Analysis.Estimate[] curve =
            [
                .. byFactor.Select(sorted => Analysis.Estimate.Quantile(sorted, scenario.Quantile)),
            ];
            string label = $"{scenario.Quantile:0%} quantile";
            score.Sample(
                "7.10",
                $"{label}: gradient (MW per m³/s)",
                scenario.SyntheticGradient,
                (curve[^1].Value - curve[0].Value) / (axis[^1] - axis[0])
            );
            together.Estimates(label, axis, curve);
            comparisons.Add(
                ChapterSix
                    .TradeOff()
                    .Estimates($"synthetic, {label}", axis, curve)
                    .Line($"{scenario.Name} scenario", axis, six.Energies(scenario), marked: true)
                    .ToChart(
                        ChapterSix.FileName(scenario.ComparisonFigure),
                        $"Figure {scenario.ComparisonFigure}: synthetic against historical, {scenario.Name}",
                        "The band is the quantile's 95% interval."
                    )
            );
        }

        return
        [
            together.ToChart(
                ChapterSix.FileName("7.10"),
                "Figure 7.10: Pareto curves of synthetic series",
                "The bands are 95% intervals."
            ),
            .. comparisons,
        ];
    }

    /// <summary>The record was rebuilt from the printed annex, so the tolerances allow for a few misread flows as well as for rounding.</summary>
    private void CompareModel(Thesis.Site site, PeriodFit[] fits)
    {
        foreach ((int month, PeriodFit fit) in fits.Index())
        {
            string item = $"{site.Plant}, {Months.ShortName(month)}";
            score.Match("7.1", $"{item}: mean (m³/s)", site.MeanM3s[month], fit.Mean, 1);
            score.Match("7.1", $"{item}: deviation (m³/s)", site.SdM3s[month], fit.Deviation, 1);
            score.Match("7.1", $"{item}: residual variance", site.ResidualVariance[month], fit.ResidualVariance, 0.01);
            foreach ((int lag, double published) in site.Coefficients[month].Index())
            {
                score.Match("7.1", $"{item}: φ{lag + 1}", published, fit.Coefficients.ElementAtOrDefault(lag), 0.025);
            }
        }
    }

    private double[] RecordYears(int plant) => model.Flows.AnnualMeans(model.Flows.Natural(plant));

    private double[] Years(double[] series, int plant) =>
        [.. LocalFlows.Column(series, basin.System.Plants.Count, plant).Chunk(12).Select(year => year.Average())];

    private double[][] Generate(int count, int months) =>
        Collect(count, months, model.CreateGenerator(seed, months).Generate);

    private double[][] Collect(int count, int months, Action<long, Span<double>> read) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                {
                    double[] natural = new double[months * basin.System.Plants.Count];
                    read(index, natural);
                    return natural;
                }),
        ];

    private CaseResult[] Solve(double[][] series, double factor) =>
        new CaseSolver(basin.System, new Formulation()).Solve(series, [new GridPoint(factor)]);
}
