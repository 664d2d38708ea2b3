using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace SfPlus.Cli.Hosting;

/// <summary>Gives a one-process cluster the address that it needs, without opening any socket.</summary>
internal sealed class ClosedTransport : Transport
{
    public ClosedTransport(ActorSystem system, Config config) =>
        (System, Config, SchemeIdentifier, MaximumPayloadBytes) = (system, config, "closed", 128_000);

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() =>
        Task.FromResult(
            (
                new Address(SchemeIdentifier, System.Name, "local", 1),
                new TaskCompletionSource<IAssociationEventListener>()
            )
        );

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This cluster has no network."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
