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

    public double LargestViolation()
    {
        using var columns = new ColumnReader(file, group);
        double largest = 0;
        foreach (double violation in columns.Numbers(Figures.MaxViolation.Column))
        {
            largest = double.MaxNumber(largest, violation);
        }

        return largest;
    }

    public void AddToPoints(PointSeries[] seriesByPoint)
    {
        int mostRungsGivenUp = AddOutcomes(seriesByPoint);

        IEnumerable<Figure> averaged = run.Layout.Figures.Where(figure => figure.Mean is not null);
        IEnumerable<string> present = DerivedColumns.Intersect(file.Fields.Select(field => field.Name));
        foreach (string column in averaged.Select(figure => figure.Column).Concat(present))
        {
            AddToMeans(column);
        }

        for (int rung = 0; rung < mostRungsGivenUp; rung++)
        {
            AddCauses(rung);
        }
    }

    private PointData PointOf(int row) => run.Points[run.Layout.PointOf(ids[row])];

    /// <summary>Returns the most rungs that any of the cases may have given up.</summary>
    private int AddOutcomes(PointSeries[] seriesByPoint)
    {
        using var columns = new ColumnReader(file, group);
        Span<double> Numbers(Figure figure) =>
            run.Layout.Has(figure) ? columns.Numbers(figure.Column) : columns.Repeat(double.NaN);

        Span<int> rungs = columns.Counts(CaseColumns.Rung);
        Span<double> energyMw = Numbers(Figures.EnergyMw);
        Span<double> energyGwh = Numbers(Figures.EnergyGwhPerYear);
        Span<double> leastEnergyMw = Numbers(Figures.LeastEnergyMw);
        Span<double> irrigationM3s = Numbers(Figures.IrrigationM3s);
        Span<double> flowShortM3s = Numbers(Figures.FlowShortM3s);
        Span<double> irrigationShortM3s = Numbers(Figures.IrrigationShortM3s);

        // These are decoded only for a system that can have them.
        Horizon horizon = run.Horizon;
        Span<double> energyShortMw = horizon.System.HasFirmEnergy
            ? Numbers(Figures.EnergyShortMw)
            : columns.Repeat(double.NaN);
        Figure verdict = Figures.RungVerdict;
        Span<int> verdicts = horizon.Plants.Any(plant =>
            plant.AreaKm2.Table is not null || plant.OutletCapacityM3s is not null
        )
            ? columns.Choices(verdict.Column, verdict.Words!)
            : columns.Repeat(Figures.Proved);

        Figure cause = Figures.ShortageCause;
        bool isFirstEdition = !run.Layout.Has(cause);
        Span<int> shortMonths = isFirstEdition ? columns.Repeat(-1) : columns.Counts(Figures.ShortMonths.Column);
        Span<int> causes = isFirstEdition ? columns.Repeat(-1) : columns.Choices(cause.Column, cause.Words!);

        bool isByRule = run.Study.Rule is not null;
        Span<double> OfRule(Figure figure) => isByRule ? Numbers(figure) : [];
        Span<double> objectives = OfRule(Figures.Objective);
        Span<double> breachHm3 = OfRule(Figures.BreachHm3);
        Span<double> finalStoragePct = OfRule(Figures.FinalStoragePct);
        Span<double> foresightMw = OfRule(Figures.ForesightEnergyMw);
        Span<double> foresightObjectives = OfRule(Figures.ForesightObjective);

        // Text is slow to decode, and only a case with no energy needs its status read.
        Span<int> statuses = energyMw.Contains(double.NaN)
            ? columns.Choices(CaseColumns.Status, StatusWords)
            : columns.Repeat((int)(isByRule ? CaseStatus.Simulated : CaseStatus.Optimal));

        long casesWithTrajectories = run.Study.CasesWithTrajectories;
        int mostRungsGivenUp = 0;
        for (int row = 0; row < ids.Length; row++)
        {
            PointData point = PointOf(row);
            int series = (int)run.Layout.SeriesOf(ids[row]);
            var outcome = new CaseOutcome((CaseStatus)statuses[row], point.Outcomes.Sampling.RefitOf(series))
            {
                Rung = rungs[row] < 0 ? null : rungs[row],
                Cause = causes[row] < 0 ? null : (ShortageCause)causes[row],
                EnergyMw = energyMw[row],
                EnergyGwhPerYear = energyGwh[row],
                LeastEnergyMw = leastEnergyMw[row],
                FlowShortM3s = flowShortM3s[row],
                EnergyShortMw = energyShortMw[row],
                OfRule = isByRule
                    ? new RuleFigures(
                        objectives[row],
                        breachHm3[row],
                        finalStoragePct[row],
                        foresightMw[row],
                        foresightObjectives[row]
                    )
                    : default,
                IsRungUnproved = verdicts[row] == Figures.Searched,
                ShortMonths = shortMonths[row] < 0 ? double.NaN : shortMonths[row],

                // The first edition has no such column, but the shortfall follows from what was given.
                IrrigationShortM3s = isFirstEdition
                    ? Shortfall.Of(point.DemandM3s, irrigationM3s[row])
                    : irrigationShortM3s[row],
            };
            point.Outcomes.Add(outcome);
            seriesByPoint[point.Number].Add(series, outcome, irrigationM3s[row]);
            if (ids[row] < casesWithTrajectories)
            {
                point.TrajectoryCounts += CaseCounts.Of(outcome.Status);
            }

            int rungsGivenUp = outcome.Status.HasSchedule() ? rungs[row] : run.Horizon.RungCount;
            mostRungsGivenUp = Math.Max(mostRungsGivenUp, rungsGivenUp);
        }

        return mostRungsGivenUp;
    }

    private void AddToMeans(string column)
    {
        using var columns = new ColumnReader(file, group);
        Span<double> values = columns.Numbers(column);
        RunningMean[] meansByPoint = [.. run.Points.Select(point => point.MeanFor(column))];
        for (int row = 0; row < ids.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                meansByPoint[run.Layout.PointOf(ids[row])].Add(values[row]);
            }
        }
    }

    private void AddCauses(int rung)
    {
        Horizon horizon = run.Horizon;
        string[] plantIds = [.. horizon.Plants.Select(plant => plant.Id)];
        using var columns = new ColumnReader(file, group);
        Span<int> plants = columns.Choices(CaseColumns.ShortPlant(rung), plantIds);
        Span<int> steps = columns.Counts(CaseColumns.ShortStep(rung));
        Span<double> missingHm3 = columns.Numbers(CaseColumns.MissingHm3(rung));

        // A flood is stored as a negative shortage, and only a plant with a limit on its outflow can have one.
        bool canFlood = horizon.Plants.Any(plant => plant.HasMaxOutflow || plant.OutletCapacityM3s is not null);
        Span<double> firstHm3 = canFlood ? columns.Numbers(CaseColumns.ShortHm3(rung)) : columns.Repeat(0.0);
        for (int row = 0; row < ids.Length; row++)
        {
            if (plants[row] >= 0)
            {
                int step = steps[row];
                var cause = new Cause(
                    rung,
                    plantIds[plants[row]],
                    horizon.Calendar[step - 1],
                    IsFlood: firstHm3[row] < 0
                );
                PointOf(row).AddCause(cause, isAtEnd: step == horizon.Steps, missingHm3[row]);
            }
        }
    }
}
