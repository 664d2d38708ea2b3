using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;
using SfPlus.Tables;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>
/// A fitted model and its record as tables: the parameters, the correlograms and the tests. All are of local flows.
/// </summary>
internal sealed class FitTables(InflowModel model)
{
    /// <summary>The lags shown for the whole record, which are those that the tests of independence cover.</summary>
    private const int ContinuousLags = 30;

    /// <summary>The lags shown for each calendar month, which are as far as any order reaches.</summary>
    private const int PeriodicLags = 12;

    private readonly LocalFlows flows = model.Flows;

    private IEnumerable<int> Sites => Enumerable.Range(0, flows.Sites);

    public Table Parameters()
    {
        ParameterRow[] rows = [.. Sites.SelectMany(ParameterRows)];
        TableBuilder<ParameterRow> table = Table
            .Of("parameters", "The model of each local flow", rows)
            .Text("plant", "Plant", row => flows.PlantId(row.Site))
            .Text("period", "Period", row => TestBattery.PeriodName(model, row.Period))
            .Number("mean_m3s", "Mean (m³/s)", "0.0", row => row.Fit.MeanM3s)
            .Number("sd_m3s", "SD (m³/s)", "0.0", row => row.Fit.DeviationM3s)
            .Count("order", "Order", row => row.Order);
        int highestOrder = rows.Select(row => row.Order).DefaultIfEmpty().Max();
        foreach (int lag in Enumerable.Range(1, highestOrder))
        {
            table.Number($"phi{lag}", $"φ{lag}", "0.000", row => row.Coefficient(lag));
        }

        return table
            .Number("annual_term", "Annual term", "0.000", row => row.Fit.AnnualCoefficient)
            .Number("residual_variance", "Residual variance", "0.000", row => row.Fit.ResidualVariance)
            .Build();
    }

    public Table Autocorrelation()
    {
        // The autocorrelations of n independent values have a standard error of 1/√n.
        double limit = HypothesisTests.NormalLimit95 / Math.Sqrt(flows.Record.Length);
        return Table
            .Of("autocorrelation", "Autocorrelation of the standardized monthly flows", Sites.SelectMany(LagRows))
            .Text("plant", "Plant", row => flows.PlantId(row.Site))
            .Count("lag", "Lag (months)", row => row.Lag)
            .Number("acf", "Autocorrelation", "0.000", row => row.Auto)
            .Number("pacf", "Partial", "0.000", row => row.Partial)
            .Number("limit", "95% limit", "0.000", _ => limit)
            .Build();
    }

    public Table PeriodicAutocorrelation() =>
        Table
            .Of("periodic_autocorrelation", "Autocorrelation of each calendar month", Sites.SelectMany(MonthLagRows))
            .Text("plant", "Plant", row => flows.PlantId(row.Site))
            .Count("month", "Month", row => row.Month + 1)
            .Count("lag", "Lag (months)", row => row.Lag)
            .Number("acf", "Autocorrelation", "0.000", row => row.Auto)
            .Number("pacf", "Partial", "0.000", row => row.Partial)
            .Build();

    public Table Tests() =>
        Table
            .Of("tests", "Tests, at the 5% level", Sites.SelectMany(site => new TestBattery(model, site).Run()))
            .Text("plant", "Plant", row => flows.PlantId(row.Site))
            .Text("test", "Test", row => row.Verdict.Test)
            .Text("subject", "Of", row => row.Subject)
            .Text("period", "Period", row => row.Period)
            .Number("statistic", "Statistic", "0.000", row => row.Verdict.Statistic)
            .Number("p_value", "p", "0.000", row => row.Verdict.PValue)
            .Text("rejected", "Rejected", row => row.Verdict.Rejects ? "yes" : "no")
            .Text("verdict", "Verdict", row => row.Verdict.Words)
            .Build();

    private IEnumerable<ParameterRow> ParameterRows(int site) =>
        model.Fits[site].Select((fit, period) => new ParameterRow(site, period, fit));

    private LagRow[] LagRows(int site)
    {
        double[] auto = Correlogram.Auto(new MonthlyRegression(flows, site).Standardized, ContinuousLags);
        double[] partial = Correlogram.Partial(auto);
        return Arrays.Tabulate(ContinuousLags, i => new LagRow(site, Lag: i + 1, auto[i], partial[i]));
    }

    private IEnumerable<MonthLagRow> MonthLagRows(int site)
    {
        double[] standardized = new MonthlyRegression(flows, site).Standardized;
        for (int month = 0; month < 12; month++)
        {
            for (int lag = 1; lag <= PeriodicLags; lag++)
            {
                (double auto, double partial) = Correlogram.Periodic(standardized, flows.IndicesOf(month), lag);
                yield return new MonthLagRow(site, month, lag, auto, partial);
            }
        }
    }

    private sealed record ParameterRow(int Site, int Period, PeriodFit Fit)
    {
        public int Order => Fit.Coefficients.Length;

        /// <summary>The coefficient at a lag, from 1, or null past the order.</summary>
        public double? Coefficient(int lag) => lag <= Order ? Fit.Coefficients[lag - 1] : null;
    }

    private sealed record LagRow(int Site, int Lag, double Auto, double Partial);

    private sealed record MonthLagRow(int Site, int Month, int Lag, double Auto, double Partial);
}
