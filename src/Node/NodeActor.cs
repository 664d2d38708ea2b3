using Akka.Actor;
using SfPlus.Clustering;

namespace SfPlus.Node;

/// <summary>Gives a <see cref="NodeProtocol"/> its turns, and its link to a coordinator in another process.</summary>
internal sealed class NodeActor : ReceiveActor, IWithTimers, IDisposable
{
    private readonly NodeProtocol node;
    private readonly TaskCompletionSource<NodeOutcome> ended;

    public NodeActor(string coordinatorPath, NodeSettings settings, TaskCompletionSource<NodeOutcome> ended)
    {
        this.ended = ended;
        IActorRef self = Self;
        ActorSelection coordinator = Context.ActorSelection(coordinatorPath);
        var link = new NodeLink(
            Send: message => coordinator.Send(message, self),
            Post: news => self.Tell(new News(news), ActorRefs.NoSender),
            End,
            IsRemote: true
        );
        node = new NodeProtocol(settings, link);

        var inbox = new MessageAssembler();
        Receive<Chunk>(chunk => node.Hear(inbox.Add(chunk)));
        Receive<News>(news => node.Learn(news.Content));
        Receive<Tick>(_ => OnTick());
        Receive<Leave>(_ => node.Leave());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Dispose() => node.Dispose();

    protected override void PreStart()
    {
        ScheduleTick();
        node.Start();
    }

    protected override void PreRestart(Exception reason, object message) => node.Fail(reason);

    protected override void PostStop()
    {
        Dispose();
        ended.TrySetResult(new NodeOutcome(NodeEnd.Lost, "The node's cluster shut down."));
    }

    private void ScheduleTick() => Timers.StartSingleTimer(nameof(Tick), new Tick(), AwakeClock.TickLength);

    private void OnTick()
    {
        ScheduleTick();
        node.Tick();
    }

    private void End(NodeOutcome outcome)
    {
        ended.TrySetResult(outcome);
        Context.Stop(Self);
    }

    /// <summary>Tells the node to deliver what it has, and then to leave the cluster.</summary>
    internal sealed record Leave;

    private sealed record News(object Content);

    private sealed record Tick;
}
