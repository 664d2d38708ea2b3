using Akka.Actor;
using Akka.Cluster;
using SfPlus.Clustering;

namespace SfPlus.Coordinator;

/// <summary>
/// The cluster singleton: admits nodes, answers their requests from the ledger, and passes their results to the sink.
/// It is also the only member that downs others, so no split of the cluster can ever down it.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private const double TickSeconds = 0.1;

    /// <summary>A node that has said nothing for this long is taken for dead.</summary>
    private const double SilentSeconds = 6;

    private readonly Coordination run;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly Dictionary<IActorRef, Peer> peers = [];

    /// <summary>Counted in ticks, so that the coordinator's own pause is not taken for the nodes' silence.</summary>
    private double nowSeconds;

    public CoordinatorActor(Coordination run)
    {
        this.run = run;
        Receive<Chunk>(chunk => Guarded(() => OnChunk(chunk)));
        Receive<Tick>(_ => Guarded(OnTick));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromSeconds(TickSeconds));

    /// <summary>
    /// A fault here ends the run with its results flushed. A restarted actor would have forgotten its nodes.
    /// </summary>
    private void Guarded(Action handle)
    {
        try
        {
            lock (run.Gate)
            {
                handle();
                run.UpdateProgress(nodes: peers.Values.Count(peer => peer.IsAdmitted));
            }
        }
        catch (Exception error)
        {
            run.Fail(error);
        }
    }

    private void OnChunk(Chunk chunk)
    {
        if (!peers.TryGetValue(Sender, out Peer? peer))
        {
            peer = new Peer(Sender);
            peers.Add(Sender, peer);
        }

        peer.LastHeardSeconds = nowSeconds;
        switch (peer.Inbox.Add(chunk))
        {
            case JoinRequest request:
                OnJoinRequest(peer, request);
                break;
            case WorkRequest request:
                OnWorkRequest(peer, request);
                break;
            case ShardSolved solved:
                run.Accept(peer.Actor, solved);
                break;
            case NodeLeaving:
                OnNodeLeaving(peer);
                break;
        }
    }

    private void OnJoinRequest(Peer peer, JoinRequest request)
    {
        if (request.Version != Product.Version)
        {
            run.Log($"Refused node {Names.Quote(request.Name)}, which is version {Names.Quote(request.Version)}.");
            peer.Dismiss(
                DismissalReason.Refused,
                $"The coordinator is sfplus {Product.Version} and this node is {request.Version}, "
                    + "so their results could differ. Install the same version on both."
            );
            return;
        }

        if (run.IsStored)
        {
            peer.DismissAsFinished();
            return;
        }

        peer.Admission = request;
        peer.Actor.Send(run.Briefing.Assignment());
        if (peer.IsRemote)
        {
            run.Log($"Node {request.Name} joined with {Plural.Count(request.Threads, "thread")}.");
        }
    }

    private void OnWorkRequest(Peer peer, WorkRequest request)
    {
        if (run.IsStored)
        {
            peer.DismissAsFinished();
            return;
        }

        if (!peer.IsAdmitted)
        {
            peer.Dismiss(DismissalReason.Forgotten, "The coordinator had given this node up for lost.");
            return;
        }

        run.Ledger.Reclaim(peer.Actor, request.HeldLeases);
        SendLeases(peer, request);
        peer.Actor.Send(new WorkRequestAnswered());
    }

    private void SendLeases(Peer peer, WorkRequest request)
    {
        int clusterThreads = Math.Max(1, peers.Values.Sum(other => other.Admission?.Threads ?? 0));
        for (int sent = 0; sent < request.ShardsWanted; sent++)
        {
            LeasedShard? shard = run.CanLease
                ? run.Ledger.Lease(peer.Actor, request.CasesPerShard, clusterThreads, nowSeconds)
                : null;
            if (shard is null)
            {
                return;
            }

            peer.Actor.Send(run.Briefing.Lease(shard, run.TraceParent));
        }
    }

    private void OnNodeLeaving(Peer peer)
    {
        peers.Remove(peer.Actor);
        run.Ledger.Reclaim(peer.Actor, stillHeld: []);
        if (peer.Admission is not null && peer.IsRemote && !run.IsClosed)
        {
            run.Log($"Node {peer.Admission.Name} left.");
        }
    }

    private void OnTick()
    {
        nowSeconds += TickSeconds;
        DropSilentNodes();
        DownUnreachableMembers();
    }

    private void DropSilentNodes()
    {
        Peer[] silent =
        [
            .. peers.Values.Where(peer => peer.IsRemote && nowSeconds - peer.LastHeardSeconds > SilentSeconds),
        ];
        foreach (Peer peer in silent)
        {
            peers.Remove(peer.Actor);
            if (peer.Admission is not null && !run.IsClosed)
            {
                run.Log($"Node {peer.Admission.Name} fell silent. Its shards go to the others.");
                run.ReclaimFromDead(peer.Actor);
            }
        }
    }

    /// <summary>An unreachable member holds up every change of membership until it is downed.</summary>
    private void DownUnreachableMembers()
    {
        foreach (Member member in cluster.State.Unreachable)
        {
            bool isStillHeard = peers.Keys.Any(node => node.Path.Address == member.Address);
            if (!isStillHeard && member.Status != MemberStatus.Down && member.Address != cluster.SelfAddress)
            {
                cluster.Down(member.Address);
            }
        }
    }

    /// <summary>A node that has been heard from.</summary>
    private sealed class Peer(IActorRef actor)
    {
        public IActorRef Actor => actor;

        public MessageAssembler Inbox { get; } = new();

        /// <summary>The request with which it was admitted, if it was.</summary>
        public JoinRequest? Admission { get; set; }

        public bool IsAdmitted => Admission is not null;

        /// <summary>
        /// False for the node inside the coordinator's own process, which is no news and cannot die alone.
        /// </summary>
        public bool IsRemote => actor.Path.Address.HasGlobalScope;

        public double LastHeardSeconds { get; set; }

        public void Dismiss(DismissalReason reason, string explanation) =>
            actor.Send(new Dismissal(reason, explanation));

        public void DismissAsFinished() => Dismiss(DismissalReason.Finished, "The study is complete.");
    }

    private sealed record Tick;
}
