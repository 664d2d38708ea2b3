using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of the runs that kept their trajectories.</summary>
internal sealed class TrajectoryTables(TrajectoryData[] runs)
{
    private static readonly double[] FanQuantiles = [0.05, 0.25, 0.5, 0.75, 0.95];

    public Table StorageFan() =>
        Fan(
            "storage_fan",
            "Storage at the end of each month",
            ("step", "Month of the horizon"),
            "hm3",
            "hm³",
            (data, u) =>
                data.Run.Horizon.Plants[u].IsReservoir
                    ? OfPlant(data, data.Storage, u).Select((values, t) => (t + 1, values.AsEnumerable()))
                    : []
        );

    public Table WaterValues() =>
        Fan(
            "water_values",
            "The value of water by calendar month",
            ("month", "Month"),
            "mw_per_m3s",
            "MW per m³/s",
            (data, u) =>
                OfPlant(data, data.WaterValue, u)
                    .Index()
                    .GroupBy(step => data.Run.Horizon.Calendar[step.Index] + 1)
                    .OrderBy(month => month.Key)
                    .Select(month => (month.Key, month.SelectMany(step => step.Item)))
        );

    public Table OutflowDuration() =>
        RunTables.ByPoint(
            "outflow_duration",
            "Duration of the outflows",
            from data in runs
            from plant in data.Run.Horizon.Plants.Index()
            from exceeded in Duration(OfPlant(data, data.Outflow, plant.Index).SelectMany(values => values))
            select (Data: data, Plant: plant.Item, exceeded.Share, exceeded.Value),
            row => row.Data.Run.Reference,
            table =>
                table
                    .Text("plant", "Plant", row => row.Plant.Id)
                    .Number("exceedance", "Share of months above", "0%", row => row.Share)
                    .Number("outflow_m3s", "Outflow (m³/s)", "0.0", row => row.Value)
        );

    public Table EnergyDuration() =>
        RunTables.ByPoint(
            "energy_duration",
            "Duration of the system's monthly energy",
            from data in runs
            from exceeded in Duration(
                data.Energy.Chunk(data.Run.Horizon.Plants.Length)
                    .SelectMany(month =>
                        Enumerable.Range(0, data.SampledCases).Select(i => month.Sum(plant => plant[i]))
                    )
            )
            select (Data: data, exceeded.Share, exceeded.Value),
            row => row.Data.Run.Reference,
            table =>
                table
                    .Number("exceedance", "Share of months above", "0%", row => row.Share)
                    .Number("energy_mw", "Energy (MW)", "0.0", row => row.Value)
        );

    public Table Performance() =>
        RunTables.ByPoint(
            "flow_performance",
            "How each first-rung flow is met",
            from data in runs
            from point in data.Run.Points.Index()
            from plant in data.Run.Horizon.Plants.Index()
            where plant.Item.LadderM3s[0].Any(flow => flow > 0)
            select (Point: point.Item, Plant: plant.Item, Found: data.Performance[point.Index][plant.Index]),
            row => row.Point,
            table =>
                table
                    .Text("plant", "Plant", row => row.Plant.Id)
                    .Number("min_outflow_m3s", "First-rung flow (m³/s)", "0.##", row =>
                        row.Plant.LadderM3s[0].Average()
                    )
                    .Number("reliability", "Reliability", "0.0%", row => row.Found.Reliability)
                    .Number("resilience", "Resilience", "0.0%", row => row.Found.Resilience)
                    .Number("vulnerability_m3s", "Vulnerability (m³/s)", "0.0", row => row.Found.VulnerabilityM3s)
        );

    private static IEnumerable<List<double>> OfPlant(TrajectoryData data, List<double>[] byCell, int plant) =>
        byCell.Where((_, cell) => cell % data.Run.Horizon.Plants.Length == plant);

    private static double[] Sorted(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted;
    }

    private static IEnumerable<(double Share, double Value)> Duration(IEnumerable<double> values)
    {
        double[] sorted = Sorted(values);
        return Enumerable
            .Range(0, 101)
            .Select(percent => (percent / 100.0, Quantiles.Of(sorted, (100 - percent) / 100.0)));
    }

    private Table Fan(
        string name,
        string title,
        (string Name, string Title) time,
        string suffix,
        string unit,
        Func<TrajectoryData, int, IEnumerable<(int Time, IEnumerable<double> Values)>> samples
    ) =>
        RunTables.ByPoint<FanRow>(
            name,
            title,
            from data in runs
            from plant in data.Run.Horizon.Plants.Index()
            from sample in samples(data, plant.Index)
            select new FanRow(data, plant.Item, sample.Time, Sorted(sample.Values)),
            row => row.Data.Run.Reference,
            table =>
            {
                table.Text("plant", "Plant", row => row.Plant.Id).Count(time.Name, time.Title, row => row.Time);
                foreach (double quantile in FanQuantiles)
                {
                    table.Number($"q{100 * quantile:00}_{suffix}", $"{quantile:0%} ({unit})", "0.0##", row =>
                        Quantiles.Of(row.Sorted, quantile)
                    );
                }

                table.Count("sampled_cases", "Cases sampled", row => row.Data.SampledCases);
            }
        );

    private sealed record FanRow(TrajectoryData Data, Plant Plant, int Time, double[] Sorted);
}
