using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.Optimizer;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>`run`: a coordinator and one node in the same process, with no network.</summary>
internal sealed class RunCommand(Invocation invocation) : EnsembleCommand(invocation)
{
    /// <summary>Fewer cases are solved sooner without it.</summary>
    private const int CasesWorthCompiling = 100;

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

    /// <summary>The node is in this process, so it writes to the folder itself.</summary>
    protected override CoordinatorSettings Settings => base.Settings with { IsDirect = true };

    /// <summary>The solver's code depends on the system alone, so it is compiled while the record is read.</summary>
    protected override void Anticipate(StudyReader reader)
    {
        ReservoirSystem system = reader.LoadBasin().System;
        Study study = reader.Complete(reader.StartMonth);
        if (study.Cases >= CasesWorthCompiling && study is { Rule: null, Formulation.Solver: SolverKind.Simd })
        {
            // If the program is refused, the run itself says so.
            _ = OwnThread.Run(() => new CaseSolver(system, study.Formulation).Compile());
        }
    }

    protected override async Task Solve(Coordination run, Workload workload, CancellationToken interrupt)
    {
        var settings = new NodeSettings((int)Invocation.Get(CommonOptions.Threads), Invocation.Terminal.Log)
        {
            Workload = workload,
        };
        LocalNode? node = null;
        try
        {
            await run.Run(opened => node = new LocalNode(opened, settings), interrupt);
        }
        finally
        {
            node?.Dispose();
        }
    }
}
