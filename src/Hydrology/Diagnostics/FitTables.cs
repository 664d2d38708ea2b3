using SfPlus.Hydrology.Fitting;
using SfPlus.Tables;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>A fitted model and its record as tables: the parameters, the correlograms and the tests. All are of local flows.</summary>
internal sealed class FitTables(InflowModel model)
{
    private const int ContinuousLags = 30;
    private const int PeriodicLags = 12;
    private const int SeasonalLags = 10;

    private readonly LocalFlows flows = model.Flows;

    private PeriodFit[][] Fits => model.Monthly ?? model.Annual!;

    private IEnumerable<int> Sites => Enumerable.Range(0, flows.Sites);

    public Table Parameters()
    {
        (int Site, int Period, PeriodFit Fit)[] rows =
        [
            .. Sites.SelectMany(site => Fits[site].Select((fit, period) => (site, period, fit))),
        ];
        var table = Table
            .Of("parameters", "The model of each local flow", rows)
            .Text("plant", "Plant", row => Id(row.Site))
            .Text("period", "Period", row => model.Monthly is null ? "year" : Months.ShortName(row.Period))
            .Number("mean_m3s", "Mean (m³/s)", "0.0", row => row.Fit.Mean)
            .Number("sd_m3s", "SD (m³/s)", "0.0", row => row.Fit.Deviation)
            .Count("order", "Order", row => row.Fit.Coefficients.Length);
        int highestOrder = rows.Select(row => row.Fit.Coefficients.Length).DefaultIfEmpty().Max();
        foreach (int lag in Enumerable.Range(0, highestOrder))
        {
            table.Number($"phi{lag + 1}", $"φ{lag + 1}", "0.000", row =>
                lag < row.Fit.Coefficients.Length ? row.Fit.Coefficients[lag] : null
            );
        }

        return table
            .Number("annual_term", "Annual term", "0.000", row => row.Fit.AnnualCoefficient)
            .Number("residual_variance", "Residual variance", "0.000", row => row.Fit.ResidualVariance)
            .Build();
    }

    public Table Autocorrelation() =>
        Table
            .Of(
                "autocorrelation",
                "Autocorrelation of the standardized monthly flows",
                Sites.SelectMany(site =>
                {
                    double[] auto = Correlogram.Auto(Standardized(site), ContinuousLags);
                    return auto.Zip(Correlogram.Partial(auto), Enumerable.Range(1, ContinuousLags))
                        .Select(lag => (Site: site, Auto: lag.First, Partial: lag.Second, Lag: lag.Third));
                })
            )
            .Text("plant", "Plant", row => Id(row.Site))
            .Count("lag", "Lag (months)", row => row.Lag)
            .Number("acf", "Autocorrelation", "0.000", row => row.Auto)
            .Number("pacf", "Partial", "0.000", row => row.Partial)
            .Number("limit", "95% limit", "0.000", _ => 1.96 / Math.Sqrt(flows.Record.Length))
            .Build();

    public Table PeriodicAutocorrelation() =>
        Table
            .Of(
                "periodic_autocorrelation",
                "Autocorrelation of each calendar month",
                from site in Sites
                let standard = Standardized(site)
                from month in Enumerable.Range(0, 12)
                from lag in Enumerable.Range(1, PeriodicLags)
                select (
                    Site: site,
                    Month: month,
                    Lag: lag,
                    Found: Correlogram.Periodic(
                        standard,
                        Enumerable.Range(0, standard.Length).Where(index => flows.CalendarMonth(index) == month),
                        lag
                    )
                )
            )
            .Text("plant", "Plant", row => Id(row.Site))
            .Count("month", "Month", row => row.Month + 1)
            .Count("lag", "Lag (months)", row => row.Lag)
            .Number("acf", "Autocorrelation", "0.000", row => row.Found.Auto)
            .Number("pacf", "Partial", "0.000", row => row.Found.Partial)
            .Build();

    public Table Tests() =>
        Table
            .Of(
                "tests",
                "Tests, at the 5% level",
                Sites.SelectMany(site =>
                    Battery(site).Select(test => (Site: site, test.Subject, test.Period, test.Verdict))
                )
            )
            .Text("plant", "Plant", row => Id(row.Site))
            .Text("test", "Test", row => row.Verdict.Test)
            .Text("subject", "Of", row => row.Subject)
            .Text("period", "Period", row => row.Period)
            .Number("statistic", "Statistic", "0.000", row => row.Verdict.Statistic)
            .Number("p_value", "p", "0.000", row => row.Verdict.PValue)
            .Text("rejected", "Rejected", row => row.Verdict.Rejects ? "yes" : "no")
            .Text("verdict", "Verdict", row => row.Verdict.Words)
            .Build();

    private string Id(int site) => flows.System.Plants[flows.PlantOf[site]].Id;

    private double[] Standardized(int site) => ParFit.Standardize(flows, site).Flows;

    private IEnumerable<(string Subject, string Period, Verdict Verdict)> Battery(int site)
    {
        static double[] Shocks(IEnumerable<PeriodFit> fits) =>
            [.. fits.SelectMany(fit => fit.Shocks).OrderBy(shock => shock.Key).Select(shock => shock.Value)];
        double[] whole = Shocks(Fits[site]);
        int lags = Math.Min(ContinuousLags, whole.Length / 4);
        (string Period, double[] Values)[] seasons =
        [
            .. Fits[site]
                .Select((fit, m) => (model.Monthly is null ? "year" : Months.ShortName(m), Shocks([fit])))
                .Where(season => season.Item2.Length > 0),
        ];
        (string Period, double[] Values)[] records =
        [
            .. Enumerable.Range(0, 12).Select(m => (Months.ShortName(m), flows.InMonth(flows.Of(site), m))),
            ("year", flows.AnnualMeans(flows.Of(site))),
        ];
        IEnumerable<(string, string, Verdict)> Each(
            string subject,
            IEnumerable<(string Period, double[] Values)> samples,
            Func<double[], Verdict> test
        ) =>
            samples
                .Where(sample => sample.Values.Length > 0)
                .Select(sample => (subject, sample.Period, test(sample.Values)));

        return
        [
            .. Each("residuals", [("overall", whole)], values => HypothesisTests.Anderson(values, lags)),
            .. Each("residuals", [("overall", whole)], values =>
                HypothesisTests.Portmanteau(
                    values,
                    lags,
                    (int)Math.Round(Fits[site].Average(fit => fit.Coefficients.Length))
                )
            ),
            .. Each("residuals", seasons, values =>
                HypothesisTests.LjungBox(values, Math.Min(SeasonalLags, values.Length / 4))
            ),
            .. Each(
                "residuals",
                model.Monthly is null ? seasons : [("overall", whole), .. seasons],
                HypothesisTests.Filliben
            ),
            .. Each("record", records, HypothesisTests.MannKendall),
            .. Each("record", records, HypothesisTests.Smirnov),
            .. Each("record", records, HypothesisTests.GrubbsBeck),
        ];
    }
}
