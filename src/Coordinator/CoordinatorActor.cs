using Akka.Actor;
using Akka.Cluster;
using SfPlus.Clustering;

namespace SfPlus.Coordinator;

/// <summary>
/// The cluster singleton: puts the nodes' messages together for the dispatcher, and notices which nodes have died. It
/// is also the only member that downs others, so no split of the cluster can ever down it.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    /// <summary>A node that has said nothing for this long is taken for dead.</summary>
    private const double SilentSeconds = 6;

    private readonly CoordinatorHost host;
    private readonly Action<string> log;
    private readonly AwakeClock clock = new();
    private readonly Cluster cluster = Cluster.Get(Context.System);

    /// <summary>By address and name. A node that starts again at the same address has the same key.</summary>
    private readonly Dictionary<string, Link> links = [];

    /// <summary>When each member that has no link was first found to have none.</summary>
    private Dictionary<UniqueAddress, double> unheardSince = [];

    public CoordinatorActor(CoordinatorHost host, Action<string> log)
    {
        this.host = host;
        this.log = log;
        Receive<Chunk>(OnChunk);
        Receive<Deferred>(deferred => host.Run?.Dispatch(_ => deferred.Action()));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => ScheduleTick();

    /// <summary>A restarted actor would have forgotten its nodes, so a fault ends the run.</summary>
    protected override void PreRestart(Exception reason, object message) => host.Run?.Fail(reason);

    /// <summary>Each tick starts the next, so that none pile up behind a pause and then come all at once.</summary>
    private void ScheduleTick() => Timers.StartSingleTimer(nameof(Tick), new Tick(), AwakeClock.TickLength);

    private void OnChunk(Chunk chunk)
    {
        Link link = LinkTo(Sender);
        Peer peer = link.Peer;
        link.LastHeardSeconds = clock.Seconds;
        if (link.Inbox.Add(chunk) is not Message message)
        {
            return;
        }

        if (message is JoinRequest request && request.Version != Product.Version)
        {
            Refuse(peer, request);
        }
        else if (host.Run is Coordination run)
        {
            run.Dispatch(dispatcher => dispatcher.Receive(peer, message, clock.Seconds));
        }
        else
        {
            peer.Send(message is JoinRequest ? new NotReady() : Dispatcher.Forgotten);
        }
    }

    private Link LinkTo(IActorRef node)
    {
        string key = node.Path.ToStringWithAddress();
        if (links.TryGetValue(key, out Link? known) && known.Actor.Equals(node))
        {
            return known;
        }

        if (known is not null)
        {
            host.Run?.Dispatch(dispatcher => dispatcher.RemoveDead(known.Peer, "has started again."));
        }

        return links[key] = new Link(node, Self);
    }

    private void Refuse(Peer peer, JoinRequest request)
    {
        log($"Refused node {Names.Quote(request.Name)}, which is version {Names.Quote(request.Version)}.");
        string explanation =
            $"The coordinator is sfplus {Product.Version} and this node is {request.Version}, "
            + "so their results could differ. Install the same version on both.";
        peer.Send(new Dismissal(DismissalReason.Refused, explanation));
    }

    private void OnTick()
    {
        clock.Tick();
        ScheduleTick();

        List<Peer> silent = [];
        foreach ((string key, Link link) in links)
        {
            if (clock.Seconds - link.LastHeardSeconds > SilentSeconds)
            {
                links.Remove(key);
                silent.Add(link.Peer);
            }
        }

        host.Run?.Dispatch(dispatcher =>
            silent.ForEach(peer => dispatcher.RemoveDead(peer, "fell silent. Its cases go to the others."))
        );
        DownUnheardMembers();
    }

    /// <summary>A dead member holds up every change of membership until it is downed.</summary>
    private void DownUnheardMembers()
    {
        HashSet<Address> heard = [cluster.SelfAddress, .. links.Values.Select(link => link.Actor.Path.Address)];
        unheardSince = cluster
            .State.Members.Where(member => member.Status != MemberStatus.Down && !heard.Contains(member.Address))
            .ToDictionary(
                member => member.UniqueAddress,
                member => unheardSince.GetValueOrDefault(member.UniqueAddress, clock.Seconds)
            );
        foreach ((UniqueAddress member, double since) in unheardSince)
        {
            // A member may be seen a moment before its first message.
            if (clock.Seconds - since > SilentSeconds)
            {
                cluster.Down(member.Address);
            }
        }
    }

    private sealed record Tick;

    /// <summary>Work for this actor from one of the coordinator's own threads. It never crosses the network.</summary>
    private sealed record Deferred(Action Action);

    /// <summary>The coordinator's end of the link to a node's actor.</summary>
    private sealed class Link(IActorRef actor, IActorRef self)
    {
        public IActorRef Actor => actor;

        public Peer Peer { get; } =
            new(
                message => actor.Send(message, self),
                action => self.Tell(new Deferred(action), ActorRefs.NoSender),
                isRemote: true
            );

        public MessageAssembler Inbox { get; } = new();

        public double LastHeardSeconds { get; set; }
    }
}
