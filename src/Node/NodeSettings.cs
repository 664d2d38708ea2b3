using SfPlus.Clustering;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>What a node is, and how it solves.</summary>
/// <param name="Threads">The number of solver threads.</param>
/// <param name="Log">Where its notices go.</param>
internal sealed record NodeSettings(int Threads, Action<string> Log)
{
    public string Version { get; init; } = Product.Version;

    /// <summary>What the coordinator calls it.</summary>
    public string Name { get; init; } = Telemetry.ProcessName;

    /// <summary>
    /// The node in the coordinator's own process is given the study, and need not read and fit it again.
    /// </summary>
    public Workload? Workload { get; init; }

    /// <summary>Makes the worker of one thread. A benchmark puts its own in its place.</summary>
    public Func<Workload, IWorker> NewWorker { get; init; } = workload => new Worker(workload, Log);

    /// <summary>
    /// Makes a stand-in for all of the node's work, with which a benchmark simulates a large cluster.
    /// </summary>
    public Func<Assignment, Action<object>, IPipeline>? NewPipeline { get; init; }
}
