using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// A run's trajectories, read once. The plants' figures count every case. Quantiles need their values in memory, so
/// they use a sample: the first series at the reference grid point, as many as fit a fixed budget.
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
        Plants = StoredPlants.Empty(run);
        OutflowM3s = new CellValues(horizon);
        StorageHm3 = new CellValues(horizon);
        EnergyMw = new CellValues(horizon);
        WaterValue = new CellValues(horizon);
        Read();
    }

    public RunData Run { get; }

    /// <summary>By grid point and plant.</summary>
    public FlowPerformance[][] Performance { get; }

    /// <summary>By grid point.</summary>
    public PlantResults[] Plants { get; }

    /// <summary>Of the sampled cases, as are the next three.</summary>
    public CellValues OutflowM3s { get; }

    public CellValues StorageHm3 { get; }

    public CellValues EnergyMw { get; }

    public CellValues WaterValue { get; }

    private void Read()
    {
        // A case's rows are its cells in order, and may run on into the next row group.
        var schedule = new Schedule(horizon.Cells);
        int cell = 0;
        foreach ((ParquetInput file, ParquetRowGroupReader group) in Run.RowGroups(part => part.Trajectories))
        {
            double[] Column(string name) => ParquetInput.Required<double>(group, file[name]);

            long[] ids = ParquetInput.Required<long>(group, file[CaseColumns.CaseId]);
            (double[] Stored, double[] OfCase)[] tracks =
            [
                (Column(TrajectoryColumns.StorageHm3), schedule.Storage),
                (Column(TrajectoryColumns.OutflowM3s), schedule.Outflow),
                (Column("turbined_m3s"), schedule.Turbined),
                (Column(Figures.IrrigationM3s.Column), schedule.Irrigation),
                (Column(TrajectoryColumns.EnergyMw), schedule.Energy),
                (Column(TrajectoryColumns.WaterValue), schedule.WaterValue),
            ];
            int row = 0;
            while (row < ids.Length)
            {
                int length = Math.Min(horizon.Cells - cell, ids.Length - row);
                foreach ((double[] stored, double[] ofCase) in tracks)
                {
                    Array.Copy(stored, row, ofCase, cell, length);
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

    private void AddCase(long caseId, Schedule schedule)
    {
        PointData point = Run.Points[Run.Layout.PointOf(caseId)];
        long series = Run.Layout.SeriesOf(caseId);
        AddShortfalls(point, schedule);
        int refit = point.Outcomes.Sampling.RefitOf(series);
        foreach ((int plant, PlantTally tally) in Plants[point.Number].ByPlant.Index())
        {
            tally.Add(PlantFigures.Of(horizon, schedule, plant), refit);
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
    private void AddShortfalls(PointData point, Schedule schedule)
    {
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            (int step, int index) = Math.DivRem(cell, horizon.Plants.Length);
            Plant plant = horizon.Plants[index];
            int month = horizon.Calendar[step];
            double demandM3s = point.IrrigationFactor * plant.IrrigationM3s[month];
            schedule.IrrigationShort[cell] = Shortfall.Of(demandM3s, schedule.Irrigation[cell]);
            schedule.FlowShort[cell] = Shortfall.Of(plant.MinOutflowM3s(rung: 0, month), schedule.Outflow[cell]);
            Performance[point.Number][index].Add(schedule.FlowShort[cell], startsCase: step == 0);
        }
    }
}
