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

    /// <summary>By address and name. A node that starts again at the same address has the same key.</summary>
    private readonly Dictionary<string, Peer> peers = [];

    /// <summary>When each member that is no peer was first found to be none.</summary>
    private Dictionary<UniqueAddress, double> unheardSince = [];

    public CoordinatorActor(CoordinatorHost host, Action<string> log)
    {
        this.host = host;
        this.log = log;
        Receive<Chunk>(OnChunk);
        Receive<Message>(message => OnMessage(PeerOf(Sender), message));
        Receive<Deferred>(deferred => host.Run?.Dispatch(_ => deferred.Action()));
        Receive<Tick>(_ => OnTick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        ScheduleTick();
        host.Listening.TrySetResult();
    }

    /// <summary>A restarted actor would have forgotten its nodes, so a fault ends the run.</summary>
    protected override void PreRestart(Exception reason, object message) => host.Run?.Fail(reason);

    /// <summary>Each tick starts the next, so that none pile up behind a pause and then come all at once.</summary>
    private void ScheduleTick() => Timers.StartSingleTimer(nameof(Tick), new Tick(), AwakeClock.TickLength);

    private void OnChunk(Chunk chunk)
    {
        Peer peer = PeerOf(Sender);
        peer.LastHeardSeconds = clock.Seconds;
        if (peer.Inbox.Add(chunk) is Message message)
        {
            OnMessage(peer, message);
        }
    }

    private void OnMessage(Peer peer, Message message)
    {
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

    private Peer PeerOf(IActorRef node)
    {
        string key = node.Path.ToStringWithAddress();
        if (peers.TryGetValue(key, out Peer? known) && known.Actor.Equals(node))
        {
            return known;
        }

        if (known is not null)
        {
            host.Run?.Dispatch(dispatcher => dispatcher.RemoveDead(known, "has started again."));
        }

        return peers[key] = new Peer(node, Self);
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
        foreach ((string key, Peer peer) in peers)
        {
            if (peer.IsRemote && clock.Seconds - peer.LastHeardSeconds > SilentSeconds)
            {
                peers.Remove(key);
                silent.Add(peer);
            }
        }

        host.Run?.Dispatch(dispatcher =>
            silent.ForEach(peer => dispatcher.RemoveDead(peer, "fell silent. Its cases go to the others."))
        );
        if (host.Cluster.Membership is Cluster cluster)
        {
            DownUnheardMembers(cluster);
        }
    }

    /// <summary>A dead member holds up every change of membership until it is downed.</summary>
    private void DownUnheardMembers(Cluster cluster)
    {
        HashSet<Address> heard = [cluster.SelfAddress, .. peers.Values.Select(peer => peer.Actor.Path.Address)];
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
}
