using Akka.Actor;
using Akka.Cluster.Tools.Singleton;
using SfPlus.Clustering;

namespace SfPlus.Coordinator;

/// <summary>
/// The coordinator's membership of the cluster. It answers nodes from the start, and keeps them waiting until there is
/// a run for them, so that none loses patience while a large input is read.
/// </summary>
internal sealed class CoordinatorHost : IAsyncDisposable
{
    private volatile Coordination? run;

    /// <param name="network">Where it listens.</param>
    /// <param name="log">Where its notices go.</param>
    public CoordinatorHost(Network network, Action<string> log)
    {
        Cluster = ClusterHost.StartCoordinator(network);
        Props manager = ClusterSingletonManager.Props(
            Props.Create(() => new CoordinatorActor(this, log)),
            terminationMessage: PoisonPill.Instance,
            ClusterSingletonManagerSettings.Create(Cluster.System).WithRole(ClusterNames.Coordinator)
        );
        Cluster.System.ActorOf(manager, ClusterNames.Coordinator);
    }

    public ClusterHost Cluster { get; }

    /// <summary>Null until it is open.</summary>
    public Coordination? Run => run;

    public void Open(Coordination coordination) => run = coordination;

    public ValueTask DisposeAsync() => Cluster.DisposeAsync();
}
