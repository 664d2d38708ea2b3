using SfPlus.Analysis.Pages;
using SfPlus.Statistics;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of one run's cases, along the curve through its reference point.</summary>
internal sealed class RunCharts(RunData run, ChartLabels labels, AnalysisOptions options)
{
    private const string EnergyTitle = "Mean energy (MW)";
    private const string IrrigationTitle = "Mean irrigation (m³/s)";
    private const string ShareTitle = "Share of series (%)";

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

    public Chart Distribution()
    {
        Plot plot = Distributions(EvenlySpaced(curve).Select(point => (point.Label, point.Energy)));
        return labels.Finish(plot, "energy_distribution", "The distribution of the energy");
    }

    public IEnumerable<Chart> TradeOff()
    {
        if (curve.Length > 1)
        {
            Plot pareto = QuantileCurves(
                IrrigationTitle,
                point => point.TotalIrrigationM3s,
                EnergyTitle,
                point => point.Energy
            );
            yield return labels.Finish(
                pareto,
                "pareto",
                "What irrigation costs in energy",
                note: "Quantiles of the energy, with 95% confidence bands."
            );
        }

        if (axis == Axes.Alpha)
        {
            Plot energy = QuantileCurves(axis.Title, point => point.Position, EnergyTitle, point => point.Energy);
            yield return labels.Finish(energy, "alpha_energy", "Energy by its weight");

            Plot irrigation = QuantileCurves(
                axis.Title,
                point => point.Position,
                IrrigationTitle,
                point => point.Irrigation
            );
            yield return labels.Finish(irrigation, "alpha_irrigation", "Irrigation by the weight of energy");
        }
    }

    public IEnumerable<Chart> Ladder()
    {
        yield return labels.Finish(
            RungShares(),
            "rungs",
            "The probability of each rung",
            note: "Rung 0 is the full minimum flows. The bands are 95% Wilson intervals."
        );

        Plant[] plants = PlantsThatFailFirst();
        if (plants.Length > 0)
        {
            yield return labels.FinishAtReference(
                FirstFailures(plants),
                "causes",
                "Where and when the first rung first fails"
            );
        }
    }

    /// <summary>As many of the points as a chart can show, from the first to the last.</summary>
    private static IEnumerable<PointData> EvenlySpaced(PointData[] points)
    {
        const int Lines = ChartLabels.MostLines;
        return points.Length <= Lines
            ? points
            : Enumerable.Range(0, Lines).Select(line => points[line * (points.Length - 1) / (Lines - 1)]);
    }

    private static Estimate InPercent(Estimate share) => new(100 * share.Value, 100 * share.Low, 100 * share.High);

    private Plot QuantileCurves(
        string xTitle,
        Func<PointData, double> x,
        string yTitle,
        Func<PointData, double[]> sample
    )
    {
        var plot = new Plot(xTitle, yTitle);
        foreach (double quantile in options.ParetoQuantiles)
        {
            Estimate[] estimates = [.. curve.Select(point => Estimate.Quantile(sample(point), quantile))];
            plot.Estimates($"{quantile:0.##%} quantile", [.. curve.Select(x)], estimates);
        }

        return plot;
    }

    private Plot RungShares()
    {
        Plot plot = new Plot(axis.Title, ShareTitle).YRange(0, 100);
        void AddLine(string label, Func<PointData, long> cases, bool evenIfEmpty = false)
        {
            if (evenIfEmpty || curve.Any(point => cases(point) > 0))
            {
                Estimate[] shares = [.. curve.Select(point => InPercent(point.ShareOf(cases(point))))];
                plot.Estimates(label, [.. curve.Select(point => point.Position)], shares);
            }
        }

        foreach (int rung in Enumerable.Range(0, run.Horizon.RungCount))
        {
            AddLine($"rung {rung}", point => point.ByRung[rung], evenIfEmpty: rung == 0);
        }

        AddLine("infeasible", point => point.Counts.Infeasible);
        return plot;
    }

    /// <summary>At the reference point, the cases in which the first rung first fails at this plant.</summary>
    private IEnumerable<CauseTally> FirstFailuresAt(Plant plant) =>
        run.Reference.Causes.Where(tally => tally.Cause.Rung == 0 && tally.Cause.Plant == plant.Id);

    private Plant[] PlantsThatFailFirst() =>
        [
            .. run
                .Horizon.Plants.Where(plant => FirstFailuresAt(plant).Any())
                .OrderByDescending(plant => FirstFailuresAt(plant).Sum(tally => tally.Cases))
                .Take(ChartLabels.MostLines),
        ];

    private Plot FirstFailures(Plant[] plants)
    {
        double Percent(Plant plant, int month)
        {
            long cases = FirstFailuresAt(plant)
                .Where(tally => tally.Cause.CalendarMonth == month)
                .Sum(tally => tally.Cases);
            return 100 * run.Reference.ShareOf(cases).Value;
        }

        Plot plot = new Plot("Month", ShareTitle).CalendarAxis().YRange(0, double.NaN);
        foreach (Plant plant in plants)
        {
            double[] byMonth = [.. Enumerable.Range(0, Months.PerYear).Select(month => Percent(plant, month))];
            plot.Line(plant.Name, Plot.CalendarMonths, byMonth, marked: true);
        }

        return plot;
    }
}
