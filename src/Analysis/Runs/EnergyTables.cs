using SfPlus.Statistics;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of the energy of one or more runs. docs/analysis.md describes each.</summary>
internal sealed class EnergyTables(RunData[] runs, AnalysisOptions options)
{
    private static readonly double[] UsualQuantiles = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

    private IEnumerable<PointData> Points => runs.SelectMany(run => run.Points);

    /// <summary>The half-width wanted of an interval, as a fraction.</summary>
    private double WantedPrecision => options.PrecisionPct / 100;

    public Table Summary() =>
        PointTable
            .Of("summary", "Energy and relaxed flows by grid point", Points)
            .Number("total_irrigation_m3s", "Irrigation (m³/s)", "0.0#", point => point.TotalIrrigationM3s)
            .Number("energy_mean_mw", "Mean (MW)", "0.0", point => point.MeanEnergy.Value)
            .Number("energy_q25_mw", "25%", "0.0", point => point.EnergyQuantile(0.25))
            .Number("energy_q50_mw", "Median", "0.0", point => point.EnergyQuantile(0.5))
            .Number("energy_q75_mw", "75%", "0.0", point => point.EnergyQuantile(0.75))
            .Number("relaxed_probability", "Relaxed", "0.0%", point => point.Relaxed.Value)
            .BuildWithCounts();

    public Table Means()
    {
        TableBuilder<PointData> table = PointTable.Of("means", "Means by grid point", Points);
        void AddMean(string column, string title, string format) =>
            table.Number(column, title, format, point => point.MeanOf(column));

        table.Energy(point => point.MeanEnergy);
        table.Number("energy_sd_mw", "SD (MW)", "0.0", point => point.EnergyDeviation);
        foreach (Figure figure in Figures.All)
        {
            if (figure.Mean is MeanStyle style)
            {
                AddMean(figure.Column, style.Title, style.Format);
            }
        }

        AddMean(CaseColumns.EnergyRevenue, "Energy revenue a year", "#,0");
        AddMean(CaseColumns.IrrigationRevenue, "Irrigation revenue a year", "#,0");
        AddMean(CaseColumns.TransferCostMw, "Transfer's cost (MW)", "0.0");
        AddMean(CaseColumns.TransferCostPct, "Transfer's cost (%)", "0.00");
        return table.BuildWithCounts();
    }

    public Table Quantiles() =>
        PointTable
            .Of(
                "quantiles",
                "Quantiles of the energy",
                Rows(Points, options.ParetoQuantiles.Union(UsualQuantiles).Order())
            )
            .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
            .Energy(row => row.EnergyMw)
            .BuildWithCounts();

    public Table Distribution()
    {
        IEnumerable<double> percentiles = Enumerable.Range(0, 101).Select(percent => percent / 100.0);
        return PointTable
            .Of("distribution", "The distribution of the energy", Rows(Points, percentiles))
            .Number("probability", "Probability", "0%", row => row.Quantile)
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.Point.EnergyQuantile(row.Quantile))
            .BuildWithCounts();
    }

    public Table Precision()
    {
        double ForEnergy(PointData point, Estimate energyMw) => SeriesNeeded(point, energyMw, scale: energyMw.Value);
        double ForQuantile(PointData point, double quantile) =>
            ForEnergy(point, Estimate.Quantile(point.Energy, quantile));

        // A sample of n is within Coefficient95 / √n of its true distribution, with 95% confidence.
        // Rounding first keeps the last bit of a whole number from costing one more series.
        double forDistribution = Math.Ceiling(
            Math.Round(Math.Pow(KolmogorovSmirnov.Coefficient95 / WantedPrecision, 2), digits: 6)
        );
        string title =
            $"Series needed for ±{options.PrecisionPct}% of an energy, "
            + $"or ±{options.PrecisionPct} percentage points of a probability";
        return PointTable
            .Of("precision", title, Points)
            .Count("for_mean", "For the mean", point => ForEnergy(point, point.MeanEnergy))
            .Count("for_median", "For the median", point => ForQuantile(point, 0.5))
            .Count("for_q05", "For the 5% quantile", point => ForQuantile(point, 0.05))
            .Count("for_relaxed_probability", "For the chance of relaxing", point =>
                SeriesNeeded(point, point.Relaxed, scale: 1)
            )
            .Count("for_distribution", "For the whole distribution", _ => forDistribution)
            .BuildWithCounts();
    }

    public Table Pareto()
    {
        IEnumerable<ParetoRow> rows =
            from curve in runs.SelectMany(run => run.Curves)
            from quantile in options.ParetoQuantiles
            from place in Enumerable.Range(0, curve.Length)
            select new ParetoRow(curve, place, quantile);
        return PointTable
            .Of("pareto", "Pareto curves", rows)
            .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
            .Number("total_irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.Point.TotalIrrigationM3s)
            .Energy(row => row.EnergyMw)
            .Number("gradient_mw_per_m3s", "Gradient (MW per m³/s)", "0.000", row => row.Gradient)
            .Number("overall_gradient_mw_per_m3s", "End to end", "0.000", row => row.OverallGradient)
            .BuildWithCounts();
    }

    public Table AlphaCurves()
    {
        IEnumerable<PointData> weighted = Points.Where(point => point.ValueOn(Axes.Alpha) is not null);
        return PointTable
            .Of(
                "alpha_curves",
                "Energy and irrigation by the weight of energy",
                Rows(weighted, options.ParetoQuantiles)
            )
            .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
            .Energy(row => row.EnergyMw)
            .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.IrrigationM3s.Value)
            .Number("irrigation_low_m3s", "95% from", "0.0#", row => row.IrrigationM3s.Low)
            .Number("irrigation_high_m3s", "to", "0.0#", row => row.IrrigationM3s.High)
            .BuildWithCounts();
    }

    private static IEnumerable<QuantileRow> Rows(IEnumerable<PointData> points, IEnumerable<double> quantiles) =>
        points.SelectMany(point => quantiles.Select(quantile => new QuantileRow(point, quantile)));

    /// <summary>An interval narrows with the root of the sample's size.</summary>
    private double SeriesNeeded(PointData point, Estimate estimate, double scale)
    {
        double timesTooWide = estimate.HalfWidth / (WantedPrecision * scale);
        return Math.Max(1, Math.Ceiling(point.Counts.Done * Math.Pow(timesTooWide, 2)));
    }

    private record QuantileRow(PointData Point, double Quantile) : IAtPoint
    {
        private Estimate? energyMw;
        private Estimate? irrigationM3s;

        public Estimate EnergyMw => energyMw ??= Estimate.Quantile(Point.Energy, Quantile);

        public Estimate IrrigationM3s => irrigationM3s ??= Estimate.Quantile(Point.Irrigation, Quantile);
    }

    private sealed record ParetoRow(PointData[] Curve, int Place, double Quantile) : QuantileRow(Curve[Place], Quantile)
    {
        /// <summary>From the point before, if there is one.</summary>
        public double Gradient => Place == 0 ? double.NaN : PointData.Gradient(Curve[Place - 1], Point, Quantile);

        public double OverallGradient => PointData.Gradient(Curve[0], Curve[^1], Quantile);
    }
}
