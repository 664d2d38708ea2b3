using System.Runtime.InteropServices;
using Akka.Actor;
using Akka.Cluster;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// The cluster singleton: admits nodes, answers their requests from the ledger, and passes their results to the sink.
/// It is also the only member that downs others, so no split of the cluster can ever down it.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private const double TickSeconds = 0.1;
    private const double SilentSeconds = 6;

    private readonly Coordination run;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Dictionary<IActorRef, Peer> peers = [];

    /// <summary>Counted in ticks, so that the coordinator's own pause is not taken for the nodes' silence.</summary>
    private double now;

    public CoordinatorActor(Coordination run)
    {
        this.run = run;
        Receive<Chunk>(chunk => Guarded(() => Hear(chunk)));
        Receive<Tick>(_ => Guarded(Watch));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromSeconds(TickSeconds));

    private static void Send(IActorRef node, Message message)
    {
        foreach (Chunk chunk in Wire.Split(message))
        {
            node.Tell(chunk);
        }
    }

    /// <summary>A fault here ends the run with its results flushed. A restarted actor would have forgotten its nodes.</summary>
    private void Guarded(Action step)
    {
        try
        {
            lock (run)
            {
                step();
                run.Report(peers.Values.Count(peer => peer.Hello is not null));
            }
        }
        catch (Exception error)
        {
            run.Stop(error);
        }
    }

    private void Hear(Chunk chunk)
    {
        Peer peer = CollectionsMarshal.GetValueRefOrAddDefault(peers, Sender, out _) ??= new Peer();
        peer.LastHeard = now;
        switch (peer.Wire.Join(chunk))
        {
            case Goodbye:
                Part(peer, peer.Hello is null || run.IsClosed ? null : $"Node {peer.Hello.Name} left.");
                break;
            case Hello hello when hello.Version != Product.Version:
                run.Log($"Refused node {Names.Quote(hello.Name)}, which is version {Names.Quote(hello.Version)}.");
                Send(
                    Sender,
                    new Dismissal(
                        DismissalReason.Refused,
                        $"The coordinator is sfplus {Product.Version} and this node is {hello.Version}, so their results could differ. Install the same version on both."
                    )
                );
                break;
            case Hello or NodeStatus when run.IsStored:
                Send(Sender, new Dismissal(DismissalReason.Finished, "The study is complete."));
                break;
            case Hello hello:
                peer.Hello = hello;
                Send(Sender, run.Plan.Assignment());
                Announce(
                    Sender,
                    $"Node {hello.Name} joined with {hello.Threads} thread{(hello.Threads == 1 ? "" : "s")}."
                );
                break;
            case NodeStatus when peer.Hello is null:
                Send(
                    Sender,
                    new Dismissal(DismissalReason.Forgotten, "The coordinator had given this node up for lost.")
                );
                break;
            case NodeStatus status:
                Supply(status);
                break;
            case Result result
                when !run.IsClosed
                    && result.Payload.Length == result.Cases.Count * run.Plan.Layout.Bytes
                    && run.Ledger.Return(Sender, result.LeaseId, result.Cases):
                Telemetry.SolveTime.Record(result.Seconds);
                run.Accept(new ResultRows(run.Plan.Layout, result.Cases, MemoryMarshal.AsMemory(result.Payload)));
                break;
        }
    }

    private void Supply(NodeStatus status)
    {
        run.Ledger.Reclaim(Sender, status.Held);
        int threads = Math.Max(1, peers.Values.Sum(peer => peer.Hello?.Threads ?? 0));
        for (int given = 0; given < status.ShardsWanted && !run.IsClosed && !run.Sink.IsBehind; given++)
        {
            if (run.Ledger.Lease(Sender, status.CasesPerShard, threads, now) is not (long id, CaseRange cases))
            {
                break;
            }

            Send(Sender, run.Plan.Lease(id, cases, run.TraceParent));
        }

        Send(Sender, new Acknowledgement());
    }

    private void Part(Peer peer, string? notice)
    {
        run.Ledger.Reclaim(Sender, []);
        peers.Remove(Sender);
        if (notice is not null && peer.Hello is not null)
        {
            Announce(Sender, notice);
        }
    }

    private void Watch()
    {
        now += TickSeconds;
        foreach (
            (IActorRef node, Peer peer) in peers
                .Where(peer => now - peer.Value.LastHeard > SilentSeconds && peer.Key.Path.Address.HasGlobalScope)
                .ToArray()
        )
        {
            peers.Remove(node);
            if (peer.Hello is not null && !run.IsClosed)
            {
                run.Log($"Node {peer.Hello.Name} fell silent. Its shards go to the others.");
                run.Ledger.Bury(node).ForEach(run.Abandon);
            }
        }

        // An unreachable member holds up every change of membership until it is downed.
        foreach (
            Member member in cluster.State.Unreachable.Where(member =>
                member.Status != MemberStatus.Down && member.Address != cluster.SelfAddress
            )
        )
        {
            if (!peers.Keys.Any(node => node.Path.Address == member.Address))
            {
                cluster.Down(member.Address);
            }
        }
    }

    /// <summary>The node inside `run` is no news.</summary>
    private void Announce(IActorRef node, string notice)
    {
        if (node.Path.Address.HasGlobalScope)
        {
            run.Log(notice);
        }
    }

    private sealed class Peer
    {
        public Wire Wire { get; } = new();

        /// <summary>Null until the node is admitted.</summary>
        public Hello? Hello { get; set; }

        public double LastHeard { get; set; }
    }

    private sealed record Tick;
}
