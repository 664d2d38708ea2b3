using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Hosting;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Event;
using Akka.Hosting;
using Akka.Remote.Hosting;
using Akka.Serialization;
using Microsoft.Extensions.DependencyInjection;

namespace SfPlus.Clustering;

/// <summary>Where a process listens, how the others address it, and with which certificate.</summary>
internal sealed record Network(Endpoint Listen, Endpoint Advertise, Credentials? Tls);

/// <summary>
/// The settings of a member of the cluster. Akka.Hosting's builder gathers them, but no generic host runs them: the
/// program owns its signals and its exit code, and a node makes a new actor system for each attempt to join.
/// </summary>
internal static class AkkaSetup
{
    private const string LogVariable = "SFPLUS_AKKA_LOG";

    public static ActorSystemSetup For(string role, Network network)
    {
        var builder = new AkkaConfigurationBuilder(new ServiceCollection(), ClusterNames.ActorSystem);
        builder.WithClustering(new ClusterOptions { Roles = [role] });
        builder.AddSetup(
            SerializationSetup.Create(system =>
                [SerializerDetails.Create("chunk", new ChunkSerializer(system), [typeof(Chunk)])]
            )
        );
        builder.AddHocon(ClusterSingleton.DefaultConfig(), HoconAddMode.Append);
        builder.AddHocon(
            ConfigurationFactory.FromResource("akka.conf", typeof(AkkaSetup).Assembly),
            HoconAddMode.Prepend
        );
        ConfigureLog(builder);
        builder.WithRemoting(RemoteOptionsFor(network));

        BootstrapSetup bootstrap = BootstrapSetup
            .Create()
            .WithConfig(builder.Configuration.Value)
            .WithActorRefProvider(builder.ActorRefProvider.Value);
        return ActorSystemSetup.Create([bootstrap, .. builder.Setups]);
    }

    private static void ConfigureLog(AkkaConfigurationBuilder builder)
    {
        if (Environment.GetEnvironmentVariable(LogVariable) is null)
        {
            // The typed option has no level for silence.
            builder.AddHocon("akka.loglevel = OFF, akka.log-dead-letters = off", HoconAddMode.Prepend);
            return;
        }

        builder.ConfigureLoggers(log =>
        {
            log.LogLevel = LogLevel.InfoLevel;
            log.DeadLetterOptions = new DeadLetterOptions { ShouldLog = TriStateValue.None };
        });
    }

    private static RemoteOptions RemoteOptionsFor(Network network)
    {
        var options = new RemoteOptions
        {
            HostName = network.Listen.Host,
            Port = network.Listen.Port,
            PublicHostName = network.Advertise.Host,
            PublicPort = network.Advertise.Port,
        };
        if (network.Tls is Credentials tls)
        {
            options.EnableSsl = true;
            options.Ssl = new SslOptions
            {
                X509Certificate = tls.Certificate,
                SuppressValidation = false,
                RequireMutualAuthentication = true,
                ValidateCertificateHostname = false,
                CustomValidator = (peer, _, _, _, _) => tls.Trusts(peer),
            };
        }

        return options;
    }
}
