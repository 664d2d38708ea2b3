using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using SfPlus.Studies;

namespace SfPlus.Cli.Hosting;

/// <summary>Where a process listens, how the others address it, and with which certificate.</summary>
internal sealed record Network(Endpoint Listen, Endpoint Advertise, Credentials? Tls);

/// <summary>One membership of the cluster: an actor system, configured and joined.</summary>
internal sealed class ClusterHost : IAsyncDisposable
{
    private ClusterHost(string role, Network? network)
    {
        ActorSystemSetup setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(Configure(role, network)));
        if (network?.Tls is Credentials tls)
        {
            setup = setup.And(
                new DotNettySslSetup(
                    tls.Certificate,
                    suppressValidation: false,
                    requireMutualAuthentication: true,
                    validateCertificateHostname: false,
                    (peer, _, _, _, _) => tls.Trusts(peer)
                )
            );
        }

        System = ActorSystem.Create(Wire.ClusterName, setup);

        // One failed outbound TLS handshake makes Akka shut its process down. Stalling that shutdown in its first phase
        // lets the coordinator outlive a bad peer; this class ends the system itself.
        CoordinatedShutdown
            .Get(System)
            .AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "never", () =>
                new TaskCompletionSource<Akka.Done>().Task
            );
    }

    public ActorSystem System { get; }

    public Endpoint Address =>
        new(Cluster.Get(System).SelfAddress.Host!.Trim('[', ']'), Cluster.Get(System).SelfAddress.Port!.Value);

    /// <summary>Founds a cluster. With no network it has one process and no socket.</summary>
    public static ClusterHost Found(Network? network)
    {
        var host = new ClusterHost(Wire.CoordinatorRole, network);
        Cluster.Get(host.System).Join(Cluster.Get(host.System).SelfAddress);
        return host;
    }

    public static ClusterHost Join(Network network, Endpoint coordinator)
    {
        var host = new ClusterHost("node", network);
        Cluster
            .Get(host.System)
            .JoinSeedNodes([
                Akka.Actor.Address.Parse(
                    $"{Cluster.Get(host.System).SelfAddress.Protocol}://{Wire.ClusterName}@{coordinator}"
                ),
            ]);
        return host;
    }

    /// <summary>Tries the address first, because Akka reports a taken port as a wall of nested exceptions.</summary>
    public static void RequireFree(Endpoint listen, OptionSpec option)
    {
        try
        {
            using var probe = new TcpListener(
                IPAddress.TryParse(listen.Host, out IPAddress? address)
                    ? address
                    : Dns.GetHostAddresses(listen.Host).OrderBy(found => found.AddressFamily).First(),
                listen.Port
            );
            probe.Start();
        }
        catch (SocketException error)
        {
            throw new InputException(
                $"{option.Name}: cannot listen on {listen} ({error.Message}). Give an address of this machine and a free port."
            );
        }
    }

    /// <summary>Flushes the last messages, but does not wait on a peer that is gone.</summary>
    public async ValueTask DisposeAsync() =>
        await Task.WhenAny(System.Terminate(), Task.Delay(TimeSpan.FromSeconds(2)));

    private static Config Configure(string role, Network? network)
    {
        static string Class<T>() => $"\"{typeof(T).FullName}, {typeof(T).Assembly.GetName().Name}\"";
        string level = Environment.GetEnvironmentVariable("SFPLUS_AKKA_LOG") is null ? "OFF" : "INFO";
        string transport = network is null
            ? $$"""
                enabled-transports = ["akka.remote.closed"]
                closed { transport-class = {{Class<ClosedTransport>()}}, applied-adapters = [] }
                """
            : $$"""
                dot-netty.tcp {
                  hostname = "{{network.Listen.Host}}"
                  port = {{network.Listen.Port}}
                  public-hostname = "{{network.Advertise.Host}}"
                  public-port = {{network.Advertise.Port}}
                  enable-ssl = {{(network.Tls is null ? "off" : "on")}}
                  connection-timeout = 5s
                  send-buffer-size = 0
                  receive-buffer-size = 0
                }
                """;

        // There is no split-brain resolver: the coordinator downs silent nodes, and a node that loses it starts afresh.
        return ConfigurationFactory
            .ParseString(
                $$"""
                akka {
                  loglevel = {{level}}
                  stdout-loglevel = {{level}}
                  log-dead-letters = off
                  actor {
                    provider = cluster
                    serializers { chunk = {{Class<ChunkSerializer>()}}, json = {{Class<RefusingSerializer>()}} }
                    serialization-bindings { {{Class<Chunk>()}} = chunk }
                  }
                  coordinated-shutdown {
                    run-by-clr-shutdown-hook = off
                    run-by-actor-system-terminate = off
                    phases.before-service-unbind { timeout = 20d, recover = off }
                  }
                  remote {
                    retry-gate-closed-for = 500ms
                    flush-wait-on-shutdown = 1s
                    {{transport}}
                  }
                  cluster {
                    roles = [{{role}}]
                    downing-provider-class = ""
                    run-coordinated-shutdown-when-down = off
                    periodic-tasks-initial-delay = 20ms
                    leader-actions-interval = 100ms
                    seed-node-timeout = 1s
                    retry-unsuccessful-join-after = 2s
                    singleton-proxy.singleton-identification-interval = 20ms
                  }
                }
                """
            )
            .WithFallback(ClusterSingleton.DefaultConfig());
    }
}
