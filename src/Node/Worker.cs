using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Solves one shard after another, on one thread.</summary>
internal interface IWorker
{
    /// <summary>If cancelled, the rows are incomplete and must be dropped.</summary>
    /// <param name="cases">They all have their trajectories stored, or none has.</param>
    /// <param name="given">Their series, or null if those are synthetic.</param>
    /// <param name="cancellation">Stops the work.</param>
    ResultRows Solve(CaseRange cases, ISeriesSource? given, CancellationToken cancellation);
}

/// <summary>Generates a shard's series, unless they are given, and solves its cases.</summary>
internal sealed class Worker(Workload workload, Action<string> log) : IWorker
{
    private readonly ShardSolver solver = new(workload.Layout, log, workload.Operation);
    private readonly GeneratedSeries? generated = workload.Models is null ? null : new GeneratedSeries(workload.Models);

    public ResultRows Solve(CaseRange cases, ISeriesSource? given, CancellationToken cancellation) =>
        solver.Solve(cases, given ?? generated!, cancellation);
}
