using SfPlus.Analysis.Pages;
using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of one run.</summary>
internal sealed class RunCharts(RunData run, string prefix, AnalysisOptions options)
{
    /// <summary>More lines than this cannot be told apart. The tables hold the rest.</summary>
    private const int MostLines = 5;
    private const int MostPlants = 6;

    private readonly PointData[] curve = run.Curves.First(points => points.Contains(run.Reference));

    private string Axis => run.VariesAlpha ? "Weight of energy, α" : "Irrigation factor";

    /// <summary>Said under every chart, so that none can be taken for the whole ensemble when it is not.</summary>
    private string Counts =>
        $"{run.Manifest.Counts.Optimal:N0} optimal, {run.Manifest.Counts.Infeasible:N0} infeasible and {run.Manifest.Counts.Failed:N0} failed cases{(run.Manifest.Complete ? "" : " of a partial run")}.";

    public static Plot Distributions(IEnumerable<(string Label, double[] Sorted)> samples)
    {
        var plot = new Plot("Mean energy (MW)", "Share of series below (%)").YRange(0, 100);
        double[] percents = [.. Enumerable.Range(0, 201).Select(half => Math.Clamp(half / 2.0, 0.1, 99.9))];
        foreach ((string label, double[] sorted) in samples)
        {
            plot.Line(label, [.. percents.Select(percent => Quantiles.Of(sorted, percent / 100))], percents);
        }

        return plot;
    }

    public Chart Distribution() =>
        Distributions(Spread(curve).Select(point => (point.Label, point.Energy)))
            .ToChart($"{prefix}energy_distribution", "The distribution of the energy", Counts);

    public IEnumerable<Chart> TradeOff()
    {
        if (curve.Length > 1)
        {
            yield return QuantileCurves(
                    "Mean irrigation (m³/s)",
                    point => point.TotalIrrigationM3s,
                    "Mean energy (MW)",
                    point => point.Energy
                )
                .ToChart(
                    $"{prefix}pareto",
                    "What irrigation costs in energy",
                    $"Quantiles of the energy, with 95% confidence bands. {Counts}"
                );
        }

        if (run.VariesAlpha)
        {
            yield return QuantileCurves(Axis, run.Position, "Mean energy (MW)", point => point.Energy)
                .ToChart($"{prefix}alpha_energy", "Energy by its weight", Counts);
            yield return QuantileCurves(Axis, run.Position, "Mean irrigation (m³/s)", point => point.Irrigation)
                .ToChart($"{prefix}alpha_irrigation", "Irrigation by the weight of energy", Counts);
        }
    }

    public IEnumerable<Chart> Rungs()
    {
        Plot plot = new Plot(Axis, "Share of series (%)").YRange(0, 100);
        for (int rung = 0; rung <= run.Horizon.RungCount; rung++)
        {
            Estimate[] shares =
            [
                .. curve.Select(point =>
                    RunTables.Share(point, rung < point.ByRung.Length ? point.ByRung[rung] : point.Counts.Infeasible)
                ),
            ];
            if (rung == 0 || shares.Any(share => share.Value > 0))
            {
                plot.Estimates(
                    rung < run.Horizon.RungCount ? $"rung {rung}" : "infeasible",
                    [.. curve.Select(run.Position)],
                    [.. shares.Select(share => new Estimate(100 * share.Value, 100 * share.Low, 100 * share.High))]
                );
            }
        }

        yield return plot.ToChart(
            $"{prefix}rungs",
            "The probability of each rung",
            $"Rung 0 is the full minimum flows. The bands are 95% Wilson intervals. {Counts}"
        );

        Plot causes = new Plot("Month", "Share of series (%)").CalendarAxis().YRange(0, double.NaN);
        PointData at = run.Reference;
        long Cases(Plant plant, int month) =>
            at.Causes.GetValueOrDefault(new Cause(0, plant.Id, month, IsFlood: false)).Cases
            + at.Causes.GetValueOrDefault(new Cause(0, plant.Id, month, IsFlood: true)).Cases;
        Plant[] culprits =
        [
            .. run
                .Horizon.Plants.Select(plant =>
                    (Plant: plant, Cases: Enumerable.Range(0, 12).Sum(month => Cases(plant, month)))
                )
                .Where(plant => plant.Cases > 0)
                .OrderByDescending(plant => plant.Cases)
                .Take(MostLines)
                .Select(plant => plant.Plant),
        ];
        foreach (Plant plant in culprits)
        {
            causes.Line(
                plant.Name,
                Plot.CalendarMonths,
                [.. Enumerable.Range(0, 12).Select(month => 100 * RunTables.Share(at, Cases(plant, month)).Value)],
                marked: true
            );
        }

        if (culprits.Length > 0)
        {
            yield return causes.ToChart(
                $"{prefix}causes",
                "Where and when the first rung first fails",
                $"At {at.Label}. {Counts}"
            );
        }
    }

    public IEnumerable<Chart> Trajectories(Table storage, Table outflow, Table energy, Table waterValues)
    {
        Table Own(Table table, Plant plant) => table.Where("run", run.Name).Where("plant", plant.Id);
        string caption = $"At {run.Reference.Label}. {Counts}";
        Plant[] largest =
        [
            .. run
                .Horizon.Plants.OrderByDescending(plant => (plant.MaxVolumeHm3 - plant.MinVolumeHm3, plant.InstalledMw))
                .Take(MostPlants),
        ];
        foreach ((int rank, Plant plant) in largest.Where(plant => plant.IsReservoir).Index())
        {
            Table fan = Own(storage, plant);
            double[] steps = fan.Numbers("step");
            yield return new Plot("Month of the horizon", "Storage (hm³)")
                .Band("5% to 95%", steps, fan.Numbers("q05_hm3"), fan.Numbers("q95_hm3"))
                .Band("25% to 75%", steps, fan.Numbers("q25_hm3"), fan.Numbers("q75_hm3"), strong: true)
                .Line("median", steps, fan.Numbers("q50_hm3"))
                .ToChart($"{prefix}storage_fan_{rank + 1}", $"Storage of {plant.Name}", caption);
        }

        Plot flows = new Plot("Share of months above (%)", "Outflow (m³/s)").YRange(0, double.NaN);
        Plot values = new Plot("Month", "Water value (MW per m³/s)").CalendarAxis();
        foreach (Plant plant in largest.Take(MostLines))
        {
            // The single largest flood would flatten all the rest.
            flows.Line(
                plant.Name,
                [.. Own(outflow, plant).Numbers("exceedance").Skip(1).Select(share => 100 * share)],
                Own(outflow, plant).Numbers("outflow_m3s")[1..]
            );
            values.Line(
                plant.Name,
                Own(waterValues, plant).Numbers("month"),
                Own(waterValues, plant).Numbers("q50_mw_per_m3s"),
                marked: true
            );
        }

        Table system = energy.Where("run", run.Name);
        yield return flows.ToChart($"{prefix}outflow_duration", "Duration of the outflows", caption);
        yield return new Plot("Share of months above (%)", "Energy (MW)")
            .Line(null, [.. system.Numbers("exceedance").Select(share => 100 * share)], system.Numbers("energy_mw"))
            .ToChart($"{prefix}energy_duration", "Duration of the system's energy", caption);
        yield return values.ToChart($"{prefix}water_values", "The median value of water", caption);
    }

    private static IEnumerable<PointData> Spread(PointData[] points) =>
        points.Length <= MostLines
            ? points
            : Enumerable.Range(0, MostLines).Select(line => points[line * (points.Length - 1) / (MostLines - 1)]);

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
            plot.Estimates(
                $"{quantile:0.##%} quantile",
                [.. curve.Select(x)],
                [.. curve.Select(point => Estimate.Quantile(sample(point), quantile))]
            );
        }

        return plot;
    }
}
