using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster.Tools.Singleton;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>How far a run has come, counting the cases of earlier attempts.</summary>
internal sealed record Progress(long Done, long Total, int Nodes);

/// <summary>One attempt at a run: what the coordinator's actor works on, and its life from start to flush.</summary>
internal sealed class Coordination(RunPlan plan, ResultSink sink, int? shardCases, Action<string> log)
{
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Progress progress = new(sink.Done.Count, plan.Study.Cases, 0);

    public RunPlan Plan => plan;

    public ResultSink Sink => sink;

    public Action<string> Log => log;

    public ShardLedger<IActorRef> Ledger { get; } = new(plan.Study.Cases, sink.Done, shardCases, plan.MostShardCases);

    public Progress Progress => progress;

    public string? TraceParent { get; private set; }

    /// <summary>Set once no more results will be taken. The lock on this object orders that against the last of them.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Set once every case is in a part: only then are the nodes told that the study has ended.</summary>
    public bool IsStored { get; private set; }

    /// <summary>Runs the singleton until the study is complete or the run is interrupted, and then writes what is left.</summary>
    public async Task Run(ActorSystem system, CancellationToken interrupt)
    {
        using Activity? trace = Telemetry
            .Traces.StartActivity("study")
            ?.SetTag("sfplus.system", plan.Basin.System.Name)
            .SetTag("sfplus.cases", plan.Study.Cases);
        TraceParent = trace?.Id;
        Task writing = sink.Start(TraceParent);
        system.ActorOf(
            ClusterSingletonManager.Props(
                Props.Create(() => new CoordinatorActor(this)),
                PoisonPill.Instance,
                ClusterSingletonManagerSettings.Create(system).WithRole(Wire.CoordinatorRole)
            ),
            Wire.CoordinatorRole
        );
        await using (interrupt.Register(() => Stop()))
        {
            await Task.WhenAny(stopped.Task, writing);
        }

        lock (this)
        {
            IsClosed = true;
            sink.Finish();
        }

        await writing;
        if (stopped.Task.IsFaulted)
        {
            await stopped.Task;
        }

        IsStored = progress.Done == progress.Total;
    }

    /// <summary>Waits a few seconds at most for the nodes to hear that the study has ended, and to leave.</summary>
    public async Task SeeNodesOff(TimeSpan least)
    {
        for (
            var clock = Stopwatch.StartNew();
            IsStored
                && clock.Elapsed < least + TimeSpan.FromSeconds(3)
                && (progress.Nodes > 0 || clock.Elapsed < least);

        )
        {
            await Task.Delay(20);
        }
    }

    public void Stop(Exception? fault = null) =>
        _ = fault is null ? stopped.TrySetResult() : stopped.TrySetException(fault);

    public void Report(int nodes)
    {
        progress = new Progress(sink.Done.Count, plan.Study.Cases, nodes);
        Telemetry.Nodes.Record(nodes);
        Telemetry.ShardsInFlight.Record(Ledger.InFlight);
        if (Ledger.IsComplete)
        {
            Stop();
        }
    }

    /// <summary>Counts accepted rows, and hands them to the sink.</summary>
    public void Accept(ResultRows rows)
    {
        if (Telemetry.Cases.Enabled)
        {
            Measure(rows);
        }

        sink.Add(rows);
    }

    private static void Measure(ResultRows rows)
    {
        CaseResult[] results = [.. Enumerable.Range(0, (int)rows.Cases.Count).Select(index => rows[index].Head.Result)];
        foreach (
            IGrouping<(CaseStatus Status, int Rung, SolverKind Solver), CaseResult> alike in results.GroupBy(result =>
                (result.Status, result.Rung, result.Solver)
            )
        )
        {
            var solver = new KeyValuePair<string, object?>("solver", Names.Option(alike.Key.Solver));
            Telemetry.Cases.Add(
                alike.Count(),
                new("status", Names.Option(alike.Key.Status)),
                new("rung", alike.Key.Rung < 0 ? "none" : $"{alike.Key.Rung}")
            );
            Telemetry.Iterations.Add(alike.Sum(result => result.Iterations), solver);
            Telemetry.Fallbacks.Add(
                alike.Count(result => result is { Status: CaseStatus.Optimal, Retries: > 0 }),
                solver
            );
        }
    }

    /// <summary>Records as failed the cases that keep killing nodes.</summary>
    public void Abandon(CaseRange cases)
    {
        log(
            $"Cases {cases.First} to {cases.End - 1} were with {ShardLedger<IActorRef>.MostDeaths} nodes when those died, and are recorded as failed."
        );
        var rows = new ResultRows(plan.Layout, cases);
        for (int index = 0; index < cases.Count; index++)
        {
            rows[index].Head.Series = plan.SeriesNumber(cases.First + index);
            rows[index].Store(CaseResult.Unsolved(CaseStatus.Failed, 0), [], null);
        }

        Accept(rows);
    }
}
