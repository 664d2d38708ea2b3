using System.Runtime.InteropServices;
using SfPlus.Clustering;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Solves one lease after another, on one thread.</summary>
internal interface IWorker
{
    /// <summary>If cancelled, the rows are incomplete and must be dropped.</summary>
    ResultRows Solve(Lease lease, CancellationToken cancellation);
}

/// <summary>Generates or unpacks a lease's series, and solves its cases.</summary>
internal sealed class Worker : IWorker
{
    private readonly RowLayout layout;
    private readonly ShardSolver solver;
    private readonly ISeriesSource? generated;

    public Worker(Workload workload, Action<string> log)
    {
        layout = workload.Layout;
        solver = new ShardSolver(layout, log);
        if (workload.Models is not null)
        {
            generated = new GeneratedSeries(workload.Models);
        }
    }

    public ResultRows Solve(Lease lease, CancellationToken cancellation) =>
        solver.Solve(lease.Cases, generated ?? Unpack(lease), cancellation);

    private GivenSeries Unpack(Lease lease)
    {
        double[] flowsM3s = MemoryMarshal.Cast<byte, double>(lease.Payload.Span).ToArray();
        return new GivenSeries(layout.SeriesOf(lease.Cases.First), lease.SeriesNumbers!, flowsM3s);
    }
}
