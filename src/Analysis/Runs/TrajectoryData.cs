using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// A run's trajectories, read once. Performance counts every case. Quantiles need their values in memory, so they use
/// a sample: the first series at the reference grid point, as many as fit a fixed budget.
/// </summary>
internal sealed class TrajectoryData
{
    /// <summary>The budget for each quantity.</summary>
    private const int MostSampledValues = 4_000_000;

    private readonly Horizon horizon;
    private readonly int referencePoint;
    private readonly long sampledSeries;

    public TrajectoryData(RunData run)
    {
        Run = run;
        horizon = run.Horizon;
        referencePoint = run.Reference.Number;
        sampledSeries = Math.Max(1, MostSampledValues / horizon.Cells);
        Performance = [.. run.Points.Select(_ => Array.ConvertAll(horizon.Plants, _ => new FlowPerformance()))];
        OutflowM3s = NewSample();
        StorageHm3 = NewSample();
        EnergyMw = NewSample();
        WaterValue = NewSample();
        Read();
    }

    public RunData Run { get; }

    /// <summary>By grid point and plant.</summary>
    public FlowPerformance[][] Performance { get; }

    /// <summary>By cell: the value in each sampled case. So are the next three.</summary>
    public List<double>[] OutflowM3s { get; }

    public List<double>[] StorageHm3 { get; }

    public List<double>[] EnergyMw { get; }

    public List<double>[] WaterValue { get; }

    public int SampledCases => StorageHm3[0].Count;

    private List<double>[] NewSample() => horizon.ByCell((_, _) => new List<double>());

    private void Read()
    {
        // A case's rows are its cells in order, and may run on into the next row group.
        int firstCell = 0;
        foreach ((ParquetInput file, ParquetRowGroupReader group) in Run.RowGroups(part => part.Trajectories))
        {
            double[] Column(string name) => ParquetInput.Required<double>(group, file[name]);

            long[] ids = ParquetInput.Required<long>(group, file[CaseColumns.CaseId]);
            double[] outflowM3s = Column(TrajectoryColumns.OutflowM3s);
            AddToPerformance(ids, firstCell, outflowM3s);
            if (ids.Any(IsSampled))
            {
                AddToSample(OutflowM3s, ids, firstCell, outflowM3s);
                AddToSample(StorageHm3, ids, firstCell, Column(TrajectoryColumns.StorageHm3));
                AddToSample(EnergyMw, ids, firstCell, Column(TrajectoryColumns.EnergyMw));
                AddToSample(WaterValue, ids, firstCell, Column(TrajectoryColumns.WaterValue));
            }

            firstCell = (firstCell + ids.Length) % horizon.Cells;
        }
    }

    private bool IsSampled(long caseId) =>
        Run.Layout.SeriesOf(caseId) < sampledSeries && Run.Layout.PointOf(caseId) == referencePoint;

    private void AddToPerformance(long[] ids, int firstCell, double[] outflowM3s)
    {
        for (int row = 0; row < ids.Length; row++)
        {
            (int step, int plant) = Math.DivRem((firstCell + row) % horizon.Cells, horizon.Plants.Length);
            double deficitM3s = horizon.Plants[plant].MinOutflowM3s(rung: 0, horizon.Calendar[step]) - outflowM3s[row];
            Performance[Run.Layout.PointOf(ids[row])][plant].Add(deficitM3s, startsCase: step == 0);
        }
    }

    private void AddToSample(List<double>[] sample, long[] ids, int firstCell, double[] values)
    {
        for (int row = 0; row < ids.Length; row++)
        {
            if (IsSampled(ids[row]))
            {
                sample[(firstCell + row) % horizon.Cells].Add(values[row]);
            }
        }
    }
}
