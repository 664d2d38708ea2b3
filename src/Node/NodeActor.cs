using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using SfPlus.Clustering;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Pulls shards from the coordinator for a pool of threads, and sends their results back.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>
    /// After this much silence the coordinator is taken for lost. Silence is counted in ticks, not read off a clock,
    /// so that the node's own pause is not taken for the coordinator's.
    /// </summary>
    private const int MostSilentTicks = 100;

    /// <summary>Less silence is enough when the cluster, too, finds the coordinator unreachable.</summary>
    private const int MostSilentTicksIfUnreachable = MostSilentTicks / 4;

    /// <summary>A second shard is kept ready for each thread, so that none waits for the network.</summary>
    private const int ShardsPerThread = 2;

    private static readonly TimeSpan TickLength = TimeSpan.FromMilliseconds(100);

    private readonly NodeSettings settings;
    private readonly TaskCompletionSource<NodeOutcome> ended;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private readonly MessageAssembler inbox = new();
    private readonly HashSet<long> heldLeases = [];

    /// <summary>The singleton's proxy at first, and the coordinator itself once it has answered.</summary>
    private IActorRef coordinator;

    /// <summary>Null until the assignment arrives.</summary>
    private WorkerPool? pool;
    private bool awaitsAnswer;
    private int silentTicks;
    private int casesPerShard = Shards.LeastCases;

    public NodeActor(NodeSettings settings, TaskCompletionSource<NodeOutcome> ended)
    {
        this.settings = settings;
        this.ended = ended;
        coordinator = Context.ActorOf(
            ClusterSingletonProxy.Props(
                singletonManagerPath: $"/user/{ClusterNames.Coordinator}",
                ClusterSingletonProxySettings.Create(Context.System).WithRole(ClusterNames.Coordinator)
            )
        );

        Receive<Chunk>(OnChunk);
        Receive<ShardSolved>(OnShardSolved);
        Receive<Tick>(_ => OnTick());
        Receive<ClusterEvent.UnreachableMember>(OnUnreachableMember);
        Receive<WorkerFailed>(OnWorkerFailed);
        Receive<Leave>(_ => End(NodeEnd.Left, "This node was told to stop."));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => pool?.Dispose();

    protected override void PreStart()
    {
        cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickLength);
        coordinator.Send(new JoinRequest(settings.Version, Telemetry.ProcessName, settings.Threads));
    }

    protected override void PreRestart(Exception reason, object message) =>
        End(NodeEnd.Refused, $"Internal error: {reason}");

    protected override void PostStop()
    {
        Dispose();
        ended.TrySetResult(new NodeOutcome(NodeEnd.Lost, "The node's cluster shut down."));
    }

    private void OnChunk(Chunk chunk)
    {
        silentTicks = 0;
        switch (inbox.Add(chunk))
        {
            case Assignment assignment when pool is null:
                OnAssignment(assignment);
                break;
            case Lease lease when pool is not null:
                heldLeases.Add(lease.Id);
                pool.Add(lease);
                break;
            case WorkRequestAnswered:
                awaitsAnswer = false;
                break;
            case Dismissal dismissal:
                OnDismissal(dismissal);
                break;
        }
    }

    private void OnAssignment(Assignment assignment)
    {
        coordinator = Sender;

        // Fitting the model takes a moment, so the first thread to need it does it, and the actor goes on answering.
        var workload = new Lazy<Workload>(() => Workload.From(assignment));
        pool = new WorkerPool(settings.Threads, () => settings.NewWorker(workload.Value), owner: Self);
        RequestWork();
    }

    private void OnDismissal(Dismissal dismissal)
    {
        NodeEnd end = dismissal.Reason switch
        {
            DismissalReason.Finished => NodeEnd.Finished,
            DismissalReason.Refused => NodeEnd.Refused,
            _ => NodeEnd.Lost,
        };
        End(end, dismissal.Explanation);
    }

    private void OnShardSolved(ShardSolved solved)
    {
        casesPerShard = ShardSize.After(solved.Cases.Count, solved.Seconds);
        heldLeases.Remove(solved.LeaseId);
        coordinator.Send(solved);
        RequestWork();
    }

    private void OnWorkerFailed(WorkerFailed failure) =>
        End(NodeEnd.Refused, $"This node cannot solve the study: {failure.Error.GetBaseException().Message}");

    private void OnTick()
    {
        silentTicks++;
        bool sharesProcessWithCoordinator = cluster.SelfRoles.Contains(ClusterNames.Coordinator);
        if (silentTicks > MostSilentTicks && !sharesProcessWithCoordinator)
        {
            End(pool is null ? NodeEnd.Unanswered : NodeEnd.Lost, "The coordinator does not answer.");
            return;
        }

        RequestWork();
    }

    private void OnUnreachableMember(ClusterEvent.UnreachableMember news)
    {
        if (
            news.Member.HasRole(ClusterNames.Coordinator)
            && pool is not null
            && silentTicks > MostSilentTicksIfUnreachable
        )
        {
            End(NodeEnd.Lost, "The coordinator is unreachable.");
        }
    }

    private void RequestWork()
    {
        if (pool is null || awaitsAnswer)
        {
            return;
        }

        awaitsAnswer = true;
        int shardsWanted = ShardsPerThread * settings.Threads - heldLeases.Count;
        coordinator.Send(new WorkRequest([.. heldLeases], shardsWanted, casesPerShard));
    }

    private void End(NodeEnd end, string explanation)
    {
        coordinator.Send(new NodeLeaving());
        ended.TrySetResult(new NodeOutcome(end, explanation));
        Context.Stop(Self);
    }

    /// <summary>Tells the node to leave the cluster.</summary>
    internal sealed record Leave;

    private sealed record Tick;
}
