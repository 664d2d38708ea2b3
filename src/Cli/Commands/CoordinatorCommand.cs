using System.CommandLine;
using System.Net;
using SfPlus.Clustering;
using SfPlus.Coordinator;
using SfPlus.Node;

namespace SfPlus.Cli.Commands;

/// <summary>`coordinator`: the same study as `run`, solved by the nodes that join over the network.</summary>
internal sealed class CoordinatorCommand(Invocation invocation) : EnsembleCommand(invocation)
{
    // A small study can end while some of the nodes started with it are still joining. The coordinator stays for so
    // long after its start, and after its end, to tell them that there is nothing to wait for.
    private const double LeastLifeSeconds = 7;
    private const double LeastStaySeconds = 2;

    private static readonly Endpoint DefaultAddress = new(Endpoint.Loopback, Endpoint.DefaultPort);

    private static readonly Option<GivenAddress> Listen = NetworkOptions.Address(
        "--listen",
        $"Where nodes join. Default: {DefaultAddress}."
    );

    private static readonly Option<bool> Direct = OptionOf.Switch(
        "--direct",
        "Nodes write their results to --out themselves. All must see it: a shared file system, or a bucket."
    );

    private static readonly Option<double> Patience = NetworkOptions.Patience(
        "Give up after this long with no node. Default: never."
    );

    private static readonly Option[] OwnNetworkOptions =
    [
        Listen,
        NetworkOptions.Advertise,
        NetworkOptions.Tls,
        NetworkOptions.Insecure,
        Direct,
        Patience,
    ];

    private readonly Network network = ReadNetwork(invocation);
    private Task<CoordinatorHost>? starting;

    public static CommandSpec Spec =>
        new()
        {
            Name = "coordinator",
            Summary = "Like run, but on the nodes that join.",
            Example = "sfplus coordinator --out results --listen 0.0.0.0:7700 --tls certs/coordinator",
            Operand = CommonOptions.System,
            OptionGroups =
            [
                .. StudyOptionGroups,
                new OptionGroup("The cluster", [.. OwnNetworkOptions, ShardSize, NetworkOptions.Prometheus]),
            ],
            Run = invocation => new CoordinatorCommand(invocation).Execute(),
        };

    protected override bool HasRemoteNodes => true;

    protected override IEnumerable<Option> OptionsToRepeat => [.. base.OptionsToRepeat, .. OwnNetworkOptions];

    protected override CoordinatorSettings Settings =>
        base.Settings with
        {
            IsDirect = Invocation.Has(Direct),
            Patience = Invocation.Has(Patience) ? TimeSpan.FromSeconds(Invocation.Get(Patience)) : null,
        };

    /// <summary>Starting Akka takes about as long as reading and fitting, so the two are done side by side.</summary>
    protected override void Begin()
    {
        network.Listen.RequireFree(Listen.Name);
        starting = Task.Run(() => new CoordinatorHost(network, Invocation.Terminal.Log));
    }

    protected override async Task Solve(Coordination run, Workload workload, CancellationToken interrupt)
    {
        CoordinatorHost host = await starting!;
        Invocation.Terminal.Log($"Waiting for nodes. Start each with: sfplus node --join {host.Cluster.Address}");
        await run.Run(host.Open, interrupt);
    }

    protected override Task TakeLeave(Coordination run) =>
        run.WaitForNodesToLeave(
            least: TimeSpan.FromSeconds(Math.Max(LeastStaySeconds, LeastLifeSeconds - ElapsedSeconds))
        );

    protected override async Task End() => await (await starting!).DisposeAsync();

    private static Network ReadNetwork(Invocation invocation)
    {
        Endpoint listen = invocation.Find(Listen)?.WithDefaultPort(Endpoint.DefaultPort) ?? DefaultAddress;
        Endpoint reachable = listen.IsEveryAddress
            ? listen with
            {
                Host = Dns.GetHostName().ToLowerInvariant(),
            }
            : listen;
        Endpoint advertise = invocation.Find(NetworkOptions.Advertise)?.WithDefaultPort(listen.Port) ?? reachable;
        return new Network(listen, advertise, NetworkOptions.ReadTls(invocation, listen));
    }
}
