using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of the runs that kept their trajectories. docs/analysis.md describes each.</summary>
internal sealed class TrajectoryTables(TrajectoryData[] runs)
{
    private static readonly double[] FanQuantiles = [0.05, 0.25, 0.5, 0.75, 0.95];

    public Table StorageFan { get; } =
        Fan(
            PointTable
                .Of("storage_fan", "Storage at the end of each month", runs.SelectMany(StorageRows))
                .Text("plant", "Plant", row => row.Plant.Id)
                .Count("step", "Month of the horizon", row => row.Time),
            unitInName: "hm3",
            unit: "hm³"
        );

    public Table WaterValues { get; } =
        Fan(
            PointTable
                .Of("water_values", "The value of water by calendar month", runs.SelectMany(WaterValueRows))
                .Text("plant", "Plant", row => row.Plant.Id)
                .Count("month", "Month", row => row.Time),
            unitInName: "mw_per_m3s",
            unit: "MW per m³/s"
        );

    public Table OutflowDuration { get; } =
        PointTable
            .Of("outflow_duration", "Duration of the outflows", runs.SelectMany(OutflowRows))
            .Text("plant", "Plant", row => row.Plant?.Id)
            .Number("exceedance", "Share of months above", "0%", row => row.Exceedance)
            .Number("outflow_m3s", "Outflow (m³/s)", "0.0", row => row.Value)
            .BuildWithCounts();

    public Table EnergyDuration { get; } =
        PointTable
            .Of("energy_duration", "Duration of the system's monthly energy", runs.SelectMany(EnergyRows))
            .Number("exceedance", "Share of months above", "0%", row => row.Exceedance)
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.Value)
            .BuildWithCounts();

    public Table Performance { get; } =
        PointTable
            .Of("flow_performance", "How each first-rung flow is met", runs.SelectMany(PerformanceRows))
            .Text("plant", "Plant", row => row.Plant.Id)
            .Number("min_outflow_m3s", "First-rung flow (m³/s)", "0.##", row => row.Plant.LadderM3s[0].Average())
            .Number("reliability", "Reliability", "0.0%", row => row.Performance.Reliability)
            .Number("resilience", "Resilience", "0.0%", row => row.Performance.Resilience)
            .Number("vulnerability_m3s", "Vulnerability (m³/s)", "0.0", row => row.Performance.VulnerabilityM3s)
            .BuildWithCounts();

    /// <summary>Ends a table with a column for each quantile of a fan chart.</summary>
    private static Table Fan(TableBuilder<FanRow> table, string unitInName, string unit)
    {
        foreach (double quantile in FanQuantiles)
        {
            string name = $"q{100 * quantile:00}_{unitInName}";
            table.Number(name, $"{quantile:0%} ({unit})", "0.0##", row => Quantiles.Of(row.Sorted, quantile));
        }

        return table.Count("sampled_cases", "Cases sampled", row => row.Data.SampledCases).BuildWithCounts();
    }

    private static IEnumerable<FanRow> StorageRows(TrajectoryData data)
    {
        Horizon horizon = data.Run.Horizon;
        return from plant in horizon.Plants.Index()
            where plant.Item.IsReservoir
            from step in horizon.OfPlant(data.StorageHm3, plant.Index).Index()
            select new FanRow(data, plant.Item, Time: step.Index + 1, Sorted(step.Item));
    }

    private static IEnumerable<FanRow> WaterValueRows(TrajectoryData data)
    {
        Horizon horizon = data.Run.Horizon;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            List<double>[] byStep = [.. horizon.OfPlant(data.WaterValue, index)];
            foreach (int month in horizon.Calendar.Distinct().Order())
            {
                IEnumerable<List<double>> inMonth = byStep.Where((_, step) => horizon.Calendar[step] == month);
                yield return new FanRow(data, plant, Time: month + 1, Sorted(inMonth.SelectMany(values => values)));
            }
        }
    }

    private static IEnumerable<DurationRow> OutflowRows(TrajectoryData data)
    {
        Horizon horizon = data.Run.Horizon;
        IEnumerable<double> OutflowsOf(int plant) =>
            horizon.OfPlant(data.OutflowM3s, plant).SelectMany(values => values);

        return horizon.Plants.SelectMany((plant, index) => DurationRows(data, plant, OutflowsOf(index)));
    }

    private static IEnumerable<DurationRow> EnergyRows(TrajectoryData data)
    {
        IEnumerable<double> systemMw =
            from byPlant in data.EnergyMw.Chunk(data.Run.Horizon.Plants.Length)
            from sampledCase in Enumerable.Range(0, data.SampledCases)
            select byPlant.Sum(plantMw => plantMw[sampledCase]);
        return DurationRows(data, plant: null, systemMw);
    }

    /// <summary>The value that is exceeded in each whole percent of the months.</summary>
    private static IEnumerable<DurationRow> DurationRows(TrajectoryData data, Plant? plant, IEnumerable<double> values)
    {
        double[] sorted = Sorted(values);
        return from percent in Enumerable.Range(0, 101)
            let value = Quantiles.Of(sorted, (100 - percent) / 100.0)
            select new DurationRow(data.Run.Reference, plant, Exceedance: percent / 100.0, value);
    }

    private static IEnumerable<PerformanceRow> PerformanceRows(TrajectoryData data) =>
        from point in data.Run.Points
        from plant in data.Run.Horizon.Plants.Index()
        where plant.Item.HasMinOutflow
        select new PerformanceRow(point, plant.Item, data.Performance[point.Number][plant.Index]);

    private static double[] Sorted(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>The sampled values of one plant at one time, which is a step or a calendar month.</summary>
    private sealed record FanRow(TrajectoryData Data, Plant Plant, int Time, double[] Sorted) : IAtPoint
    {
        public PointData Point => Data.Run.Reference;
    }

    /// <summary>A point of a duration curve, of a plant or of the whole system.</summary>
    private sealed record DurationRow(PointData Point, Plant? Plant, double Exceedance, double Value) : IAtPoint;

    private sealed record PerformanceRow(PointData Point, Plant Plant, FlowPerformance Performance) : IAtPoint;
}
