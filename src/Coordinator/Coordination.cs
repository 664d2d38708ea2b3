using System.Diagnostics;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>How far a run has come, counting the cases of earlier attempts.</summary>
/// <param name="Done">The cases that are accepted.</param>
/// <param name="Total">The size of the study.</param>
/// <param name="Nodes">The number at work.</param>
/// <param name="Awaited">What the run waits for, if it has been waiting for long.</param>
internal sealed record Progress(long Done, long Total, int Nodes, string? Awaited = null);

/// <summary>One attempt at a run, from its first lease until all that was solved is in parts.</summary>
internal sealed class Coordination : IDisposable
{
    /// <summary>Longer than a node takes to start and to make its first piece.</summary>
    private const double NotableWaitSeconds = 15;

    /// <summary>How long the nodes get to deliver what they have. Kubernetes kills a pod after 30 seconds.</summary>
    private static readonly TimeSpan WrapUpLimit = TimeSpan.FromSeconds(10);

    /// <summary>How long, at the most, the nodes get to hear that the study has ended.</summary>
    private static readonly TimeSpan DepartureLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DeparturePoll = TimeSpan.FromMilliseconds(20);

    private readonly RunPlan plan;
    private readonly PartStore parts;
    private readonly CoordinatorSettings settings;
    private readonly ResultSink sink;
    private readonly Intake intake;
    private readonly Dispatcher dispatcher;
    private readonly TaskCompletionSource stopped = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Held by whoever uses the dispatcher, so that no result reaches a sink that has closed.</summary>
    private readonly Lock gate = new();

    private readonly Stopwatch sinceResults = Stopwatch.StartNew();
    private readonly Stopwatch sinceNodes = Stopwatch.StartNew();
    private volatile Progress progress;

    public Coordination(RunPlan plan, OpenRun run, CoordinatorSettings settings)
    {
        this.plan = plan;
        this.settings = settings;
        parts = run.Parts;
        sink = new ResultSink(parts);
        intake = new Intake(parts.Store, settings.IsDirect, Fail);
        dispatcher = new Dispatcher(plan, run, sink, intake, settings);
        progress = new Progress(run.Done.Count, plan.Study.Cases, Nodes: 0);
    }

    public Progress Progress => progress;

    /// <summary>Runs until the study is complete or the run is interrupted, and then stores what is left.</summary>
    /// <param name="open">Lets the nodes in, once the run is ready for them.</param>
    /// <param name="interrupt">Stops the run.</param>
    public async Task Run(Action<Coordination> open, CancellationToken interrupt)
    {
        using Activity? trace = Telemetry.Traces.StartActivity("study");
        trace?.SetTag("sfplus.system", plan.Basin.System.Name);
        trace?.SetTag(Telemetry.CasesTag, plan.Study.Cases);

        Task storing = sink.Start(trace?.Id);
        Dispatch(dispatcher => dispatcher.TraceParent = trace?.Id);
        open(this);
        await Task.WhenAny(stopped.Task, storing, Task.Delay(Timeout.Infinite, interrupt));
        if (!stopped.Task.IsCompleted && !storing.IsCompleted)
        {
            Dispatch(dispatcher => dispatcher.Advance(Stage.WrappingUp));
            await Task.WhenAny(stopped.Task, storing, Task.Delay(WrapUpLimit, CancellationToken.None));
        }

        Dispatch(dispatcher => dispatcher.Advance(Stage.Closed));
        sink.Finish();

        // What was solved is stored first, and only then is a fault passed on.
        await storing;
        if (stopped.Task.IsFaulted)
        {
            await stopped.Task;
        }

        if (parts.Manifest.Complete)
        {
            Dispatch(dispatcher => dispatcher.Advance(Stage.Stored));
        }
    }

    /// <summary>
    /// Stays for at least the given time, and a little longer while nodes have yet to hear of the end.
    /// </summary>
    public async Task WaitForNodesToLeave(TimeSpan least)
    {
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed < least || (progress.Nodes > 0 && clock.Elapsed < least + DepartureLimit))
        {
            await Task.Delay(DeparturePoll);
        }
    }

    /// <summary>Ends the run, which throws the fault once its results are stored.</summary>
    public void Fail(Exception fault) => stopped.TrySetException(fault);

    /// <summary>Does one step with the dispatcher. A fault in it ends the run, with its results stored.</summary>
    public void Dispatch(Action<Dispatcher> step)
    {
        try
        {
            lock (gate)
            {
                step(dispatcher);
                TakeStock();
            }
        }
        catch (Exception error)
        {
            Fail(error);
        }
    }

    public void Dispose()
    {
        intake.Dispose();
        sink.Dispose();
    }

    /// <summary>Publishes how far the run has come, and ends it if there is no more to wait for.</summary>
    private void TakeStock()
    {
        Ledger ledger = dispatcher.Ledger;
        if (ledger.Done > progress.Done)
        {
            sinceResults.Restart();
        }

        if (ledger.Nodes > 0)
        {
            sinceNodes.Restart();
        }

        progress = new Progress(ledger.Done, plan.Study.Cases, ledger.Nodes, Awaited(ledger));
        Telemetry.Nodes.Record(ledger.Nodes);
        Telemetry.ShardsInFlight.Record(ledger.OpenLeases);
        if (ledger.IsComplete || (dispatcher.Stage == Stage.WrappingUp && ledger.OpenLeases == 0))
        {
            stopped.TrySetResult();
        }
        else if (sinceNodes.Elapsed > settings.Patience)
        {
            Fail(
                new RunStoppedException(
                    $"Giving up: no node has been at work for {settings.Patience.Value.TotalSeconds:0.#} s. "
                        + "Start nodes, or look in their logs for the reason."
                )
            );
        }
    }

    private string? Awaited(Ledger ledger)
    {
        if (dispatcher.IsStoreBehind)
        {
            return $"{parts.Store.Location} to take the results";
        }

        if (ledger.Nodes == 0 && !ledger.IsComplete)
        {
            return "a node to join";
        }

        if (sinceResults.Elapsed.TotalSeconds < NotableWaitSeconds + ledger.Pace.PieceSeconds)
        {
            return null;
        }

        return ledger.OldestLease is OpenLease lease
            ? $"node {lease.Holder.Name} to deliver case {lease.Loan.Block.Cases[0].First}"
            : "a node to ask for the cases that are left";
    }
}

/// <summary>The run has no node left to work for it. It can be resumed once the reason is mended.</summary>
internal sealed class RunStoppedException(string reason) : Exception(reason);
