using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// A run's trajectories, read once. The plants' figures count every case that has them. Quantiles need their values in
/// memory, so they use a sample: the first series at the reference grid point, as many as fit a fixed budget.
/// </summary>
internal sealed class TrajectoryData
{
    /// <summary>The budget for each quantity.</summary>
    private const int MostSampledValues = 4_000_000;

    private readonly Horizon horizon;
    private readonly long sampledSeries;

    public TrajectoryData(RunData run)
    {
        Run = run;
        horizon = run.Horizon;
        sampledSeries = Math.Max(1, MostSampledValues / horizon.Cells);
        Performance = [.. run.Points.Select(_ => Array.ConvertAll(horizon.Plants, _ => new FlowPerformance()))];
        Plants = run.Study is { HasAllTrajectories: true, ByPlant: false } ? StoredPlants.Empty(run) : null;

        int sampledCases = (int)Math.Min(sampledSeries, run.Reference.TrajectoryCounts.Optimal);
        OutflowM3s = new CellValues(horizon, sampledCases);
        StorageHm3 = new CellValues(horizon, sampledCases);
        EnergyMw = new CellValues(horizon, sampledCases);
        WaterValue = new CellValues(horizon, sampledCases);
        Read();
    }

    public RunData Run { get; }

    /// <summary>Names the series that have trajectories; null if all do.</summary>
    public string? OnlySeries =>
        Run.Study.HasAllTrajectories
            ? null
            : $"the first {Run.Study.TrajectorySeries:N0} of {Run.Study.Series:N0} series";

    /// <summary>By grid point and plant.</summary>
    public FlowPerformance[][] Performance { get; }

    /// <summary>By grid point. Null if the run stored these figures itself, or lacks some trajectories.</summary>
    public PlantResults[]? Plants { get; }

    /// <summary>Of the sampled cases, as are the next three.</summary>
    public CellValues OutflowM3s { get; }

    public CellValues StorageHm3 { get; }

    public CellValues EnergyMw { get; }

    /// <summary>It means nothing under a rule, which has no water values.</summary>
    public CellValues WaterValue { get; }

    /// <summary>For a table's row; null if every series of the run is behind it.</summary>
    public string? CaveatAt(PointData point)
    {
        string? dropped = point.TrajectoryCounts.Caveat();
        if (OnlySeries is null)
        {
            return dropped;
        }

        return dropped is null ? $"only {OnlySeries}" : $"only {OnlySeries}; {dropped}";
    }

    private void Read()
    {
        // A case's rows are its cells in order, and may run on into the next row group.
        var schedule = new Schedule(horizon.Cells);
        int cell = 0;
        foreach ((ParquetInput file, ParquetRowGroupReader group) in Run.RowGroups(part => part.Trajectories))
        {
            using var columns = new ColumnReader(file, group);
            ReadOnlySpan<long> ids = columns.Required<long>(CaseColumns.CaseId).Span;
            bool hasSampledSeries = ids.ContainsAnyInRange(0, sampledSeries * Run.Points.Length - 1);
            (Memory<double> Stored, double[] OfCase)[] tracks =
            [
                .. NeededTracks(schedule, hasSampledSeries)
                    .Select(track => (columns.Required<double>(track.Column), track.OfCase)),
            ];
            int row = 0;
            while (row < ids.Length)
            {
                int length = Math.Min(horizon.Cells - cell, ids.Length - row);
                foreach ((Memory<double> stored, double[] ofCase) in tracks)
                {
                    stored.Span.Slice(row, length).CopyTo(ofCase.AsSpan(cell));
                }

                cell = (cell + length) % horizon.Cells;
                if (cell == 0)
                {
                    AddCase(ids[row], schedule);
                }

                row += length;
            }
        }
    }

    /// <summary>Decoding takes most of the time, so a column that nothing will look at is passed over.</summary>
    private IEnumerable<(string Column, double[] OfCase)> NeededTracks(Schedule schedule, bool hasSampledSeries)
    {
        yield return (TrajectoryColumns.OutflowM3s, schedule.Outflow);
        if (hasSampledSeries || Plants is not null)
        {
            yield return (TrajectoryColumns.StorageHm3, schedule.Storage);
            yield return (TrajectoryColumns.EnergyMw, schedule.Energy);
        }

        if (hasSampledSeries && !Run.IsByRule)
        {
            yield return (TrajectoryColumns.WaterValue, schedule.WaterValue);
        }

        if (Plants is not null)
        {
            yield return (TrajectoryColumns.TurbinedM3s, schedule.Turbined);
            yield return (TrajectoryColumns.IrrigationM3s, schedule.Irrigation);
        }
    }

    private void AddCase(long caseId, Schedule schedule)
    {
        PointData point = Run.Points[Run.Layout.PointOf(caseId)];
        long series = Run.Layout.SeriesOf(caseId);
        AddFlowShortfalls(Performance[point.Number], schedule);
        if (Plants is not null)
        {
            SetIrrigationShortfalls(point, schedule);
            int refit = point.Outcomes.Sampling.RefitOf(series);
            foreach ((int plant, PlantTally tally) in Plants[point.Number].ByPlant.Index())
            {
                tally.Add(PlantFigures.Of(horizon, schedule, plant), refit);
            }
        }

        if (point == Run.Reference && series < sampledSeries)
        {
            OutflowM3s.AddCase(schedule.Outflow);
            StorageHm3.AddCase(schedule.Storage);
            EnergyMw.AddCase(schedule.Energy);
            WaterValue.AddCase(schedule.WaterValue);
        }
    }

    /// <summary>Works the shortfalls out again, because the first edition did not store them.</summary>
    private void AddFlowShortfalls(FlowPerformance[] byPlant, Schedule schedule)
    {
        for (int plant = 0; plant < byPlant.Length; plant++)
        {
            double[] firstRungM3s = horizon.Plants[plant].LadderM3s[0];
            for (int step = 0; step < horizon.Steps; step++)
            {
                int cell = step * byPlant.Length + plant;
                schedule.FlowShort[cell] = Shortfall.Of(firstRungM3s[horizon.Calendar[step]], schedule.Outflow[cell]);
                byPlant[plant].Add(schedule.FlowShort[cell], startsCase: step == 0);
            }
        }
    }

    private void SetIrrigationShortfalls(PointData point, Schedule schedule)
    {
        double factor = point.IrrigationFactor;
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            schedule.IrrigationShort[cell] = Shortfall.Of(factor * horizon.DemandM3s[cell], schedule.Irrigation[cell]);
        }
    }
}
