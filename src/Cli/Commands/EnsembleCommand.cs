using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>What `run` and `coordinator` share: all but where the nodes are.</summary>
internal abstract class EnsembleCommand(Invocation invocation)
{
    private const int MostShardCases = 1_000_000;

    /// <summary>A smaller run leaves too little garbage to be worth the pause of collecting it.</summary>
    private const int CasesWorthCollecting = 10_000;

    protected static readonly Option<long> ShardSize = OptionOf.Whole(
        "--shard-size",
        "N",
        "The most cases in a shard. Default: what a thread solves in a third of a second. Results do not depend on it.",
        lowest: 1,
        MostShardCases
    );

    private static readonly Option<bool> Resume = OptionOf.Switch(
        "--resume",
        "Finish or extend the run in the folder, if there is one. Options left out are taken from it."
    );

    private static readonly Option<bool> RetryFailed = OptionOf.Switch(
        "--retry-failed",
        "With --resume, solve the cases that are stored as failed again."
    );

    private static readonly Option<bool> AllowFailed = OptionOf.Switch(
        "--allow-failed",
        "Exit with 0 once every case is stored, even if some failed."
    );

    private static readonly Option<bool> NoReport = OptionOf.Switch(
        "--no-report",
        "Stop after the Parquet, with no analysis."
    );

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Terminal terminal = invocation.Terminal;
    private readonly string path = invocation.Get(CommonOptions.Out);

    /// <summary>Null unless the series are synthetic.</summary>
    private FittedModels? fitted;

    protected static OptionGroup[] StudyOptionGroups =>
        [
            new OptionGroup(
                "Output",
                [
                    CommonOptions.Out,
                    .. StudyOptions.About(StudyTopic.Storage),
                    Resume,
                    RetryFailed,
                    AllowFailed,
                    NoReport,
                ]
            ),
            CommonOptions.SyntheticSeries,
            CommonOptions.OtherSeries,
            CommonOptions.Record,
            CommonOptions.Horizon,
            CommonOptions.Grid,
            CommonOptions.Program,
            CommonOptions.Rule,
            CommonOptions.Analysis,
        ];

    protected Invocation Invocation => invocation;

    protected double ElapsedSeconds => clock.Elapsed.TotalSeconds;

    protected abstract bool HasRemoteNodes { get; }

    /// <summary>The options that a resume must be given again, because the folder does not keep them.</summary>
    protected virtual IEnumerable<Option> OptionsToRepeat => [CommonOptions.Out, AllowFailed, NoReport];

    /// <summary>What the options say of how to coordinate.</summary>
    protected virtual CoordinatorSettings Settings =>
        new(terminal.Log) { ShardCases = invocation.Has(ShardSize) ? (int)invocation.Get(ShardSize) : null };

    private string HowToFinish => $"To finish it: {ResumeCommand}";

    private string ResumeCommand
    {
        get
        {
            IEnumerable<TypedOption> repeated = invocation.Typed.IntersectBy(
                OptionsToRepeat.Select(option => option.Name),
                typed => typed.Name
            );
            return $"{Shell.Command(invocation.CommandName, operands: [], repeated)} {Resume.Name}";
        }
    }

    /// <summary>Comes before the inputs are read, and so before anything is written.</summary>
    protected virtual void Begin() { }

    /// <summary>Comes before the record is read, for work that can go on meanwhile.</summary>
    protected virtual void Anticipate(StudyReader reader) { }

    /// <summary>Ends when the study is stored, or is interrupted.</summary>
    protected abstract Task Solve(Coordination run, Workload workload, CancellationToken interrupt);

    /// <summary>Comes once the study is stored, while its coordination still answers.</summary>
    protected virtual Task TakeLeave(Coordination run) => Task.CompletedTask;

    /// <summary>Comes after <see cref="Begin"/>, whatever else has happened.</summary>
    protected virtual Task End() => Task.CompletedTask;

    protected async Task<int> Execute()
    {
        invocation.Exclude(NoReport, "there is no analysis to use it", CommonOptions.Analysis.Options);
        Resumption resumption = ReadResumption();
        using IStore store = Stores.Open(path);
        StudyReader reader = ChooseReader(store);
        using IDisposable? telemetry = NetworkOptions.StartTelemetry(invocation);

        RunManifest manifest;
        Begin();
        try
        {
            manifest = await Fill(store, reader, resumption);
        }
        finally
        {
            await End();
        }

        invocation.Interruption.Unwatch();
        return Conclude(store, manifest);
    }

    private Resumption ReadResumption()
    {
        if (invocation.Has(Resume))
        {
            return invocation.Has(RetryFailed) ? Resumption.ResumeAndRetryFailed : Resumption.Resume;
        }

        return invocation.Has(RetryFailed)
            ? throw new InputException($"{RetryFailed.Name} works on a stored run. Add {Resume.Name}.")
            : Resumption.Refuse;
    }

    private StudyReader ChooseReader(IStore store)
    {
        if (invocation.Has(Resume) && ManifestFile.ExistsIn(store))
        {
            return StudyReader.ForResume(invocation, store);
        }

        RunFolder.RequireUnused(store);
        if (invocation.Has(Resume))
        {
            string system = invocation.SystemPath ?? "the built-in system";
            terminal.Warn($"{path} holds no run to resume, so a new one starts, on {system}.");
        }

        return StudyReader.ForNewStudy(invocation);
    }

    /// <summary>Reads the inputs, and stores the study's cases: all of them, unless the run is interrupted.</summary>
    private async Task<RunManifest> Fill(IStore store, StudyReader reader, Resumption resumption)
    {
        Anticipate(reader);
        using RunPlan plan = reader.Plan();

        // The check calibrates the model, which takes about as long as opening the folder.
        StudyModels? models = plan.Study.Source == SeriesSource.Synthetic ? reader.FitModels() : null;
        Task<FittedModels>? checking = models is null
            ? null
            : OwnThread.Run(() => new FittedModels(models, models.CheckLowFlows()));
        OpenRun? run = null;
        try
        {
            run = RunFolder.Open(store, plan, resumption, terminal.Log);
            CancellationToken interrupt = invocation.Interruption.Watch();
            if (checking is not null)
            {
                fitted = await checking;
                terminal.Warn(fitted.LowFlows.Warnings);
            }

            await Coordinate(plan, run, new Workload(plan.Layout, fitted?.Models, reader.LoadOperation()), interrupt);
            return run.Parts.Manifest;
        }
        catch (OtherStudyException refusal)
        {
            throw StudyWords.Explain(refusal, plan.Study, path);
        }
        catch (Exception error) when (error is RunStoppedException or IOException or UnauthorizedAccessException)
        {
            // If another process has taken the run over, that is the cause to report.
            run?.Parts.Log.RequireOwned();
            string reason = error is RunStoppedException ? error.Message : Stores.DescribeWriteFault(path, error);
            throw new FailureException($"{reason} The run keeps all that is intact. {HowToFinish}");
        }
    }

    private async Task Coordinate(RunPlan plan, OpenRun run, Workload workload, CancellationToken interrupt)
    {
        if (run.Done.Count > 0)
        {
            terminal.Log($"Resuming with {run.Done.Count:N0} of {plan.Study.Cases:N0} cases done.");
            WarnOfOtherVersions(run);
        }

        using var coordination = new Coordination(plan, run, Settings);
        Task work = Solve(coordination, workload, interrupt);
        await new ProgressDisplay(terminal, () => coordination.Progress, showsNodes: HasRemoteNodes).Follow(work);
        await work;
        if (run.Parts.Manifest.Complete)
        {
            await TakeLeave(coordination);
            run.Parts.ClearStrays();
        }
    }

    private void WarnOfOtherVersions(OpenRun run)
    {
        RunManifest manifest = run.Parts.Manifest;
        if (run.Done.Count == manifest.Cases || manifest.ProgramVersion == Product.Version)
        {
            return;
        }

        string shortages =
            manifest.Study.ColumnEdition < Figures.ShortageCause.Edition
                ? ", and far more in the columns rungR_short_* and rungR_missing_hm3, which this one corrects"
                : "";
        terminal.Warn(
            $"sfplus {manifest.ProgramVersion} began this run, and {Product.Version} solves the rest. Their answers "
                + $"can differ in the last digits{shortages}. For one version throughout, start a new run."
        );
    }

    private int Conclude(IStore store, RunManifest manifest)
    {
        CaseCounts counts = manifest.Counts;
        if (!manifest.Complete)
        {
            return terminal.Fail(
                ExitCode.Interrupted,
                $"Interrupted, with {counts.Done:N0} of {manifest.Cases:N0} cases stored. {HowToFinish}"
            );
        }

        PrintResults(store, counts, isByRule: manifest.Study.Rule is not null);
        if (counts.Failed == 0)
        {
            return ExitCode.Done;
        }

        string failures =
            $"{counts.Failed:N0} cases failed. Their rows have the status 'failed'; the others are sound. "
            + $"To try them again: {ResumeCommand} {RetryFailed.Name}";
        if (invocation.Has(AllowFailed))
        {
            terminal.Warn(failures);
            return ExitCode.Done;
        }

        terminal.Error(failures);
        return ExitCode.Failed;
    }

    private void PrintResults(IStore store, CaseCounts counts, bool isByRule)
    {
        double seconds = ElapsedSeconds;
        var json = new JsonObject
        {
            ["out"] = path,
            ["complete"] = true,
            ["cases"] = counts.Done,
            ["optimal"] = isByRule ? 0 : counts.Optimal,
            ["infeasible"] = counts.Infeasible,
            ["failed"] = counts.Failed,
            ["seconds"] = seconds,
            ["simulated"] = isByRule ? counts.Optimal : 0,
        };
        string stored =
            $"{counts.Done:N0} cases ({counts.Answered(isByRule)}, "
            + $"{counts.Failed:N0} failed) are in {store.PathOf(RunPaths.Cases)}, after {seconds:0.0} s.";
        if (invocation.Has(NoReport))
        {
            terminal.Result(() => json, stored);
            return;
        }

        // The run's buffers go back to the system first, so that the analysis does not come on top of them.
        if (counts.Done >= CasesWorthCollecting)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        AnalysisOptions options = CommonOptions.ReadAnalysis(invocation);
        Report report = Publishing.ReportOf(RunData.Load([store], options, fitted), options);
        Publishing.Publish(terminal, report, store, json, closing: stored);
    }
}
