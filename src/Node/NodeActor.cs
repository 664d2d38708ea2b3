using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Pulls shards from the coordinator for a pool of threads, and sends their results back.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>Silence is counted in ticks, not read off a clock, so that the node's own pause is not taken for the coordinator's.</summary>
    private const int TicksOfSilence = 100;
    private static readonly TimeSpan TickLength = TimeSpan.FromMilliseconds(100);

    private readonly NodeSettings settings;
    private readonly TaskCompletionSource<(NodeEnd, string)> ended;
    private readonly Wire wire = new();
    private readonly HashSet<long> held = [];
    private IActorRef coordinator;
    private WorkerPool? pool;
    private bool awaitsAnswer;
    private int silentTicks;
    private int casesPerShard = 8;

    public NodeActor(NodeSettings settings, TaskCompletionSource<(NodeEnd, string)> ended)
    {
        (this.settings, this.ended) = (settings, ended);
        coordinator = Context.ActorOf(
            ClusterSingletonProxy.Props(
                $"/user/{Wire.CoordinatorRole}",
                ClusterSingletonProxySettings.Create(Context.System).WithRole(Wire.CoordinatorRole)
            )
        );
        Receive<Chunk>(chunk => Hear(chunk));
        Receive<Result>(result => Deliver(result));
        Receive<Tick>(_ => Pulse());
        Receive<Exception>(error =>
            End(NodeEnd.Refused, $"This node cannot solve the study: {error.GetBaseException().Message}")
        );
        Receive<Goodbye>(_ => End(NodeEnd.Left, "This node was told to stop."));
        Receive<ClusterEvent.UnreachableMember>(
            news => news.Member.HasRole(Wire.CoordinatorRole) && pool is not null && silentTicks > TicksOfSilence / 4,
            _ => End(NodeEnd.Lost, "The coordinator is unreachable.")
        );
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => pool?.Dispose();

    protected override void PreStart()
    {
        Cluster
            .Get(Context.System)
            .Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.UnreachableMember));
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickLength);
        Send(new Hello(settings.Version, $"{Environment.MachineName}/{Environment.ProcessId}", settings.Threads));
    }

    protected override void PreRestart(Exception reason, object message) =>
        End(NodeEnd.Refused, $"Internal error: {reason}");

    protected override void PostStop()
    {
        Dispose();
        ended.TrySetResult((NodeEnd.Lost, "The node's cluster shut down."));
    }

    private void Hear(Chunk chunk)
    {
        silentTicks = 0;
        switch (wire.Join(chunk))
        {
            case Assignment assignment when pool is null:
                coordinator = Sender;
                Begin(assignment);
                break;
            case Lease lease when pool is not null:
                held.Add(lease.Id);
                pool.Add(lease);
                break;
            case Acknowledgement:
                awaitsAnswer = false;
                break;
            case Dismissal dismissal:
                End(
                    dismissal.Reason switch
                    {
                        DismissalReason.Finished => NodeEnd.Finished,
                        DismissalReason.Refused => NodeEnd.Refused,
                        _ => NodeEnd.Lost,
                    },
                    dismissal.Explanation
                );
                break;
        }
    }

    private void Begin(Assignment assignment)
    {
        // Fitting the model takes a moment, so the first thread to need it does it, and the actor goes on answering.
        var workload = new Lazy<Workload>(() => Workload.From(assignment));
        IActorRef self = Self;
        pool = new WorkerPool(
            settings.Threads,
            () => settings.NewWorker?.Invoke(workload.Value) ?? new ShardSolver(workload.Value, settings.Log).Solve,
            news => self.Tell(news, ActorRefs.NoSender)
        );
        AskForWork();
    }

    /// <summary>
    /// Shards are sized to take a third of a second, so that little is lost with a node. Slow cases get up to two seconds
    /// to make a shard of 128, because lanes stand idle while a shard's last cases finish.
    /// </summary>
    private void Deliver(Result result)
    {
        double rate = result.Cases.Count / Math.Max(result.Seconds, 1e-6);
        casesPerShard = (int)Math.Clamp(Math.Max(rate / 3, Math.Min(128, 2 * rate)), 8, 1 << 16);
        held.Remove(result.LeaseId);
        Send(result);
        AskForWork();
    }

    private void Pulse()
    {
        bool isLocal = Cluster.Get(Context.System).SelfRoles.Contains(Wire.CoordinatorRole);
        if (++silentTicks > TicksOfSilence && !isLocal)
        {
            End(pool is null ? NodeEnd.Unanswered : NodeEnd.Lost, "The coordinator does not answer.");
        }
        else
        {
            AskForWork();
        }
    }

    /// <summary>Keeps a second shard ready for each thread, so that none waits for the network.</summary>
    private void AskForWork()
    {
        if (pool is not null && !awaitsAnswer)
        {
            awaitsAnswer = true;
            Send(new NodeStatus([.. held], 2 * settings.Threads - held.Count, casesPerShard));
        }
    }

    private void Send(Message message)
    {
        foreach (Chunk chunk in Wire.Split(message))
        {
            coordinator.Tell(chunk);
        }
    }

    private void End(NodeEnd end, string explanation)
    {
        Send(new Goodbye());
        ended.TrySetResult((end, explanation));
        Context.Stop(Self);
    }

    private sealed record Tick;
}
