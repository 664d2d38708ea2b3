using System.Collections.Concurrent;
using System.Diagnostics;
using Akka.Actor;
using SfPlus.Clustering;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>A solver thread has ended with a fault that is not that of a single case.</summary>
internal sealed record WorkerFailed(Exception Error);

/// <summary>The threads that solve. They are dedicated, because solving inside actors starves the heartbeats.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly BlockingCollection<Lease> leases = [];
    private readonly CancellationTokenSource stop = new();

    /// <summary>
    /// Starts the threads. Each tells the owner <see cref="ShardSolved"/> for a lease, or <see cref="WorkerFailed"/>.
    /// </summary>
    public WorkerPool(int threads, Func<IWorker> newWorker, IActorRef owner)
    {
        for (int number = 0; number < threads; number++)
        {
            var thread = new Thread(() => Work(newWorker, owner)) { IsBackground = true, Name = $"solver {number}" };
            thread.Start();
        }
    }

    public void Add(Lease lease) => leases.Add(lease);

    /// <summary>
    /// Tells the threads to stop, and does not wait: they may still be using the queue and the token.
    /// </summary>
    public void Dispose() => stop.Cancel();

    private void Work(Func<IWorker> newWorker, IActorRef owner)
    {
        try
        {
            IWorker worker = newWorker();
            foreach (Lease lease in leases.GetConsumingEnumerable(stop.Token))
            {
                owner.Tell(Solve(worker, lease), ActorRefs.NoSender);
            }
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                owner.Tell(new WorkerFailed(error), ActorRefs.NoSender);
            }
        }
    }

    private ShardSolved Solve(IWorker worker, Lease lease)
    {
        long start = Stopwatch.GetTimestamp();
        using Activity? trace = Telemetry.Traces.StartActivity("shard", ActivityKind.Consumer, lease.TraceParent);
        trace?.SetTag("sfplus.first_case", lease.Cases.First);
        trace?.SetTag(Telemetry.CasesTag, lease.Cases.Count);

        ResultRows rows = worker.Solve(lease, stop.Token);
        stop.Token.ThrowIfCancellationRequested();
        return new ShardSolved(lease.Id, lease.Cases, Stopwatch.GetElapsedTime(start).TotalSeconds)
        {
            Payload = rows.Bytes,
        };
    }
}
