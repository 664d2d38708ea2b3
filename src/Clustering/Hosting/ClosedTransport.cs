using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace SfPlus.Clustering;

/// <summary>Gives a one-process cluster the address that it needs, without opening any socket.</summary>
internal sealed class ClosedTransport : Transport
{
    /// <summary>Akka's default. Nothing is ever sent.</summary>
    private const int FrameBytes = 128_000;

    public ClosedTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = "closed";
        MaximumPayloadBytes = FrameBytes;
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var address = new Address(SchemeIdentifier, System.Name, host: "local", port: 1);
        return Task.FromResult((address, new TaskCompletionSource<IAssociationEventListener>()));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This cluster has no network."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
