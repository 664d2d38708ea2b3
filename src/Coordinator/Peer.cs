using SfPlus.Clustering;

namespace SfPlus.Coordinator;

/// <summary>A node that has been heard from.</summary>
/// <param name="send">Sends it a message.</param>
/// <param name="defer">Has something done in the coordinator's own turn.</param>
/// <param name="isRemote">Whether it is in another process.</param>
internal sealed class Peer(Action<Message> send, Action<Action> defer, bool isRemote)
{
    /// <summary>Null unless it is admitted.</summary>
    public Account? Account { get; set; }

    /// <summary>The fetches under way, by the name of their piece.</summary>
    public Dictionary<string, Upload> Uploads { get; } = [];

    /// <summary>The bytes of the series that were sent to it, and may not have arrived yet.</summary>
    public long UnconfirmedBytes { get; set; }

    /// <summary>
    /// False for the node inside the coordinator's own process, which is no news and cannot die alone.
    /// </summary>
    public bool IsRemote => isRemote;

    /// <summary>Whether the last answer left it with no lease to solve next.</summary>
    public bool IsShortOfWork { get; set; }

    public void Send(Message message) => send(message);

    /// <summary>Lets another thread send a message, by way of the coordinator's own turn.</summary>
    public void Post(Message message) => Defer(() => Send(message));

    /// <summary>Lets another thread have something done in the coordinator's own turn.</summary>
    public void Defer(Action action) => defer(action);
}
