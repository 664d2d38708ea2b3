using SfPlus.Statistics;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of the energy of one or more runs. docs/analysis.md describes each.</summary>
internal sealed class EnergyTables(RunData[] runs, AnalysisOptions options)
{
    /// <summary>The quantiles of the survivors alone, which the files keep and the page does not show.</summary>
    public static readonly string[] SurvivorColumns =
    [
        "energy_mw",
        "energy_low_mw",
        "energy_high_mw",
        "irrigation_m3s",
        "irrigation_low_m3s",
        "irrigation_high_m3s",
        "gradient_mw_per_m3s",
        "overall_gradient_mw_per_m3s",
    ];

    private const string OfAll = "all_energy";

    private IEnumerable<PointData> Points => runs.SelectMany(run => run.Points);

    /// <summary>The half-width wanted of an interval, as a fraction.</summary>
    private double WantedPrecision => options.PrecisionPct / 100;

    public Table Means()
    {
        TableBuilder<PointData> table = PointTable.Of("means", "Means by grid point", Points);
        void AddMean(string column, string title, string format) =>
            table.Number(column, title, format, point => point.MeanOf(column));

        table.Energy(point => point.EnergyMw.Mean);
        table.Number("energy_sd_mw", "SD (MW)", "0.0", point => point.EnergyMw.Deviation);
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
        return table.Counts().BuildWithCaveat();
    }

    public Table Quantiles() =>
        PointTable
            .Of("quantiles", "Quantiles of the energy", Rows(Points, options.AllQuantiles))
            .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
            .Energy(row => row.SurvivorsMw)
            .Counts()
            .Energy(row => row.AllMw, OfAll)
            .BuildWithCaveat();

    public Table Distribution()
    {
        IEnumerable<double> percentiles = Enumerable.Range(0, 101).Select(percent => percent / 100.0);
        return PointTable
            .Of("distribution", "The distribution of the energy", Rows(Points, percentiles))
            .Number("probability", "Probability", "0%", row => row.Quantile)
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.In(row.Point.EnergyMw.Survivors))
            .Counts()
            .Number($"{OfAll}_mw", "Of all series (MW)", "0.0", row => row.In(row.Point.EnergyMw.All))
            .BuildWithCaveat();
    }

    /// <summary>More series narrow only the Monte Carlo error, so these intervals leave the record's out.</summary>
    public Table Precision()
    {
        double ForEnergy(PointData point, Estimate energyMw) => SeriesNeeded(point, energyMw, scale: energyMw.Value);
        double ForMean(PointData point) =>
            ForEnergy(point, Estimate.Mean(point.EnergyMw.Mean.Value, point.EnergyMw.Deviation, point.Counts.Optimal));
        double ForQuantile(PointData point, double quantile) =>
            ForEnergy(point, Estimate.Quantile(point.EnergyMw.Survivors, quantile));
        double ForRelaxing(PointData point) =>
            SeriesNeeded(point, Estimate.Share(point.Outcomes.Relaxed.Total, point.Outcomes.Decided.Total), scale: 1);

        // A sample of n is within Coefficient95 / √n of its true distribution, with 95% confidence.
        // Rounding first keeps the last bit of a whole number from costing one more series.
        double forDistribution = Math.Ceiling(
            Math.Round(Math.Pow(KolmogorovSmirnov.Coefficient95 / WantedPrecision, 2), digits: 6)
        );
        string title =
            $"Series needed for a Monte Carlo error of ±{options.PrecisionPct}% of an energy, "
            + $"or ±{options.PrecisionPct} percentage points of a probability";
        return PointTable
            .Of("precision", title, Points)
            .Count("for_mean", "For the mean", point => ForMean(point))
            .Count("for_median", "For the median", point => ForQuantile(point, 0.5))
            .Count("for_q05", "For the 5% quantile", point => ForQuantile(point, 0.05))
            .Count("for_relaxed_probability", "For the chance of relaxing", point => ForRelaxing(point))
            .Count("for_distribution", "For the whole distribution", _ => forDistribution)
            .Counts()
            .BuildWithCaveat();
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
            .Number("total_irrigation_m3s", "Mean irrigation (m³/s)", "0.0#", row => row.Point.TotalIrrigationM3s)
            .Energy(row => row.SurvivorsMw)
            .Number("gradient_mw_per_m3s", "Gradient (MW per m³/s)", "0.000", row => row.Gradient)
            .Number("overall_gradient_mw_per_m3s", "End to end", "0.000", row => row.OverallGradient)
            .Counts()
            .Energy(row => row.AllMw, OfAll)
            .Number("paired_irrigation_m3s", "Irrigation of these series (m³/s)", "0.0#", row => row.Cost.IrrigationM3s)
            .Number("cost_mw_per_m3s", "Cost of this step (MW per m³/s)", "0.000", row => row.Cost.FromPrevious)
            .Number("cost_from_first_mw_per_m3s", "From the first point", "0.000", row => row.Cost.FromFirst)
            .BuildWithCaveat();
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
            .Energy(row => row.SurvivorsMw)
            .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.SurvivorsM3s.Value)
            .Number("irrigation_low_m3s", "95% from", "0.0#", row => row.SurvivorsM3s.Low)
            .Number("irrigation_high_m3s", "to", "0.0#", row => row.SurvivorsM3s.High)
            .Counts()
            .Energy(row => row.AllMw, OfAll)
            .Number("all_irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.AllM3s.Value)
            .Number("all_irrigation_low_m3s", "95% from", "0.0#", row => row.AllM3s.Low)
            .Number("all_irrigation_high_m3s", "to", "0.0#", row => row.AllM3s.High)
            .BuildWithCaveat();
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
        public Estimate SurvivorsMw => Point.EnergyMw.QuantileOfSurvivors(Quantile);

        public Estimate AllMw => Point.EnergyMw.QuantileOfAll(Quantile);

        public Estimate SurvivorsM3s => Point.IrrigationM3s?.QuantileOfSurvivors(Quantile) ?? Estimate.None;

        public Estimate AllM3s => Point.IrrigationM3s?.QuantileOfAll(Quantile) ?? Estimate.None;

        public double In(ReadOnlySpan<double> sorted) => Statistics.Quantiles.Of(sorted, Quantile);
    }

    private sealed record ParetoRow(PointData[] Curve, int Place, double Quantile) : QuantileRow(Curve[Place], Quantile)
    {
        public IrrigationCost Cost => Point.IrrigationCosts[Quantile];

        /// <summary>From the point before, if there is one.</summary>
        public double Gradient => Place == 0 ? double.NaN : GradientOf(Curve[Place - 1], Point, Cost.FromPrevious);

        public double OverallGradient => GradientOf(Curve[0], Curve[^1], Curve[^1].IrrigationCosts[Quantile].FromFirst);

        /// <summary>
        /// The thesis's slope of the quantile's curve. That is what irrigation changes only if both points are of the
        /// same series, and all those gain the same irrigation. Otherwise the paired cost gives it.
        /// </summary>
        private double GradientOf(PointData from, PointData to, double pairedCost)
        {
            bool areLikeForLike = !from.Counts.HasDropped() && from.Counts == to.Counts && !Point.Run.CanDemandYield;
            if (!areLikeForLike)
            {
                // Subtracting from zero, unlike negating, never gives -0.
                return 0 - pairedCost;
            }

            double irrigationStepM3s = to.TotalIrrigationM3s - from.TotalIrrigationM3s;
            double energyStepMw = In(to.EnergyMw.All) - In(from.EnergyMw.All);
            bool hasStep = Math.Abs(irrigationStepM3s) > IrrigationCosts.LeastStepM3s;
            return hasStep ? energyStepMw / irrigationStepM3s : double.NaN;
        }
    }
}
