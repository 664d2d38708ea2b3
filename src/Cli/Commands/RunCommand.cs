using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Runs;
using SfPlus.Cli.Hosting;
using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>`run` and `coordinator`: the same study and the same actors, with the node in this process or in others.</summary>
internal static class RunCommand
{
    private static readonly OptionSpec Resume = new(
        "--resume",
        null,
        "Finish or extend the run in the folder, if there is one. Options left out are taken from it."
    );
    private static readonly OptionSpec NoReport = new("--no-report", null, "Stop after the Parquet, with no analysis.");
    private static readonly OptionSpec ShardSize = new(
        "--shard-size",
        "N",
        "Cases per shard. Default: what a thread solves in a third of a second. Results do not depend on it."
    );
    private static readonly OptionSpec Listen = new(
        "--listen",
        "HOST:PORT",
        $"Where nodes join. Default: 127.0.0.1:{Endpoint.DefaultPort}."
    );

    private static OptionSpec[] Common =>
        [
            Opt.Out,
            .. Opt.Synthetic,
            Opt.Historical,
            Opt.SeriesFile,
            .. Opt.Record,
            Opt.StartMonth,
            .. Opt.Program,
            Opt.Trajectories,
            Resume,
            NoReport,
            Opt.Quantiles,
            Opt.Precision,
            ShardSize,
            Opt.Prometheus,
        ];

    public static CommandSpec Run =>
        new(
            "run",
            "Solve an ensemble, write Parquet, and analyse it.",
            "[SYSTEM]",
            [.. Common, Opt.Threads],
            invocation => Execute(invocation, null)
        );

    public static CommandSpec Coordinator =>
        new(
            "coordinator",
            "Like run, on the nodes that join.",
            "[SYSTEM]",
            [.. Common, Listen, Opt.Advertise, Opt.Tls, Opt.Insecure],
            invocation => Execute(invocation, ReadNetwork(invocation.Given))
        );

    private static Network ReadNetwork(Given given)
    {
        Endpoint listen = Endpoint.Read(given, Listen, Endpoint.DefaultPort)
            ?? new Endpoint("127.0.0.1", Endpoint.DefaultPort);
        Endpoint advertise = Endpoint.Read(given, Opt.Advertise, listen.Port)
            ?? (listen.IsEveryAddress ? listen with { Host = Dns.GetHostName().ToLowerInvariant() } : listen);
        return new Network(listen, advertise, Credentials.Read(given, listen));
    }

    private static async Task<int> Execute(Invocation invocation, Network? network)
    {
        var clock = Stopwatch.StartNew();
        (Given given, Terminal terminal) = (invocation.Given, invocation.Terminal);
        string path = given.Text(Opt.Out)!;
        bool resumes = given.Has(Resume) && RunFolder.HoldsRun(path);
        if (!resumes)
        {
            RunFolder.RequireUnused(path);
            terminal.Warn(
                given.Has(Resume)
                    ?
                    [
                        $"{path} holds no run to resume, so a new one starts, on {invocation.SystemPath ?? "the built-in system"}.",
                    ]
                    : []
            );
        }

        given.Exclude(NoReport, "there is no analysis to use it", Opt.Quantiles, Opt.Precision);
        StudyReader reader = resumes ? StudyReader.Resuming(invocation, path) : new StudyReader(invocation);
        (AnalysisOptions analysis, int threads, int? shardCases) = (
            reader.Analysis,
            reader.Threads,
            (int?)given.Whole(ShardSize, 1, 1_000_000)
        );

        // Starting Akka takes about as long as reading and fitting, and `run` has no port that could be refused.
        Task<ClusterHost>? localCluster = network is null ? Task.Run(() => ClusterHost.Found(null)) : null;
        using RunPlan plan = reader.Plan();
        if (network is not null)
        {
            ClusterHost.RequireFree(network.Listen, Listen);
        }

        using IDisposable? telemetry = TelemetryHost.Start(invocation, network is null ? "run" : "coordinator");
        CancellationToken interrupt = invocation.Interruption.Watch();
        using RunFolder folder = RunFolder.Open(path, plan, given.Has(Resume));
        string how = $"To finish it: {ResumeCommand(given, network is null ? "run" : "coordinator")}";
        try
        {
            using var sink = new ResultSink(folder, plan.Layout, terminal.Log);
            if (sink.Done.Count > 0)
            {
                terminal.Log($"Resuming with {sink.Done.Count:N0} of {plan.Study.Cases:N0} cases done.");
            }

            await using ClusterHost host = localCluster is null ? ClusterHost.Found(network) : await localCluster;
            var run = new Coordination(plan, sink, shardCases, terminal.Log);
            Task work = network is null
                ? SolveHere(host, run, new NodeSettings(threads, terminal.Log), interrupt)
                : SolveOnNodes(host, run, interrupt);
            await new ProgressDisplay(terminal, () => run.Progress, showsNodes: network is not null).Follow(work);
            await work;

            // A small study can end while some of the nodes started with it are still joining.
            await run.SeeNodesOff(
                least: TimeSpan.FromSeconds(network is null ? 0 : Math.Max(2, 7 - clock.Elapsed.TotalSeconds))
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new FailureException(
                $"{path}: the results cannot be written ({error.Message}). What was stored is safe. Free some space, or mend the disk. {how}"
            );
        }

        invocation.Interruption.Unwatch();
        return folder.Manifest.Complete
            ? Conclude(terminal, folder, given.Has(NoReport) ? null : analysis, clock)
            : terminal.Fail(
                ExitCode.Interrupted,
                $"Interrupted, with {folder.Manifest.Counts.Done:N0} of {plan.Study.Cases:N0} cases stored. {how}"
            );
    }

    private static async Task SolveHere(
        ClusterHost host,
        Coordination run,
        NodeSettings settings,
        CancellationToken interrupt
    )
    {
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        Task coordinating = run.Run(host.System, interrupt);
        Task<(NodeEnd End, string Explanation)> node = NodeHost.Run(host.System, settings, leave.Token);
        if (
            await Task.WhenAny(coordinating, node) == node
            && await node is (NodeEnd.Refused or NodeEnd.Lost, string explanation)
        )
        {
            run.Stop(new FailureException(explanation));
        }

        await Task.WhenAny(coordinating);
        await leave.CancelAsync();
        await coordinating;
    }

    private static Task SolveOnNodes(ClusterHost host, Coordination run, CancellationToken interrupt)
    {
        run.Log($"Waiting for nodes. Start each with: sfplus node --join {host.Address}");
        return run.Run(host.System, interrupt);
    }

    private static string ResumeCommand(Given given, string command) =>
        $"sfplus {command} {Shell.Options(new[] { Opt.Out, Listen, Opt.Advertise, Opt.Tls, Opt.Insecure, NoReport }.Select(option => (option.Name, given.Text(option))))} --resume";

    private static int Conclude(Terminal terminal, RunFolder folder, AnalysisOptions? analysis, Stopwatch clock)
    {
        (RunManifest manifest, double seconds) = (folder.Manifest, clock.Elapsed.TotalSeconds);
        CaseCounts counts = manifest.Counts;
        var json = new JsonObject
        {
            ["out"] = folder.Path,
            ["complete"] = manifest.Complete,
            ["cases"] = counts.Done,
            ["optimal"] = counts.Optimal,
            ["infeasible"] = counts.Infeasible,
            ["failed"] = counts.Failed,
            ["seconds"] = seconds,
        };
        string stored =
            $"{counts.Done:N0} cases ({counts.Optimal:N0} optimal, {counts.Infeasible:N0} infeasible, {counts.Failed:N0} failed) are in {Path.Combine(folder.Path, "cases")}, after {seconds:0.0} s.";
        if (analysis is null)
        {
            terminal.Result(() => json, stored);
        }
        else
        {
            // The run's buffers go back to the system first, so that the analysis does not come on top of them.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            AnalyzeCommand.Publish(
                terminal,
                RunReport.Build(RunReport.Load([folder.Path]), analysis),
                folder.Path,
                json,
                stored
            );
        }

        if (counts.Failed > 0)
        {
            terminal.Log(
                $"error: {counts.Failed:N0} cases failed. Their rows have the status 'failed'; the others are sound."
            );
        }

        return counts.Failed > 0 ? ExitCode.Failed : ExitCode.Done;
    }
}
