using SfPlus.Analysis.Pages;
using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of one run's energy, along the curves through its reference point.</summary>
internal sealed class EnergyCharts(RunData run, ChartLabels labels, AnalysisOptions options)
{
    private const string EnergyTitle = "Mean energy (MW)";
    private const string IrrigationTitle = "Mean irrigation (m³/s)";

    /// <summary>Every half percent. The ends stop short of the extremes, which would stretch the axis.</summary>
    private static readonly double[] DrawnPercents =
    [
        .. Enumerable.Range(0, 201).Select(halves => Math.Clamp(halves / 2.0, 0.1, 99.9)),
    ];

    private readonly PointData[] curve = run.ReferenceCurve;
    private readonly Axis axis = run.Study.Grid.CurveAxis;

    public static Plot Distributions(IEnumerable<(string Label, double[] Sorted)> samples)
    {
        Plot plot = new Plot(EnergyTitle, "Share of series below (%)").YRange(0, 100);
        foreach ((string label, double[] sorted) in samples)
        {
            plot.Line(label, [.. DrawnPercents.Select(percent => Quantiles.Of(sorted, percent / 100))], DrawnPercents);
        }

        return plot;
    }

    /// <summary>The distributions of all the series, whose lines begin above those that have no schedule.</summary>
    public static Plot Distributions(PointData[] points, Func<PointData, string> name)
    {
        string Label(PointData point) =>
            point.Counts.HasDropped() ? $"{name(point)} ({point.Counts.OutOfAll()})" : name(point);

        Plot plot = Distributions(points.Select(point => (Label(point), point.EnergyMw.All)));
        return points.Any(point => point.Counts.HasDropped())
            ? plot.Warn("Not all the series have a schedule.", "A line begins above the share that have none.")
            : plot;
    }

    public Chart Distribution()
    {
        Plot plot = Distributions([.. EvenlySpaced(curve)], point => point.PositionLabel);
        return labels.Finish(plot, "energy_distribution", "The distribution of the energy", labels.OffCurve(axis));
    }

    public IEnumerable<Chart> AgainstIrrigation()
    {
        string? offCurve = labels.OffCurve(axis);
        if (curve.Length > 1)
        {
            // Where irrigation is a decision, dry series take less of it than wet ones.
            Plot pareto = QuantileCurves(
                IrrigationTitle,
                (point, quantile) => point.IrrigationCosts[quantile].IrrigationM3s,
                EnergyTitle,
                point => point.EnergyMw
            );
            string note = $"Quantiles of the energy, with 95% confidence bands. {offCurve}".TrimEnd();
            yield return labels.Finish(pareto, "pareto", "What irrigation costs in energy", note);
        }

        if (axis == Axes.Alpha)
        {
            Plot energy = QuantileCurves(
                axis.Title,
                (point, _) => point.Position,
                EnergyTitle,
                point => point.EnergyMw
            );
            yield return labels.Finish(energy, "alpha_energy", "Energy by its weight", offCurve);

            Plot irrigation = QuantileCurves(
                axis.Title,
                (point, _) => point.Position,
                IrrigationTitle,
                point => point.IrrigationM3s
            );
            yield return labels.Finish(irrigation, "alpha_irrigation", "Irrigation by the weight of energy", offCurve);
        }
    }

    public IEnumerable<Chart> AgainstShortage()
    {
        if (run.ReferenceCostCurve is not PointData[] costs)
        {
            yield break;
        }

        var plot = new Plot("Mean shortfall of flows and demands (m³/s)", EnergyTitle);
        plot.Line(
            label: null,
            [.. costs.Select(point => point.Trade!.ShortM3s)],
            [.. costs.Select(point => point.Trade!.EnergyMw.Value)]
        );
        foreach (PointData point in EvenlySpaced(costs))
        {
            string label = $"cost {point.ValueOn(Axes.ShortageCost):0.######}";
            plot.Line(label, [point.Trade!.ShortM3s], [point.Trade.EnergyMw.Value]);
        }

        long paired = run.Reference.Trade!.PairedSeries;
        long stored = costs.Max(point => point.Counts.Done);
        if (paired < stored)
        {
            plot.Warn($"Only {paired:N0} of {stored:N0} series have every schedule.", "The others are left out.");
        }

        string note = $"Means of the same series at each cost. {labels.OffCurve(Axes.ShortageCost)}".TrimEnd();
        yield return labels.Finish(plot, "shortage_trade_off", "What shortage buys in energy", note);
    }

    /// <summary>As many of the points as a chart can show, from the first to the last.</summary>
    private static IEnumerable<PointData> EvenlySpaced(PointData[] points)
    {
        const int Lines = ChartLabels.MostLines;
        return points.Length <= Lines
            ? points
            : Enumerable.Range(0, Lines).Select(line => points[line * (points.Length - 1) / (Lines - 1)]);
    }

    private Plot QuantileCurves(
        string xTitle,
        Func<PointData, double, double> x,
        string yTitle,
        Func<PointData, RankedValues?> values
    )
    {
        var plot = new Plot(xTitle, yTitle);
        foreach (double quantile in options.ParetoQuantiles)
        {
            double[] xs = [.. curve.Select(point => x(point, quantile))];
            Estimate[] ys = [.. curve.Select(point => values(point)?.QuantileOfAll(quantile) ?? Estimate.None)];
            plot.Estimates($"{quantile:0.##%} quantile", xs, ys)
                .Hollow(xs, [.. ys.Select(y => y.Value)], ChartLabels.Lacking(curve));
        }

        return ChartLabels.WarnOfHollowPoints(plot, curve);
    }
}
