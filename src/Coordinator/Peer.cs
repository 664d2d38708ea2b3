using Akka.Actor;
using SfPlus.Clustering;

namespace SfPlus.Coordinator;

/// <summary>A node that has been heard from, and the coordinator's end of the link to it.</summary>
/// <param name="actor">The node.</param>
/// <param name="self">The coordinator.</param>
internal sealed class Peer(IActorRef actor, IActorRef self)
{
    public IActorRef Actor => actor;

    public MessageAssembler Inbox { get; } = new();

    /// <summary>Null unless it is admitted.</summary>
    public Account? Account { get; set; }

    /// <summary>The fetches under way, by the name of their piece.</summary>
    public Dictionary<string, Upload> Uploads { get; } = [];

    /// <summary>The bytes of the series that were sent to it, and may not have arrived yet.</summary>
    public long UnconfirmedBytes { get; set; }

    /// <summary>
    /// False for the node inside the coordinator's own process, which is no news and cannot die alone.
    /// </summary>
    public bool IsRemote => actor.Path.Address.HasGlobalScope;

    /// <summary>Whether the last answer left it with no lease to solve next.</summary>
    public bool IsShortOfWork { get; set; }

    public double LastHeardSeconds { get; set; }

    public void Send(Message message) => actor.Send(message, self, IsRemote);

    /// <summary>Lets another thread send a message, by way of the coordinator's own turn.</summary>
    public void Post(Message message) => Defer(() => Send(message));

    /// <summary>Lets another thread have something done in the coordinator's own turn.</summary>
    public void Defer(Action action) => self.Tell(new Deferred(action), ActorRefs.NoSender);
}

/// <summary>Work for the coordinator's actor from one of its own threads. It never crosses the network.</summary>
internal sealed record Deferred(Action Action);
