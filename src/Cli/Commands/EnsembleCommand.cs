using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Clustering;
using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>What `run` and `coordinator` share: all but where the nodes are.</summary>
internal abstract class EnsembleCommand(Invocation invocation)
{
    private const int MostShardCases = 1_000_000;

    protected static readonly Option<long> ShardSize = OptionOf.Whole(
        "--shard-size",
        "N",
        "Cases per shard. Default: what a thread solves in a third of a second. Results do not depend on it.",
        lowest: 1,
        MostShardCases
    );

    private static readonly Option<bool> Resume = OptionOf.Switch(
        "--resume",
        "Finish or extend the run in the folder, if there is one. Options left out are taken from it."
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
            new OptionGroup("Output", [CommonOptions.Out, .. StudyOptions.About(StudyTopic.Storage), Resume, NoReport]),
            CommonOptions.SyntheticSeries,
            CommonOptions.OtherSeries,
            CommonOptions.Record,
            CommonOptions.Horizon,
            CommonOptions.Grid,
            CommonOptions.Program,
            CommonOptions.Analysis,
        ];

    protected Invocation Invocation => invocation;

    protected double ElapsedSeconds => clock.Elapsed.TotalSeconds;

    protected abstract bool HasRemoteNodes { get; }

    /// <summary>The options that a resume must be given again, because the folder does not keep them.</summary>
    protected virtual IEnumerable<Option> OptionsToRepeat => [CommonOptions.Out, NoReport];

    /// <summary>How long the cluster stays up, at the least, once the study is stored.</summary>
    protected virtual TimeSpan StayAfterEnd => TimeSpan.Zero;

    private string HowToFinish
    {
        get
        {
            IEnumerable<TypedOption> repeated = invocation.Typed.IntersectBy(
                OptionsToRepeat.Select(option => option.Name),
                typed => typed.Name
            );
            return $"To finish it: {Shell.Command(invocation.CommandName, operands: [], repeated)} {Resume.Name}";
        }
    }

    /// <summary>Comes before the inputs are read, and so before anything is written.</summary>
    protected abstract void PrepareCluster();

    protected abstract Task<ClusterHost> StartCluster();

    /// <summary>Ends when the study is stored, or is interrupted.</summary>
    protected abstract Task Solve(ClusterHost host, Coordination run, CancellationToken interrupt);

    protected async Task<int> Execute()
    {
        invocation.Exclude(NoReport, "there is no analysis to use it", CommonOptions.Analysis.Options);
        StudyReader reader = ChooseReader();
        PrepareCluster();
        using RunPlan plan = reader.Plan();
        using IDisposable? telemetry = NetworkOptions.StartTelemetry(invocation);

        CancellationToken interrupt = invocation.Interruption.Watch();
        using RunFolder folder = OpenFolder(plan);
        if (plan.Study.Source == SeriesSource.Synthetic)
        {
            StudyModels models = reader.FitModels();
            fitted = new FittedModels(models, models.CheckLowFlows());
            terminal.Warn(fitted.LowFlows.Warnings);
        }

        try
        {
            await Fill(folder, plan, interrupt);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FailureException(
                $"{path}: the results cannot be written ({error.Message}). What was stored is safe. "
                    + $"Free some space, or mend the disk. {HowToFinish}"
            );
        }

        invocation.Interruption.Unwatch();
        return Conclude(folder.Manifest);
    }

    private StudyReader ChooseReader()
    {
        if (invocation.Has(Resume) && ManifestFile.ExistsIn(path))
        {
            return StudyReader.ForResume(invocation, path);
        }

        RunFolder.RequireUnused(path);
        if (invocation.Has(Resume))
        {
            string system = invocation.SystemPath ?? "the built-in system";
            terminal.Warn($"{path} holds no run to resume, so a new one starts, on {system}.");
        }

        return StudyReader.ForNewStudy(invocation);
    }

    private RunFolder OpenFolder(RunPlan plan)
    {
        try
        {
            return RunFolder.Open(path, plan, invocation.Has(Resume));
        }
        catch (OtherStudyException refusal)
        {
            throw StudyWords.Explain(refusal, plan.Study, path);
        }
    }

    private async Task Fill(RunFolder folder, RunPlan plan, CancellationToken interrupt)
    {
        using var sink = new ResultSink(folder, plan.Layout, terminal.Log);
        if (sink.Done.Count > 0)
        {
            terminal.Log($"Resuming with {sink.Done.Count:N0} of {plan.Study.Cases:N0} cases done.");
        }

        await using ClusterHost host = await StartCluster();
        int? shardCases = invocation.Has(ShardSize) ? (int)invocation.Get(ShardSize) : null;
        var run = new Coordination(plan, sink, shardCases, terminal.Log);
        Task work = Solve(host, run, interrupt);
        await new ProgressDisplay(terminal, () => run.Progress, showsNodes: HasRemoteNodes).Follow(work);
        await work;
        await run.WaitForNodesToLeave(least: StayAfterEnd);
    }

    private int Conclude(RunManifest manifest)
    {
        CaseCounts counts = manifest.Counts;
        if (!manifest.Complete)
        {
            return terminal.Fail(
                ExitCode.Interrupted,
                $"Interrupted, with {counts.Done:N0} of {manifest.Cases:N0} cases stored. {HowToFinish}"
            );
        }

        PrintResults(counts);
        if (counts.Failed > 0)
        {
            terminal.Error(
                $"{counts.Failed:N0} cases failed. Their rows have the status 'failed'; the others are sound."
            );
            return ExitCode.Failed;
        }

        return ExitCode.Done;
    }

    private void PrintResults(CaseCounts counts)
    {
        double seconds = ElapsedSeconds;
        var json = new JsonObject
        {
            ["out"] = path,
            ["complete"] = true,
            ["cases"] = counts.Done,
            ["optimal"] = counts.Optimal,
            ["infeasible"] = counts.Infeasible,
            ["failed"] = counts.Failed,
            ["seconds"] = seconds,
        };
        string stored =
            $"{counts.Done:N0} cases ({counts.Optimal:N0} optimal, {counts.Infeasible:N0} infeasible, "
            + $"{counts.Failed:N0} failed) are in {Path.Combine(path, RunPaths.Cases)}, after {seconds:0.0} s.";
        if (invocation.Has(NoReport))
        {
            terminal.Result(() => json, stored);
            return;
        }

        // The run's buffers go back to the system first, so that the analysis does not come on top of them.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        AnalysisOptions options = CommonOptions.ReadAnalysis(invocation);
        Report report = Publishing.ReportOf(RunData.Load([path], options, fitted), options);
        Publishing.Publish(terminal, report, path, json, closing: stored);
    }
}
