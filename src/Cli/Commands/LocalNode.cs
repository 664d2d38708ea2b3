using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Clustering;
using SfPlus.Coordinator;
using SfPlus.Node;

namespace SfPlus.Cli.Commands;

/// <summary>
/// The node of a run that is all in one process. It and the coordinator exchange the same messages as on a cluster, but
/// take their turns on one plain thread, since starting an actor system takes longer than solving the default study.
/// </summary>
internal sealed class LocalNode : IDisposable
{
    private readonly BlockingCollection<Action> turns = [];
    private readonly AwakeClock clock = new();
    private readonly Coordination run;
    private readonly NodeProtocol node;
    private bool hasEnded;

    public LocalNode(Coordination run, NodeSettings settings)
    {
        this.run = run;
        var peer = new Peer(
            send: message => turns.Add(() => node!.Hear(message)),
            defer: action => turns.Add(() => run.Dispatch(_ => action())),
            isRemote: false
        );
        var link = new NodeLink(
            Send: message =>
                turns.Add(() => run.Dispatch(dispatcher => dispatcher.Receive(peer, message, clock.Seconds))),
            Post: news => turns.Add(() => node!.Learn(news)),
            End,
            IsRemote: false
        );
        node = new NodeProtocol(settings, link);
        turns.Add(node.Start);
        _ = OwnThread.Run(TakeTurns);
    }

    /// <summary>The queue is not disposed, because the node's threads may still post to it.</summary>
    public void Dispose() => turns.Add(() => hasEnded = true);

    private void TakeTurns()
    {
        var sinceTick = Stopwatch.StartNew();
        try
        {
            while (!hasEnded)
            {
                if (turns.TryTake(out Action? turn, AwakeClock.TickLength))
                {
                    turn();
                }

                if (sinceTick.Elapsed >= AwakeClock.TickLength && !hasEnded)
                {
                    sinceTick.Restart();
                    Tick();
                }
            }
        }
        catch (Exception fault)
        {
            node.Fail(fault);
        }
        finally
        {
            node.Dispose();
        }
    }

    private void Tick()
    {
        clock.Tick();
        node.Tick();

        // Even an empty turn has the coordinator take stock of what it is waiting for.
        run.Dispatch(_ => { });
    }

    /// <summary>No other node will come, so if this one gives up, the run does.</summary>
    private void End(NodeOutcome outcome)
    {
        hasEnded = true;
        if (outcome.End is NodeEnd.Refused or NodeEnd.Lost)
        {
            run.Fail(new RunStoppedException(outcome.Explanation));
        }
    }
}
