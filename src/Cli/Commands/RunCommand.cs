using SfPlus.Clustering;
using SfPlus.Coordinator;
using SfPlus.Node;

namespace SfPlus.Cli.Commands;

/// <summary>`run`: a coordinator and one node in the same process, with no network.</summary>
internal sealed class RunCommand(Invocation invocation) : EnsembleCommand(invocation)
{
    private Task<ClusterHost>? startingHost;

    public static CommandSpec Spec =>
        new()
        {
            Name = "run",
            Summary = "Solve an ensemble of series, write Parquet, and analyse it.",
            Example = "sfplus run my-river/system.toml --series 10000 --irrigation 0:2:0.25 --out results",
            Operand = CommonOptions.System,
            OptionGroups =
            [
                .. StudyOptionGroups,
                new OptionGroup("Running", [CommonOptions.Threads, ShardSize, NetworkOptions.Prometheus]),
            ],
            Run = invocation => new RunCommand(invocation).Execute(),
        };

    protected override bool HasRemoteNodes => false;

    /// <summary>Starting Akka takes about as long as reading and fitting, so the two are done side by side.</summary>
    protected override void PrepareCluster() =>
        startingHost = Task.Run(() => ClusterHost.StartCoordinator(network: null));

    protected override Task<ClusterHost> StartCluster() => startingHost!;

    protected override async Task Solve(ClusterHost host, Coordination run, CancellationToken interrupt)
    {
        var settings = new NodeSettings((int)Invocation.Get(CommonOptions.Threads), Invocation.Terminal.Log);
        using var leave = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        Task coordinating = run.Run(host.System, interrupt);
        Task<NodeOutcome> working = NodeHost.Run(host.System, settings, leave.Token);

        // No other node will come, so if this one gives up, the run does.
        await Task.WhenAny(coordinating, working);
        if (!coordinating.IsCompleted && await working is { End: NodeEnd.Refused or NodeEnd.Lost } outcome)
        {
            run.Fail(new FailureException(outcome.Explanation));
        }

        try
        {
            await coordinating;
        }
        finally
        {
            await leave.CancelAsync();
        }
    }
}
