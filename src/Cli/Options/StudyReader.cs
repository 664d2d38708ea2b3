using System.CommandLine;
using SfPlus.Files;
using SfPlus.Node;
using SfPlus.Optimizer.Operating;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>
/// Turns the options into a basin, an inflow model or a study, and refuses those that contradict each other.
/// </summary>
internal sealed class StudyReader
{
    private readonly Invocation invocation;
    private readonly InputPaths paths;

    /// <summary>The inputs of the run that is being resumed, if one is.</summary>
    private readonly RunInputs? resumed;
    private Basin? basin;
    private StudyModels? models;
    private InputFile? ruleFile;
    private Operation? operation;

    private StudyReader(Invocation invocation, Study start, InputPaths paths, RunInputs? resumed)
    {
        this.invocation = invocation;
        this.paths = paths;
        this.resumed = resumed;
        RefuseContradictions(start);
        Given = StudyOptions.Apply(start, invocation);
        RuleOptions.RefuseContradictions(invocation, Given);
    }

    private enum Purpose
    {
        Ensemble,
        OneCase,

        /// <summary>The study's rule is yet to be learned.</summary>
        Training,
    }

    /// <summary>The study as the options give it, before anything is taken from the files.</summary>
    public Study Given { get; }

    public int Months => Given.Formulation.Months;

    public int StartMonth => Given.Formulation.StartMonth ?? LoadBasin().System.StartMonth;

    /// <summary>The option comes first, then the run that is resumed, and then the system.</summary>
    private GeneratorKind Generator =>
        invocation.Has(StudyOptions.Generator) || resumed is not null ? Given.Generator : LoadBasin().System.Generator;

    private Purpose Use { get; init; }

    /// <summary>A reader of a new study.</summary>
    public static StudyReader ForNewStudy(Invocation invocation)
    {
        // Where irrigation is a decision, the demand is only its ceiling, and is not swept unless the user says so.
        bool isWeighting = invocation.HasAny([StudyOptions.OfAxis[Axes.Alpha], .. StudyOptions.Prices]);
        return Starting(invocation, isWeighting ? AtFullDemand() : Study.Default);
    }

    /// <summary>A reader of a study whose grid, unless the user says otherwise, has one point.</summary>
    public static StudyReader ForOneCase(Invocation invocation) =>
        Starting(invocation, AtFullDemand(), Purpose.OneCase);

    /// <summary>A reader of the study on which a rule is trained.</summary>
    public static StudyReader ForTraining(Invocation invocation) =>
        Starting(
            invocation,
            Study.Default with
            {
                Rule = RuleKind.Learned,
                Formulation = new() { Months = RuleOptions.TrainingMonths },
            },
            Purpose.Training
        );

    /// <summary>A reader that takes whatever was left out from the run in the folder.</summary>
    public static StudyReader ForResume(Invocation invocation, IStore store)
    {
        RunManifest stored = ManifestFile.Read(store);
        var given = InputPaths.Given(invocation);
        Study start = stored.Study with { Source = given.Source(otherwise: stored.Study.Source) };
        if (invocation.Has(StudyOptions.OfAxis[Axes.Alpha]))
        {
            // The stored prices would overrule the alpha in silence. Without them, this is seen to be another study.
            start = start with { Formulation = start.Formulation with { Prices = null } };
        }

        return new StudyReader(invocation, start, given.OrCopiesIn(store, stored.Inputs), resumed: stored.Inputs);
    }

    /// <summary>Reads the system file, once, and shows its warnings.</summary>
    public Basin LoadBasin()
    {
        if (basin is null)
        {
            basin = Basin.Load(paths.System, paths.Inflows, Given.DecimalMark);
            if (resumed is not null)
            {
                basin = ResumedSystem.AsStored(basin, resumed.System, Given.DecimalMark);
            }
        }

        invocation.Terminal.Warn(basin.Warnings);
        return basin;
    }

    /// <summary>The same with the record, which a basin reads only when asked.</summary>
    public Basin LoadBasinAndRecord()
    {
        RecordAccount account = LoadBasin().Account;
        FirstRelease.RequireSameReading(Given, account.Record.Source, account.IsCorrected);
        return LoadBasin();
    }

    /// <summary>Fits the inflow model, once, and shows its notices.</summary>
    public StudyModels FitModels()
    {
        RefitCheck.Run(Given, invocation.Terminal);
        models ??= new StudyModels(Given with { Generator = Generator }, LoadBasinAndRecord());
        invocation.Terminal.Warn(models.OfRecord.Notices);
        return models;
    }

    /// <summary>Reads the rule, once. It is null if there is none, or if it is yet to be learned.</summary>
    public Operation? LoadOperation()
    {
        if (Given.Rule is null || Use == Purpose.Training)
        {
            return null;
        }

        if (Given.Rule == RuleKind.Learned)
        {
            ruleFile ??= RuleFile.Open(
                paths.Rule ?? throw new InputException("The run has no copy of its rule. Give it with --rule.")
            );
        }

        return operation ??= Operation.Of(Given, LoadBasin(), ruleFile);
    }

    /// <summary>Refuses a program that cannot be solved, and shows what the user must hear of it.</summary>
    public void Check(RowLayout layout)
    {
        HorizonCheck.Run(layout.Horizon, invocation.Terminal);
        if (LoadOperation() is Operation loaded)
        {
            RuleOptions.Check(loaded.Rule, layout, invocation.Terminal);
        }
    }

    /// <summary>The study with all that follows from its options and its system, though not from its series.</summary>
    public Study Complete(int startMonth)
    {
        Grid grid = Given.Grid;
        bool isSweptByDefault = resumed is null && !invocation.Has(StudyOptions.OfAxis[Axes.Irrigation]);
        if (isSweptByDefault && !LoadBasin().System.Plants.Any(plant => plant.HasDemand))
        {
            // With no demand, every factor would give the same case.
            grid = grid.With(Axes.Irrigation, [1]);
        }

        if (Given.Rule is not null && resumed is null)
        {
            IReadOnlyList<GridPoint> learnedAt = LoadOperation()?.Rule.Points ?? [];
            if (learnedAt.Count == 0)
            {
                RuleOptions.RequireCostInOwnUnits(LoadBasin().System, invocation);
            }

            grid = RuleOptions.WithDefaults(grid, invocation, learnedAt, Use == Purpose.OneCase);
        }

        if (Given.Formulation.Prices is Prices prices)
        {
            grid = grid.With(Axes.Alpha, [prices.PerMwYear / (prices.PerMwYear + prices.PerM3sYear)]);
        }

        if (grid.Size > Limits.GridPoints)
        {
            string options = string.Join(" and ", grid.Varying.Select(axis => StudyOptions.OfAxis[axis].Name));
            throw new InputException(
                $"{options} make a grid of {grid.Size} points, over the limit of {Limits.GridPoints}. "
                    + "Take larger steps."
            );
        }

        Formulation formulation = Given.Formulation with
        {
            StartMonth = startMonth,
            Weighting = grid.ValuesOf(Axes.Alpha) is not null,
            PricedShortages = grid.ValuesOf(Axes.ShortageCost) is not null || Given.Rule is not null,
            FinalStorage = Given.Rule is null ? Given.Formulation.FinalStorage : FinalStorage.Free,
        };
        if (invocation.Has(InitialStorage.Option))
        {
            formulation = formulation with
            {
                InitialStoragePct = InitialStorage.ByPlant(invocation, LoadBasin().System),
            };
        }

        return Given with
        {
            Generator = Generator,
            Grid = grid,
            Formulation = formulation,
        };
    }

    /// <summary>The whole study with its series, read and checked.</summary>
    public RunPlan Plan()
    {
        (Study study, ISeriesStore? series) = Given.Source switch
        {
            SeriesSource.File => ReadSeriesFile(),
            SeriesSource.Historical => ReadWindows(),
            _ => (Complete(FitModels().OfRecord.StartMonth), null),
        };
        if (study.Cases > Limits.Cases)
        {
            throw new InputException(
                $"The study has {study.Cases:N0} cases, over the limit of {Limits.Cases:N0}. "
                    + "Give fewer --series, or a smaller grid."
            );
        }

        LoadOperation();
        var plan = new RunPlan(LoadBasin(), study, series) { SeriesCopy = paths.SeriesCopy, RuleFile = ruleFile };
        Check(plan.Layout);
        return plan;
    }

    private static Study AtFullDemand() => Study.Default with { Grid = Study.Default.Grid.With(Axes.Irrigation, [1]) };

    private static StudyReader Starting(Invocation invocation, Study start, Purpose purpose = Purpose.Ensemble)
    {
        var paths = InputPaths.Given(invocation);
        return new StudyReader(
            invocation,
            start with
            {
                Source = paths.Source(otherwise: start.Source),
            },
            paths,
            resumed: null
        )
        {
            Use = purpose,
        };
    }

    private void RefuseContradictions(Study start)
    {
        const string OneSource = "a run has one source of series";
        Option[] synthetic = StudyOptions.About(StudyTopic.SyntheticSeries);
        invocation.Exclude(StudyOptions.Historical, OneSource, [CommonOptions.SeriesFile, .. synthetic]);
        invocation.Exclude(CommonOptions.SeriesFile, OneSource, [CommonOptions.Inflows, .. synthetic]);
        invocation.Exclude(StudyOptions.OfAxis[Axes.Alpha], "prices set the weights themselves", StudyOptions.Prices);

        Option? missingPrice = Array.Find(StudyOptions.Prices, price => !invocation.Has(price));
        if (invocation.HasAny(StudyOptions.Prices) && missingPrice is not null && start.Formulation.Prices is null)
        {
            throw new InputException(
                $"Economic weights need --energy-price, --revenue-per-ha and --flow-per-ha together. "
                    + $"Add {missingPrice.Name}."
            );
        }
    }

    private (Study, ISeriesStore?) ReadSeriesFile()
    {
        string path = paths.Series
            ?? throw new InputException("The run has no copy of its series file. Give it with --series-file.");
        bool areMonthsSet = resumed is not null || invocation.Has(StudyOptions.Months);
        SeriesFile file = FirstRelease.RequireSameReading(
            Given,
            LoadBasin().OpenSeries(path, areMonthsSet ? Months : null, Given.Formulation.StartMonth)
        );
        Study study = Complete(file.StartMonth);
        return (
            study with
            {
                Series = file.Count,
                Formulation = study.Formulation with { Months = file.Months },
            },
            file
        );
    }

    private (Study, ISeriesStore?) ReadWindows()
    {
        Study study = Complete(StartMonth);
        var windows = new HistoricalWindows(LoadBasinAndRecord().Record, StartMonth, Months);
        return (study with { Series = windows.Count }, windows);
    }
}
