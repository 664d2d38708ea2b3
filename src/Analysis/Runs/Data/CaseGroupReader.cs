using Parquet;
using SfPlus.Files;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Adds one row group of cases/ to a run's grid points. It decodes only the columns that it needs.</summary>
internal sealed class CaseGroupReader(RunData run, ParquetInput file, ParquetRowGroupReader group)
{
    private static readonly string[] StatusWords = [.. Enum.GetValues<CaseStatus>().Select(Names.Option)];

    /// <summary>The columns that only some studies have, and that are averaged where they do.</summary>
    private static readonly string[] DerivedColumns =
    [
        CaseColumns.EnergyRevenue,
        CaseColumns.IrrigationRevenue,
        CaseColumns.TransferCostMw,
        CaseColumns.TransferCostPct,
    ];

    private readonly long[] ids = ParquetInput.Required<long>(group, file[CaseColumns.CaseId]);

    /// <summary>Null unless the case is optimal on the ladder.</summary>
    private readonly int?[] rungs = ParquetInput.Values<int>(group, file[CaseColumns.Rung]);

    public double LargestViolation() => Numbers(Figures.MaxViolation.Column).Max() ?? 0;

    public void AddToPoints(PointSeries[] seriesByPoint)
    {
        AddOutcomes(seriesByPoint);

        IEnumerable<Figure> averaged = run.Layout.Figures.Where(figure => figure.Mean is not null);
        IEnumerable<string> present = DerivedColumns.Intersect(file.Fields.Select(field => field.Name));
        foreach (string column in averaged.Select(figure => figure.Column).Concat(present))
        {
            AddToMeans(column);
        }

        // A case with no rung may have given up every rung.
        int mostRungsGivenUp = rungs.Select(rung => rung ?? run.Horizon.RungCount).DefaultIfEmpty().Max();
        for (int rung = 0; rung < mostRungsGivenUp; rung++)
        {
            AddCauses(rung);
        }
    }

    private double?[] Numbers(string column) => ParquetInput.Values<double>(group, file[column]);

    private PointData PointOf(int row) => run.Points[run.Layout.PointOf(ids[row])];

    /// <summary>A figure's values, with NaN for a null. An edition that lacks the figure has only NaN.</summary>
    private double[] Values(Figure figure)
    {
        if (!run.Layout.Has(figure))
        {
            return [.. Enumerable.Repeat(double.NaN, ids.Length)];
        }

        return figure.IsCount ? Array.ConvertAll(ParquetInput.Values<int>(group, file[figure.Column]), count => count ?? double.NaN) : Array.ConvertAll(Numbers(figure.Column), value => value ?? double.NaN);
    }

    private ShortageCause?[] ShortageCauses()
    {
        Figure figure = Figures.ShortageCause;
        ShortageCause? Parse(string? word) => word is null ? null : (ShortageCause)Array.IndexOf(figure.Words!, word);

        return run.Layout.Has(figure)
            ? Array.ConvertAll(ParquetInput.Texts(group, file[figure.Column]), Parse)
            : new ShortageCause?[ids.Length];
    }

    private CaseStatus[] Statuses(double[] energyMw)
    {
        // Text is slow to decode, and only a case with no energy needs it.
        bool areAllOptimal = Array.TrueForAll(energyMw, double.IsFinite);
        return areAllOptimal
            ? [.. Enumerable.Repeat(CaseStatus.Optimal, ids.Length)]
            : Array.ConvertAll(ParquetInput.Texts(group, file[CaseColumns.Status]), word =>
                (CaseStatus)Array.IndexOf(StatusWords, word)
            );
    }

    /// <summary>The first edition has no such column, but the shortfall follows from what was given.</summary>
    private double[] IrrigationShortfalls(double[] givenM3s) =>
        run.Layout.Has(Figures.IrrigationShortM3s)
            ? Values(Figures.IrrigationShortM3s)
            : [.. givenM3s.Select((flowM3s, row) => Shortfall.Of(PointOf(row).DemandM3s, flowM3s))];

    private void AddOutcomes(PointSeries[] seriesByPoint)
    {
        double[] energyMw = Values(Figures.EnergyMw);
        double[] energyGwh = Values(Figures.EnergyGwhPerYear);
        double[] leastEnergyMw = Values(Figures.LeastEnergyMw);
        double[] irrigationM3s = Values(Figures.IrrigationM3s);
        double[] flowShortM3s = Values(Figures.FlowShortM3s);
        double[] irrigationShortM3s = IrrigationShortfalls(irrigationM3s);
        double[] shortMonths = Values(Figures.ShortMonths);
        CaseStatus[] statuses = Statuses(energyMw);
        ShortageCause?[] causes = ShortageCauses();
        for (int row = 0; row < ids.Length; row++)
        {
            PointData point = PointOf(row);
            int series = (int)run.Layout.SeriesOf(ids[row]);
            var outcome = new CaseOutcome(statuses[row], point.Outcomes.Sampling.RefitOf(series))
            {
                Rung = rungs[row],
                Cause = causes[row],
                EnergyMw = energyMw[row],
                EnergyGwhPerYear = energyGwh[row],
                LeastEnergyMw = leastEnergyMw[row],
                FlowShortM3s = flowShortM3s[row],
                IrrigationShortM3s = irrigationShortM3s[row],
                ShortMonths = shortMonths[row],
            };
            point.Outcomes.Add(outcome);
            seriesByPoint[point.Number].Add(series, outcome, irrigationM3s[row]);
        }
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
