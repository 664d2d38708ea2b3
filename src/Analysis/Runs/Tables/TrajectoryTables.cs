using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The tables of the runs that kept their trajectories. docs/analysis.md describes each.</summary>
internal sealed class TrajectoryTables(TrajectoryData[] runs)
{
    /// <summary>By whole percent of the months, the quantile that is exceeded in so many of them.</summary>
    private static readonly double[] DurationShares =
    [
        .. Enumerable.Range(0, 101).Select(percent => (100 - percent) / 100.0),
    ];

    public Table WaterValues { get; } =
        FanRow.Finish(
            PointTable
                .Of(
                    "water_values",
                    "The value of water by calendar month",
                    runs.Where(data => !data.Run.IsByRule).SelectMany(WaterValueRows)
                )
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
            .Counts()
            .BuildWithCaveat();

    public Table EnergyDuration { get; } =
        PointTable
            .Of("energy_duration", "Duration of the system's monthly energy", runs.SelectMany(EnergyRows))
            .Number("exceedance", "Share of months above", "0%", row => row.Exceedance)
            .Number("energy_mw", "Energy (MW)", "0.0", row => row.Value)
            .Counts()
            .BuildWithCaveat();

    public Table Performance { get; } =
        PointTable
            .Of("flow_performance", "How each first-rung flow is met", runs.SelectMany(PerformanceRows))
            .Text("plant", "Plant", row => row.Plant.Id)
            .Number("min_outflow_m3s", "Mean first-rung flow (m³/s)", "0.##", row => row.Plant.LadderM3s[0].Average())
            .Number("reliability", "Reliability", "0.0%", row => row.Performance.Reliability)
            .Number("resilience", "Resilience", "0.0%", row => row.Performance.Resilience)
            .Number("vulnerability_m3s", "Vulnerability (m³/s)", "0.0", row => row.Performance.VulnerabilityM3s)
            .Counts()
            .MonthlyRange(row => row.Plant.LadderM3s[0])
            .BuildWithCaveat();

    private static IEnumerable<FanRow> WaterValueRows(TrajectoryData data)
    {
        Horizon horizon = data.Run.Horizon;
        PointData point = data.Run.Reference;
        int cases = data.WaterValue.Cases;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            foreach (int month in horizon.Calendar.Distinct().Order())
            {
                int[] steps = [.. Enumerable.Range(0, horizon.Steps).Where(step => horizon.Calendar[step] == month)];
                double[] quantiles = data.WaterValue.QuantilesOf(index, steps, FanRow.Shares);
                yield return new FanRow(point, point.TrajectoryCounts, cases, plant, Time: month + 1, quantiles)
                {
                    Caveat = data.CaveatAt(point),
                };
            }
        }
    }

    private static IEnumerable<DurationRow> OutflowRows(TrajectoryData data)
    {
        Horizon horizon = data.Run.Horizon;
        int[] steps = [.. Enumerable.Range(0, horizon.Steps)];
        return horizon.Plants.SelectMany(
            (plant, index) => DurationRows(data, plant, data.OutflowM3s.QuantilesOf(index, steps, DurationShares))
        );
    }

    private static IEnumerable<DurationRow> EnergyRows(TrajectoryData data) =>
        DurationRows(data, plant: null, data.EnergyMw.QuantilesOfTotal(DurationShares));

    private static IEnumerable<DurationRow> DurationRows(TrajectoryData data, Plant? plant, double[] byPercent) =>
        byPercent.Select((value, percent) => new DurationRow(data, plant, Exceedance: percent / 100.0, value));

    private static IEnumerable<PerformanceRow> PerformanceRows(TrajectoryData data) =>
        from point in data.Run.Points
        from plant in data.Run.Horizon.Plants.Index()
        where plant.Item.HasMinOutflow
        select new PerformanceRow(data, point, plant.Item, data.Performance[point.Number][plant.Index]);

    private record TrajectoryRow(TrajectoryData Data, PointData Point) : IAtPoint
    {
        public CaseCounts Counts => Point.TrajectoryCounts;

        public string? Caveat => Data.CaveatAt(Point);
    }

    /// <summary>A point of a duration curve, of a plant or of the whole system.</summary>
    private sealed record DurationRow(TrajectoryData Data, Plant? Plant, double Exceedance, double Value)
        : TrajectoryRow(Data, Data.Run.Reference);

    private sealed record PerformanceRow(TrajectoryData Data, PointData Point, Plant Plant, FlowPerformance Performance)
        : TrajectoryRow(Data, Point);
}
