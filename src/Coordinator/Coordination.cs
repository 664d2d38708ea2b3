using System.Diagnostics;
using System.Runtime.InteropServices;
using Akka.Actor;
using Akka.Cluster.Tools.Singleton;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>How far a run has come, counting the cases of earlier attempts.</summary>
internal sealed record Progress(long Done, long Total, int Nodes);

/// <summary>One attempt at a run: what the coordinator's actor works on, and its life from start to flush.</summary>
internal sealed class Coordination
{
    /// <summary>How long, at the most, the nodes get to hear that the study has ended.</summary>
    private static readonly TimeSpan DepartureLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DeparturePoll = TimeSpan.FromMilliseconds(20);

    private readonly RunPlan plan;
    private readonly ResultSink sink;
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Progress progress;

    public Coordination(RunPlan plan, ResultSink sink, int? shardCases, Action<string> log)
    {
        this.plan = plan;
        this.sink = sink;
        Log = log;
        Briefing = new Briefing(plan);
        Ledger = new ShardLedger<IActorRef>(plan.Study.Cases, sink.Done, shardCases, Briefing.MostShardCases);
        progress = new Progress(sink.Done.Count, plan.Study.Cases, Nodes: 0);
    }

    public Action<string> Log { get; }

    public Briefing Briefing { get; }

    public ShardLedger<IActorRef> Ledger { get; }

    public Progress Progress => progress;

    public string? TraceParent { get; private set; }

    /// <summary>
    /// The actor holds this while it handles a message, so that no result reaches a sink that has closed.
    /// </summary>
    public Lock Gate { get; } = new();

    /// <summary>Set once no more results will be taken.</summary>
    public bool IsClosed { get; private set; }

    /// <summary>Set once every case is in a part: only then are the nodes told that the study has ended.</summary>
    public bool IsStored { get; private set; }

    public bool CanLease => !IsClosed && !sink.IsBehind;

    /// <summary>Runs until the study is complete or the run is interrupted, and then writes what is left.</summary>
    public async Task Run(ActorSystem system, CancellationToken interrupt)
    {
        using Activity? trace = Telemetry.Traces.StartActivity("study");
        trace?.SetTag("sfplus.system", plan.Basin.System.Name);
        trace?.SetTag(Telemetry.CasesTag, plan.Study.Cases);
        TraceParent = trace?.Id;

        Task writing = sink.Start(TraceParent);
        StartSingleton(system);
        await using (interrupt.Register(() => stopped.TrySetResult()))
        {
            await Task.WhenAny(stopped.Task, writing);
        }

        lock (Gate)
        {
            IsClosed = true;
            sink.Finish();
        }

        // What was solved is stored first, and only then is a fault passed on.
        await writing;
        if (stopped.Task.IsFaulted)
        {
            await stopped.Task;
        }

        IsStored = progress.Done == progress.Total;
    }

    /// <summary>
    /// Stays for at least the given time, and a little longer while nodes have yet to hear of the end.
    /// </summary>
    public async Task WaitForNodesToLeave(TimeSpan least)
    {
        if (!IsStored)
        {
            return;
        }

        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < least || (progress.Nodes > 0 && clock.Elapsed < least + DepartureLimit))
        {
            await Task.Delay(DeparturePoll);
        }
    }

    /// <summary>Ends the run, which throws the fault once its results are stored.</summary>
    public void Fail(Exception fault) => stopped.TrySetException(fault);

    /// <summary>Publishes how far the run has come, and ends it if that is all the way.</summary>
    public void UpdateProgress(int nodes)
    {
        progress = new Progress(sink.Done.Count, plan.Study.Cases, nodes);
        Telemetry.Nodes.Record(nodes);
        Telemetry.ShardsInFlight.Record(Ledger.InFlight);
        if (Ledger.IsComplete)
        {
            stopped.TrySetResult();
        }
    }

    /// <summary>
    /// Stores a node's results, unless they are late, of the wrong length, or not what it was leased.
    /// </summary>
    public void Accept(IActorRef node, ShardSolved solved)
    {
        if (IsClosed || solved.Payload.Length != solved.Cases.Count * plan.Layout.Bytes)
        {
            return;
        }

        if (Ledger.Complete(node, solved.LeaseId, solved.Cases))
        {
            Telemetry.SolveTime.Record(solved.Seconds);
            Store(new ResultRows(plan.Layout, solved.Cases, MemoryMarshal.AsMemory(solved.Payload)));
        }
    }

    /// <summary>
    /// Gives a dead node's shards to the others, but records as failed the cases that keep killing nodes.
    /// </summary>
    public void ReclaimFromDead(IActorRef node)
    {
        foreach (CaseRange cases in Ledger.ReclaimFromDead(node))
        {
            Log(
                $"Cases {cases.First} to {cases.End - 1} were with {ShardLedger<IActorRef>.MostDeaths} nodes "
                    + "when those died, and are recorded as failed."
            );
            Store(FailedRows(cases));
        }
    }

    private void StartSingleton(ActorSystem system)
    {
        Props manager = ClusterSingletonManager.Props(
            Props.Create(() => new CoordinatorActor(this)),
            terminationMessage: PoisonPill.Instance,
            ClusterSingletonManagerSettings.Create(system).WithRole(ClusterNames.Coordinator)
        );
        system.ActorOf(manager, ClusterNames.Coordinator);
    }

    private ResultRows FailedRows(CaseRange cases)
    {
        var rows = new ResultRows(plan.Layout, cases);
        for (int index = 0; index < cases.Count; index++)
        {
            CaseRow row = rows[index];
            row.Head.Series = plan.SeriesNumber(row.Id);
            row.StoreFailure();
        }

        return rows;
    }

    private void Store(ResultRows rows)
    {
        CaseMetrics.Record(rows);
        sink.Add(rows);
    }
}
