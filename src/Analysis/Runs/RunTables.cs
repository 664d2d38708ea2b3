using SfPlus.Statistics;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>What the user can ask of an analysis.</summary>
/// <param name="ParetoQuantiles">The quantiles whose curves are drawn.</param>
/// <param name="PrecisionPct">The half-width wanted of an interval: percent of an energy, or points of a probability.</param>
internal sealed record AnalysisOptions(double[] ParetoQuantiles, double PrecisionPct)
{
    public static AnalysisOptions Default => new([0.25, 0.5, 0.75], 1);
}

/// <summary>The tables of one or more runs. docs/analysis.md describes each.</summary>
internal sealed class RunTables(RunData[] runs, AnalysisOptions options)
{
    private IEnumerable<PointData> Points => runs.SelectMany(run => run.Points);

    /// <summary>A table whose rows each say which run and grid point they are of, and how all the cases there ended.</summary>
    public static Table ByPoint<TRow>(
        string name,
        string title,
        IEnumerable<TRow> rows,
        Func<TRow, PointData> point,
        Action<TableBuilder<TRow>> addColumns
    )
    {
        var table = Table
            .Of(name, title, rows)
            .Text("run", "Run", row => point(row).Run.Name)
            .Number("irrigation_factor", "Factor", "0.####", row => point(row).Point.IrrigationFactor)
            .Number("alpha", "α", "0.####", row => point(row).Point.Alpha);
        addColumns(table);
        return table
            .Count("optimal", "Optimal", row => point(row).Counts.Optimal)
            .Count("infeasible", "Infeasible", row => point(row).Counts.Infeasible)
            .Count("failed", "Failed", row => point(row).Counts.Failed)
            .Build();
    }

    public Table Summary() =>
        ByPoint(
            "summary",
            "Energy and relaxed flows by grid point",
            Points,
            point => point,
            table =>
                table
                    .Number("total_irrigation_m3s", "Irrigation (m³/s)", "0.0#", point => point.TotalIrrigationM3s)
                    .Number("energy_mean_mw", "Mean (MW)", "0.0", point => point.MeanEnergy.Value)
                    .Number("energy_q25_mw", "25%", "0.0", point => Quantiles.Of(point.Energy, 0.25))
                    .Number("energy_q50_mw", "Median", "0.0", point => Quantiles.Of(point.Energy, 0.5))
                    .Number("energy_q75_mw", "75%", "0.0", point => Quantiles.Of(point.Energy, 0.75))
                    .Number("relaxed_probability", "Relaxed", "0.0%", point => point.Relaxed.Value)
        );

    public Table Means() =>
        ByPoint(
            "means",
            "Means by grid point",
            Points,
            point => point,
            table =>
                table
                    .Number("energy_mw", "Energy (MW)", "0.0", point => point.MeanEnergy.Value)
                    .Number("energy_low_mw", "95% from", "0.0", point => point.MeanEnergy.Low)
                    .Number("energy_high_mw", "to", "0.0", point => point.MeanEnergy.High)
                    .Number("energy_sd_mw", "SD (MW)", "0.0", point => point.EnergyDeviation)
                    .Number("objective", "Objective", "0.0##", point => point.MeanOf("objective"))
                    .Number("irrigation_m3s", "Irrigation by the plants (m³/s)", "0.0#", point =>
                        point.MeanOf("irrigation_m3s")
                    )
                    .Number("spill_m3s", "Spill (m³/s)", "0.0", point => point.MeanOf("spill_m3s"))
                    .Number("marginal_mw_per_m3s", "Marginal cost (MW per m³/s)", "0.000", point =>
                        point.MeanOf("marginal_mw_per_m3s")
                    )
                    .Number("energy_revenue_per_year", "Energy revenue a year", "#,0", point =>
                        point.MeanOf("energy_revenue_per_year")
                    )
                    .Number("irrigation_revenue_per_year", "Irrigation revenue a year", "#,0", point =>
                        point.MeanOf("irrigation_revenue_per_year")
                    )
                    .Number("transfer_cost_mw", "Transfer's cost (MW)", "0.0", point =>
                        point.MeanOf("transfer_cost_mw")
                    )
                    .Number("transfer_cost_pct", "Transfer's cost (%)", "0.00", point =>
                        point.MeanOf("transfer_cost_pct")
                    )
        );

    public Table EnergyQuantiles() =>
        ByPoint(
            "quantiles",
            "Quantiles of the energy",
            from point in Points
            from quantile in options.ParetoQuantiles.Union([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99]).Order()
            select (Point: point, Quantile: quantile, Energy: Estimate.Quantile(point.Energy, quantile)),
            row => row.Point,
            table =>
                table
                    .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
                    .Number("energy_mw", "Energy (MW)", "0.0", row => row.Energy.Value)
                    .Number("energy_low_mw", "95% from", "0.0", row => row.Energy.Low)
                    .Number("energy_high_mw", "to", "0.0", row => row.Energy.High)
        );

    public Table Distribution() =>
        ByPoint(
            "distribution",
            "The distribution of the energy",
            Points.SelectMany(point =>
                Enumerable.Range(0, 101).Select(percent => (Point: point, Probability: percent / 100.0))
            ),
            row => row.Point,
            table =>
                table
                    .Number("probability", "Probability", "0%", row => row.Probability)
                    .Number("energy_mw", "Energy (MW)", "0.0", row => Quantiles.Of(row.Point.Energy, row.Probability))
        );

    /// <summary>An interval narrows with the root of the sample's size.</summary>
    public Table Precision()
    {
        double wanted = options.PrecisionPct / 100;
        double Needed(PointData point, Estimate estimate, double scale) =>
            Math.Max(1, Math.Ceiling(point.Counts.Done * Math.Pow(estimate.HalfWidth / (wanted * scale), 2)));
        double ForEnergy(PointData point, Estimate estimate) => Needed(point, estimate, estimate.Value);
        return ByPoint(
            "precision",
            $"Series needed for ±{options.PrecisionPct}% of an energy, or ±{options.PrecisionPct} percentage points of a probability",
            Points,
            point => point,
            table =>
                table
                    .Count("for_mean", "For the mean", point => ForEnergy(point, point.MeanEnergy))
                    .Count("for_median", "For the median", point =>
                        ForEnergy(point, Estimate.Quantile(point.Energy, 0.5))
                    )
                    .Count("for_q05", "For the 5% quantile", point =>
                        ForEnergy(point, Estimate.Quantile(point.Energy, 0.05))
                    )
                    .Count("for_relaxed_probability", "For the chance of relaxing", point =>
                        Needed(point, point.Relaxed, 1)
                    )
                    .Count("for_distribution", "For the whole distribution", _ =>
                        Math.Ceiling(Math.Round(Math.Pow(1.36 / wanted, 2), 6))
                    )
        );
    }

    public Table Pareto() =>
        ByPoint(
            "pareto",
            "Pareto curves",
            from curve in runs.SelectMany(run => run.Curves)
            from quantile in options.ParetoQuantiles
            from i in Enumerable.Range(0, curve.Length)
            select (
                Point: curve[i],
                Quantile: quantile,
                Energy: Estimate.Quantile(curve[i].Energy, quantile),
                Gradient: i == 0 ? double.NaN : Gradient(curve[i - 1], curve[i], quantile),
                Overall: Gradient(curve[0], curve[^1], quantile)
            ),
            row => row.Point,
            table =>
                table
                    .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
                    .Number("total_irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.Point.TotalIrrigationM3s)
                    .Number("energy_mw", "Energy (MW)", "0.0", row => row.Energy.Value)
                    .Number("energy_low_mw", "95% from", "0.0", row => row.Energy.Low)
                    .Number("energy_high_mw", "to", "0.0", row => row.Energy.High)
                    .Number("gradient_mw_per_m3s", "Gradient (MW per m³/s)", "0.000", row => row.Gradient)
                    .Number("overall_gradient_mw_per_m3s", "End to end", "0.000", row => row.Overall)
        );

    public Table AlphaCurves() =>
        ByPoint(
            "alpha_curves",
            "Energy and irrigation by the weight of energy",
            from point in Points
            where point.Point.Alpha is not null
            from quantile in options.ParetoQuantiles
            select (
                Point: point,
                Quantile: quantile,
                Energy: Estimate.Quantile(point.Energy, quantile),
                Irrigation: Estimate.Quantile(point.Irrigation, quantile)
            ),
            row => row.Point,
            table =>
                table
                    .Number("quantile", "Quantile", "0.##%", row => row.Quantile)
                    .Number("energy_mw", "Energy (MW)", "0.0", row => row.Energy.Value)
                    .Number("energy_low_mw", "95% from", "0.0", row => row.Energy.Low)
                    .Number("energy_high_mw", "to", "0.0", row => row.Energy.High)
                    .Number("irrigation_m3s", "Irrigation (m³/s)", "0.0#", row => row.Irrigation.Value)
                    .Number("irrigation_low_m3s", "95% from", "0.0#", row => row.Irrigation.Low)
                    .Number("irrigation_high_m3s", "to", "0.0#", row => row.Irrigation.High)
        );

    /// <summary>The last row of each grid point, with no rung, is the infeasible cases.</summary>
    public Table Rungs() =>
        ByPoint(
            "rungs",
            "The probability of each rung",
            Points.SelectMany(point =>
                point
                    .ByRung.Append(point.Counts.Infeasible)
                    .Select((cases, rung) => (Point: point, Rung: rung, Cases: cases, Share: Share(point, cases)))
            ),
            row => row.Point,
            table =>
                table
                    .Count("rung", "Rung", row => row.Rung < row.Point.ByRung.Length ? row.Rung : null)
                    .Count("cases", "Cases", row => row.Cases)
                    .Number("probability", "Probability", "0.0%", row => row.Share.Value)
                    .Number("probability_low", "95% from", "0.0%", row => row.Share.Low)
                    .Number("probability_high", "to", "0.0%", row => row.Share.High)
        );

    /// <summary>Rungs that give a plant the same flows are one row, as in the thesis's Table 7.5.</summary>
    public Table Flows() =>
        ByPoint(
            "minimum_flows",
            "What the rungs mean at each plant",
            from point in Points
            from plant in point.Run.Horizon.Plants
            where plant.LadderM3s[0].Any(flow => flow > 0)
            from alike in Enumerable
                .Range(0, point.ByRung.Length)
                .GroupBy(rung => Enumerable.Range(0, 12).Average(month => plant.MinOutflowM3s(rung, month)))
            select (
                Point: point,
                Plant: plant,
                Flow: alike.Key,
                Rungs: string.Join(", ", alike),
                Share: Share(point, alike.Sum(rung => point.ByRung[rung]))
            ),
            row => row.Point,
            table =>
                table
                    .Text("plant", "Plant", row => row.Plant.Id)
                    .Text("name", "Name", row => row.Plant.Name)
                    .Number("min_outflow_m3s", "Minimum flow held (m³/s)", "0.##", row => row.Flow)
                    .Text("rungs", "Rungs", row => row.Rungs)
                    .Number("probability", "Probability", "0.0%", row => row.Share.Value)
                    .Number("probability_low", "95% from", "0.0%", row => row.Share.Low)
                    .Number("probability_high", "to", "0.0%", row => row.Share.High)
        );

    public Table Causes() =>
        ByPoint(
            "causes",
            "Where and when a rung first fails",
            Points.SelectMany(point =>
                point
                    .Causes.OrderBy(cause =>
                        (cause.Key.Rung, -cause.Value.Cases, cause.Key.CalendarMonth, cause.Key.IsFlood)
                    )
                    .ThenBy(cause => cause.Key.Plant, StringComparer.Ordinal)
                    .Select(cause =>
                        (Point: point, Where: cause.Key, cause.Value.Cases, cause.Value.AtEnd, cause.Value.MissingHm3)
                    )
            ),
            row => row.Point,
            table =>
                table
                    .Count("rung", "Rung given up", row => row.Where.Rung)
                    .Text("plant", "Plant", row => row.Where.Plant)
                    .Count("month", "Month", row => row.Where.CalendarMonth + 1)
                    .Text("kind", "Kind", row => row.Where.IsFlood ? "flood" : "shortage")
                    .Count("cases", "Cases", row => row.Cases)
                    .Count("cases_at_end", "Of them, in the last month", row => row.AtEnd)
                    .Number("share", "Share of the rung's", "0.0%", row =>
                        row.Cases
                        / (double)
                            row
                                .Point.Causes.Where(cause => cause.Key.Rung == row.Where.Rung)
                                .Sum(cause => cause.Value.Cases)
                    )
                    .Number("mean_missing_hm3", "Mean water missing or in excess (hm³)", "0.0", row =>
                        row.MissingHm3 / row.Cases
                    )
        );

    public Table Tests()
    {
        IEnumerable<Comparison> within = Points.Select(point =>
            point.Run.Study.Source == SeriesSource.Historical
                ? new Comparison(
                    point,
                    "earlier windows",
                    "later windows",
                    point.HalvesTest,
                    "no: windows overlap",
                    point.Counts
                )
                : new Comparison(point, "even series", "odd series", point.HalvesTest, "yes", point.Counts)
        );
        IEnumerable<Comparison> between =
            from i in Enumerable.Range(0, runs.Length)
            from other in runs.Skip(i + 1)
            from point in runs[i].Points
            from match in other.Points.Where(candidate => candidate.Point == point.Point)
            where point.Energy.Length > 0 && match.Energy.Length > 0
            select new Comparison(
                point,
                runs[i].Name,
                other.Name,
                KolmogorovSmirnov.Test(point.Energy, match.Energy),
                Independence(runs[i], other),
                match.Counts
            );
        return ByPoint(
            "ks_tests",
            "Kolmogorov-Smirnov tests of the energy",
            within
                .Concat(between)
                .Where(pair => pair.Test is not null)
                .Select(pair => (Pair: pair, Test: pair.Test!.Value)),
            row => row.Pair.Point,
            table =>
                table
                    .Text("first", "First sample", row => row.Pair.FirstName)
                    .Text("second", "Second sample", row => row.Pair.SecondName)
                    .Count("m", "m", row => row.Test.M)
                    .Count("n", "n", row => row.Test.N)
                    .Number("d", "D", "0.0000", row => row.Test.D)
                    .Number("critical_90", "Critical, 90%", "0.0000", row => row.Test.Critical90)
                    .Number("critical_95", "Critical, 95%", "0.0000", row => row.Test.Critical95)
                    .Number("p_value", "p", "0.000", row => row.Test.PValue)
                    .Text("verdict", "At 95%", row => row.Test.D > row.Test.Critical95 ? "differ" : "alike")
                    .Text("independent", "Independent", row => row.Pair.Independent)
                    .Count("second_infeasible", "Second's run: infeasible", row => row.Pair.SecondCounts.Infeasible)
                    .Count("second_failed", "Second's run: failed", row => row.Pair.SecondCounts.Failed)
        );
    }

    /// <summary>Under a litre a second apart, two points differ by the solver's tolerance, and a slope would be noise.</summary>
    public static double Gradient(PointData from, PointData to, double quantile) =>
        to.TotalIrrigationM3s - from.TotalIrrigationM3s is double run and (> 1e-3 or < -1e-3)
            ? (Quantiles.Of(to.Energy, quantile) - Quantiles.Of(from.Energy, quantile)) / run
            : double.NaN;

    public static Estimate Share(PointData point, long cases) =>
        Estimate.Share(cases, point.Counts.Optimal + point.Counts.Infeasible);

    private static string Independence(RunData one, RunData other) =>
        (one.Study, other.Study) switch
        {
            ({ Source: SeriesSource.Historical }, _) or (_, { Source: SeriesSource.Historical }) =>
                "no: windows overlap",
            ({ Source: SeriesSource.Synthetic } a, { Source: SeriesSource.Synthetic } b) => a.Seed == b.Seed
                ? "no: same seed"
                : "yes",
            _ => one.Manifest.Inputs.Series?.Sha256 == other.Manifest.Inputs.Series?.Sha256
                ? "no: same series"
                : "unknown",
        };

    private sealed record Comparison(
        PointData Point,
        string FirstName,
        string SecondName,
        KolmogorovSmirnov? Test,
        string Independent,
        CaseCounts SecondCounts
    );
}
