using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using SfPlus.Cli.Hosting;
using SfPlus.Node;

namespace SfPlus.Cli.Commands;

internal static class NodeCommand
{
    /// <summary>A port that is open but has never answered is a fault of set-up, which waiting will not mend.</summary>
    private const int MostUnanswered = 3;

    private static readonly OptionSpec Join = new(
        "--join",
        "HOST:PORT",
        "The coordinator, as it names itself when it starts.",
        IsRequired: true
    );
    private static readonly OptionSpec Listen = new(
        "--listen",
        "HOST:PORT",
        "Where this node listens. Default: a free port, on the address that leads to the coordinator."
    );
    private static readonly OptionSpec Patience = new(
        "--patience",
        "SECONDS",
        "How long to wait for a coordinator to appear, or to come back. Default: 300."
    );

    public static CommandSpec Spec =>
        new(
            "node",
            "Work for a coordinator until its study ends.",
            null,
            [Join, Opt.Threads, Patience, Listen, Opt.Advertise, Opt.Tls, Opt.Insecure],
            invocation => Execute(invocation, settings => settings)
        );

    /// <summary>A member that was downed cannot come back, so each attempt joins as a new one.</summary>
    public static async Task<int> Execute(Invocation invocation, Func<NodeSettings, NodeSettings> adapt)
    {
        (Given given, Terminal terminal) = (invocation.Given, invocation.Terminal);
        Endpoint coordinator = Endpoint.Read(given, Join, Endpoint.DefaultPort)!;
        Endpoint? listen = Endpoint.Read(given, Listen, 0);
        Endpoint? advertise = Endpoint.Read(given, Opt.Advertise, listen?.Port ?? 0);
        Credentials? tls = Credentials.Read(given, coordinator, listen);
        double patience = given.Number(Patience, 0, 1e9, "a number of seconds") ?? 300;
        NodeSettings settings = adapt(new NodeSettings(new StudyReader(invocation).Threads, terminal.Log));
        using IDisposable? telemetry = TelemetryHost.Start(invocation, "node");
        CancellationToken interrupt = invocation.Interruption.Watch();
        var waiting = Stopwatch.StartNew();
        for ((int unanswered, bool hasWorked) = (0, false); ; )
        {
            IPAddress local = await AwaitCoordinator(
                coordinator,
                tls,
                () => waiting.Elapsed.TotalSeconds > patience,
                terminal,
                interrupt
            );
            Endpoint bound = listen ?? new Endpoint(local.ToString(), 0);
            ClusterHost.RequireFree(bound, Listen);
            await using var host = ClusterHost.Join(
                new Network(
                    bound,
                    advertise ?? (bound.IsEveryAddress ? bound with { Host = local.ToString() } : bound),
                    tls
                ),
                coordinator
            );
            terminal.Log($"Joining {coordinator} with {settings.Threads} thread{(settings.Threads == 1 ? "" : "s")}.");
            (NodeEnd end, string explanation) = await NodeHost.Run(host.System, settings, interrupt);
            interrupt.ThrowIfCancellationRequested();
            switch (end)
            {
                case NodeEnd.Finished:
                    terminal.Log(explanation);
                    terminal.Result(() => new JsonObject { ["complete"] = true });
                    return ExitCode.Done;
                case NodeEnd.Refused:
                    throw new FailureException(explanation);
                case NodeEnd.Unanswered
                    when (!hasWorked && ++unanswered >= MostUnanswered) || waiting.Elapsed.TotalSeconds > patience:
                    throw new FailureException(
                        $"Giving up: {coordinator} is open, but no coordinator answers there. Check that --join is spelt as the coordinator printed it"
                            + (
                                tls is null
                                    ? "."
                                    : ", and that the coordinator's ca.crt signed this node's certificate."
                            )
                    );
                case NodeEnd.Lost:
                    terminal.Log($"{explanation} Trying to join again.");
                    waiting.Restart();
                    hasWorked = true;
                    break;
            }
        }
    }

    private static async Task<IPAddress> AwaitCoordinator(
        Endpoint coordinator,
        Credentials? tls,
        Func<bool> isOutOfPatience,
        Terminal terminal,
        CancellationToken interrupt
    )
    {
        for (string? told = null; ; await Task.Delay(250, interrupt))
        {
            (IPAddress? local, string trouble) = await Doorstep.Knock(coordinator, tls, interrupt);
            if (local is not null)
            {
                return local;
            }

            if (isOutOfPatience())
            {
                throw new FailureException(
                    $"Giving up: there is no coordinator at {coordinator} ({trouble}). Start it, or give a longer --patience."
                );
            }

            if (trouble != told)
            {
                terminal.Log($"Waiting for the coordinator at {coordinator} ({told = trouble}).");
            }
        }
    }
}
