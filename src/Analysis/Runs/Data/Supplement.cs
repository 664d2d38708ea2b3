using SfPlus.Files;
using SfPlus.Hydrology.Diagnostics;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Some of a study's series, solved again at the reference grid point with their schedules kept.</summary>
internal sealed record Sample(PlantResults Plants, CellValues StorageHm3)
{
    public Outcomes Outcomes => Plants.Outcomes;
}

/// <summary>The models of a run that has just ended, and their check, which need not be made again.</summary>
internal sealed record FittedModels(StudyModels Models, LowFlowCheck LowFlows);

/// <summary>What the report needs and a run did not store, worked out from the folder's copies of the inputs.</summary>
internal sealed class Supplement
{
    private readonly InputCopies inputs;
    private readonly RunManifest manifest;
    private readonly Study study;

    /// <summary>The study's rule, once it has been read.</summary>
    private Operation? operation;

    public Supplement(IStore store, RunManifest manifest, FittedModels? fitted)
    {
        inputs = new InputCopies(store, manifest);
        this.manifest = manifest;
        study = manifest.Study;
        try
        {
            ReadAndSolve(fitted);
        }
        catch (InputException error)
        {
            // The stored results are sound without these inputs, so they still get their report.
            Obstacle = error.Message;
        }
    }

    /// <summary>Null if the run stored all that it would give.</summary>
    public Sample? Sample { get; private set; }

    /// <summary>
    /// The record's own windows at the reference point. It is null unless the series are synthetic, and the record is
    /// as long as the horizon.
    /// </summary>
    public Outcomes? History { get; private set; }

    /// <summary>Null unless the study has a rule, and some of its cases are stored.</summary>
    public RuleSample? RuleSample { get; private set; }

    /// <summary>Null unless the series are synthetic.</summary>
    public LowFlowCheck? LowFlows { get; private set; }

    /// <summary>What was estimated in the record, and what the fit of the generator had to adjust.</summary>
    public IReadOnlyList<string> Notices { get; private set; } = [];

    /// <summary>Why the inputs could not be used, if they could not.</summary>
    public string? Obstacle { get; }

    /// <summary>A partial run's sample has no more series than this.</summary>
    private long SeriesBegun => Math.Min(study.Series, (manifest.Counts.Done + study.Grid.Size - 1) / study.Grid.Size);

    private bool NeedsSample =>
        manifest.Counts.Done > 0 && (!study.HasAllTrajectories || study.ColumnEdition < Figures.ShortageCause.Edition);

    private void ReadAndSolve(FittedModels? fitted)
    {
        if (study is { Source: SeriesSource.File, Rule: null } && !NeedsSample)
        {
            return;
        }

        // A run that has just ended has its models at hand, so its sample need not wait for the record to be read.
        Task<Sample?>? sampling =
            fitted is null || study.Rule is not null ? null : OwnThread.Run(() => SolveSample(fitted.Models));
        Basin basin = inputs.LoadBasin();
        operation = inputs.LoadOperation(basin);
        if (study.Source == SeriesSource.File)
        {
            using SeriesFile file = inputs.OpenSeries(basin);
            Sample = SolveSample(basin.System, new ScatteredSeries(file), SeriesBegun);
            return;
        }

        Notices = basin.Account.Disclosures;
        if (study.Source == SeriesSource.Historical)
        {
            Sample = SolveSample(basin.System, new ScatteredSeries(inputs.WindowsOf(basin)), SeriesBegun);
            return;
        }

        StudyModels models = fitted?.Models ?? new StudyModels(study, basin);
        Notices = [.. Notices, .. models.OfRecord.Notices];
        LowFlows = fitted?.LowFlows ?? models.CheckLowFlows();
        History = SolveHistory(basin);
        Sample = sampling is null ? SolveSample(models) : sampling.GetAwaiter().GetResult();
    }

    private Sample? SolveSample(StudyModels models)
    {
        var generated = new FewRefits(models);
        return SolveSample(models.System, generated, generated.CountAmong(SeriesBegun));
    }

    private Sample? SolveSample(ReservoirSystem system, ISeriesSource series, long available)
    {
        if (operation is not null && available > 0)
        {
            RuleSample = new RuleSample(
                new RowLayout(system, study),
                operation,
                series,
                available,
                RuleSample.CostCurveOf(study.Grid)
            );
        }

        return NeedsSample ? SolveSchedules(system, series, available) : null;
    }

    private Sample SolveSchedules(ReservoirSystem system, ISeriesSource series, long available)
    {
        Study keepingAll = study with { Trajectories = true, TrajectorySeries = null, ByPlant = true };
        var solver = new SampleSolver(system, keepingAll, operation);
        Horizon horizon = solver.Layout.Horizon;
        var outcomes = new Outcomes(solver.Layout);
        var plants = new PlantResults(study.Grid.ReferencePoint, horizon, outcomes) { IsSample = true };
        var storageHm3 = new CellValues(horizon);
        foreach (CaseRow row in solver.Solve(series, available))
        {
            int refit = outcomes.Sampling.RefitOf(row.Head.Series);
            outcomes.Add(CaseOutcome.Of(row, refit));
            if (row.Head.Status.HasSchedule())
            {
                storageHm3.AddCase(row[Track.Storage]);
                for (int plant = 0; plant < plants.ByPlant.Length; plant++)
                {
                    plants.ByPlant[plant].Add(row.Plants[plant], refit);
                }
            }
        }

        return new Sample(plants, storageHm3);
    }

    private Outcomes? SolveHistory(Basin basin)
    {
        HistoricalWindows windows;
        try
        {
            windows = inputs.WindowsOf(basin);
        }
        catch (InputException)
        {
            // Synthetic series may be longer than the record.
            return null;
        }

        Study historical = study with
        {
            Source = SeriesSource.Historical,
            Series = windows.Count,
            Refits = 0,
            Trajectories = false,
            ByPlant = false,
        };

        // The record's last months are not the past of its own windows.
        var solver = new SampleSolver(
            basin.System,
            historical,
            operation is null ? null : operation with { Past = null }
        );
        var outcomes = new Outcomes(solver.Layout);
        foreach (CaseRow row in solver.Solve(new ScatteredSeries(windows), windows.Count))
        {
            outcomes.Add(CaseOutcome.Of(row, refit: 0));
        }

        return outcomes;
    }
}
