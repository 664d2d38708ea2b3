using Akka.Actor;
using SfPlus.Studies;

namespace SfPlus.Node;

internal enum NodeEnd
{
    /// <summary>The study is complete.</summary>
    Finished,

    /// <summary>The node cannot work on this study, and trying again would not help.</summary>
    Refused,

    /// <summary>The coordinator was working with the node, and stopped answering.</summary>
    Lost,

    /// <summary>No coordinator answered.</summary>
    Unanswered,

    /// <summary>The node was told to leave.</summary>
    Left,
}

/// <summary>What a node is, and how it solves.</summary>
/// <param name="Threads">The number of solver threads.</param>
/// <param name="Log">Where its notices go.</param>
internal sealed record NodeSettings(int Threads, Action<string> Log)
{
    public string Version { get; init; } = Product.Version;

    /// <summary>A worker for one thread. Tests and benchmarks put their own in its place.</summary>
    public Func<Workload, Worker>? NewWorker { get; init; }
}

internal static class NodeHost
{
    /// <summary>Starts a node in a cluster that the system has joined, or is joining. Cancelling makes it leave.</summary>
    public static async Task<(NodeEnd End, string Explanation)> Run(
        ActorSystem system,
        NodeSettings settings,
        CancellationToken leave
    )
    {
        var ended = new TaskCompletionSource<(NodeEnd, string)>(TaskCreationOptions.RunContinuationsAsynchronously);
        IActorRef node = system.ActorOf(Props.Create(() => new NodeActor(settings, ended)), "node");
        await using CancellationTokenRegistration registration = leave.Register(() => node.Tell(new Goodbye()));
        return await ended.Task;
    }
}
