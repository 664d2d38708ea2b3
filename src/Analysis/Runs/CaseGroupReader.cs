using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Adds one row group of cases/ to a run's grid points. It decodes only the columns that it needs.</summary>
internal sealed class CaseGroupReader(RunData run, ParquetInput file, ParquetRowGroupReader group)
{
    private static readonly string InfeasibleStatus = Names.Option(CaseStatus.Infeasible);

    /// <summary>The columns that only some studies have, and that are averaged where they do.</summary>
    private static readonly string[] DerivedColumns =
    [
        CaseColumns.EnergyRevenue,
        CaseColumns.IrrigationRevenue,
        CaseColumns.TransferCostMw,
        CaseColumns.TransferCostPct,
    ];

    private readonly long[] ids = ParquetInput.Required<long>(group, file[CaseColumns.CaseId]);

    /// <summary>Null unless the case is optimal.</summary>
    private readonly int?[] rungs = ParquetInput.Values<int>(group, file[CaseColumns.Rung]);

    public double LargestViolation() => Numbers(Figures.MaxViolation.Column).Max() ?? 0;

    public void AddToPoints()
    {
        AddOutcomes();

        IEnumerable<Figure> averaged = run.Layout.Figures.Where(figure => figure.Mean is not null);
        IEnumerable<string> present = DerivedColumns.Intersect(file.Fields.Select(field => field.Name));
        foreach (string column in averaged.Select(figure => figure.Column).Concat(present))
        {
            AddToMeans(column);
        }

        // A case that is not optimal may have given up every rung.
        int mostRungsGivenUp = rungs.Select(rung => rung ?? run.Horizon.RungCount).DefaultIfEmpty().Max();
        for (int rung = 0; rung < mostRungsGivenUp; rung++)
        {
            AddCauses(rung);
        }
    }

    private double?[] Numbers(string column) => ParquetInput.Values<double>(group, file[column]);

    private PointData PointOf(int row) => run.Points[run.Layout.PointOf(ids[row])];

    private void AddOutcomes()
    {
        double?[] energyMw = Numbers(Figures.EnergyMw.Column);
        double?[]? decidedIrrigationM3s = run.Horizon.Yields.Contains(true)
            ? Numbers(Figures.IrrigationM3s.Column)
            : null;
        string?[] statuses = rungs.Contains(null) ? ParquetInput.Texts(group, file[CaseColumns.Status]) : [];
        for (int row = 0; row < ids.Length; row++)
        {
            if (rungs[row] is int rung)
            {
                PointOf(row)
                    .AddOptimal(rung, IsInFirstHalf(ids[row]), energyMw[row]!.Value, decidedIrrigationM3s?[row]);
            }
            else
            {
                PointOf(row).AddUnsolved(statuses[row] == InfeasibleStatus ? CaseStatus.Infeasible : CaseStatus.Failed);
            }
        }
    }

    /// <summary>
    /// Neighbouring windows share most of their years, so a record is cut in the middle. Other series alternate, which
    /// gives a partial run two halves as well.
    /// </summary>
    private bool IsInFirstHalf(long caseId)
    {
        long series = run.Layout.SeriesOf(caseId);
        return run.Study.Source == SeriesSource.Historical ? 2 * series < run.Study.Series : series % 2 == 0;
    }

    private void AddToMeans(string column)
    {
        double?[] values = Numbers(column);
        RunningMean[] meansByPoint = [.. run.Points.Select(point => point.MeanFor(column))];
        for (int row = 0; row < ids.Length; row++)
        {
            if (values[row] is double value)
            {
                meansByPoint[run.Layout.PointOf(ids[row])].Add(value);
            }
        }
    }

    private void AddCauses(int rung)
    {
        Horizon horizon = run.Horizon;
        string?[] plants = ParquetInput.Texts(group, file[CaseColumns.ShortPlant(rung)]);
        int?[] steps = ParquetInput.Values<int>(group, file[CaseColumns.ShortStep(rung)]);
        double?[] missingHm3 = Numbers(CaseColumns.MissingHm3(rung));

        // A flood is stored as a negative shortage, and only a plant with a maximum outflow can have one.
        bool canFlood = horizon.Plants.Any(plant => plant.HasMaxOutflow);
        double?[]? firstHm3 = canFlood ? Numbers(CaseColumns.ShortHm3(rung)) : null;
        for (int row = 0; row < ids.Length; row++)
        {
            if (plants[row] is string plant)
            {
                int step = steps[row]!.Value;
                var cause = new Cause(rung, plant, horizon.Calendar[step - 1], IsFlood: firstHm3?[row] < 0);
                PointOf(row).AddCause(cause, isAtEnd: step == horizon.Steps, missingHm3[row]!.Value);
            }
        }
    }
}
