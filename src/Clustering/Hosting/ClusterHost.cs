using Akka.Actor;
using Akka.Cluster;

namespace SfPlus.Clustering;

/// <summary>
/// An actor system, configured and joined to its cluster. That of a run which is all in one process has no cluster.
/// </summary>
internal sealed class ClusterHost : IAsyncDisposable
{
    /// <summary>Long enough to flush the last messages, and short enough not to wait on a peer that is gone.</summary>
    private static readonly TimeSpan ShutdownLimit = TimeSpan.FromSeconds(2);

    private ClusterHost() => System = ActorSystem.Create(ClusterNames.ActorSystem, AkkaSetup.ForOneProcess());

    private ClusterHost(string role, Network network)
    {
        System = ActorSystem.Create(ClusterNames.ActorSystem, AkkaSetup.For(role, network));

        // One failed outbound TLS handshake makes Akka shut its process down. Stalling that shutdown in its first phase
        // lets the coordinator outlive a bad peer; this class ends the system itself.
        CoordinatedShutdown
            .Get(System)
            .AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "never", () =>
                new TaskCompletionSource<Akka.Done>().Task
            );
        Membership = Cluster.Get(System);
    }

    public ActorSystem System { get; }

    /// <summary>This is null if there is no network.</summary>
    public Cluster? Membership { get; }

    /// <summary>The address by which the others reach this member.</summary>
    public Endpoint Address => new(Membership!.SelfAddress.Host!.Trim('[', ']'), Membership.SelfAddress.Port!.Value);

    /// <summary>
    /// The coordinator's actor. A node addresses it by its path, so that its work never waits for the members to agree
    /// on who they are, which one member that is dead or out of reach can hold up.
    /// </summary>
    public string CoordinatorPath { get; private set; } = ClusterNames.CoordinatorPath;

    /// <summary>Starts a cluster, as its coordinator. With no network there is only an actor system.</summary>
    public static ClusterHost StartCoordinator(Network? network)
    {
        if (network is null)
        {
            return new ClusterHost { CoordinatorPath = ClusterNames.LocalCoordinatorPath };
        }

        var host = new ClusterHost(ClusterNames.Coordinator, network);
        host.Membership!.Join(host.Membership.SelfAddress);
        return host;
    }

    /// <summary>Begins to join a coordinator's cluster, as a node.</summary>
    public static ClusterHost StartNode(Network network, Endpoint coordinator)
    {
        var host = new ClusterHost(ClusterNames.Node, network);
        string seed = $"{host.Membership!.SelfAddress.Protocol}://{ClusterNames.ActorSystem}@{coordinator}";
        host.Membership.JoinSeedNodes([Akka.Actor.Address.Parse(seed)]);
        host.CoordinatorPath = seed + ClusterNames.CoordinatorPath;
        return host;
    }

    /// <summary>With no network there is nothing to flush, and so nothing to wait for.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAny(System.Terminate(), Task.Delay(Membership is null ? TimeSpan.Zero : ShutdownLimit));
}
