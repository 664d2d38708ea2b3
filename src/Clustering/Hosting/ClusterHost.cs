using Akka.Actor;
using Akka.Cluster;

namespace SfPlus.Clustering;

/// <summary>One membership of the cluster: an actor system, configured and joined.</summary>
internal sealed class ClusterHost : IAsyncDisposable
{
    /// <summary>Long enough to flush the last messages, and short enough not to wait on a peer that is gone.</summary>
    private static readonly TimeSpan ShutdownLimit = TimeSpan.FromSeconds(2);

    private readonly Cluster cluster;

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
        cluster = Cluster.Get(System);
    }

    public ActorSystem System { get; }

    /// <summary>The address by which the others reach this member.</summary>
    public Endpoint Address => new(cluster.SelfAddress.Host!.Trim('[', ']'), cluster.SelfAddress.Port!.Value);

    /// <summary>
    /// The coordinator's actor. A node addresses it by its path, so that its work never waits for the members to agree
    /// on who they are, which one member that is dead or out of reach can hold up.
    /// </summary>
    public string CoordinatorPath { get; private set; } = "";

    /// <summary>Starts a cluster, as its coordinator.</summary>
    public static ClusterHost StartCoordinator(Network network)
    {
        var host = new ClusterHost(ClusterNames.Coordinator, network);
        host.cluster.Join(host.cluster.SelfAddress);
        return host;
    }

    /// <summary>Begins to join a coordinator's cluster, as a node.</summary>
    public static ClusterHost StartNode(Network network, Endpoint coordinator)
    {
        var host = new ClusterHost(ClusterNames.Node, network);
        string seed = $"{host.cluster.SelfAddress.Protocol}://{ClusterNames.ActorSystem}@{coordinator}";
        host.cluster.JoinSeedNodes([Akka.Actor.Address.Parse(seed)]);
        host.CoordinatorPath = seed + ClusterNames.CoordinatorPath;
        return host;
    }

    public async ValueTask DisposeAsync() => await Task.WhenAny(System.Terminate(), Task.Delay(ShutdownLimit));
}
