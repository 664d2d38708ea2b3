using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Solves one lease after another on one thread.</summary>
internal delegate ResultRows Worker(Lease lease, CancellationToken cancellation);

/// <summary>The threads that solve. They are dedicated, because solving inside actors starves the cluster's heartbeats.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly BlockingCollection<Lease> leases = [];
    private readonly CancellationTokenSource stop = new();

    /// <summary>Starts the threads. Each reports a <see cref="Result"/> per lease, or the exception that ended it.</summary>
    public WorkerPool(int threads, Func<Worker> newWorker, Action<object> report)
    {
        for (int number = 0; number < threads; number++)
        {
            new Thread(() => Work(newWorker, report)) { IsBackground = true, Name = $"solver {number}" }.Start();
        }
    }

    public void Add(Lease lease) => leases.Add(lease);

    /// <summary>Tells the threads to stop, and does not wait: they may still be using the queue and the token.</summary>
    public void Dispose() => stop.Cancel();

    private void Work(Func<Worker> newWorker, Action<object> report)
    {
        try
        {
            Worker solve = newWorker();
            foreach (Lease lease in leases.GetConsumingEnumerable(stop.Token))
            {
                long start = Stopwatch.GetTimestamp();
                ResultRows rows;
                using (
                    Activity? trace = Telemetry.Traces.StartActivity("shard", ActivityKind.Consumer, lease.TraceParent)
                )
                {
                    trace?.SetTag("sfplus.first_case", lease.Cases.First).SetTag("sfplus.cases", lease.Cases.Count);
                    rows = solve(lease, stop.Token);
                }

                stop.Token.ThrowIfCancellationRequested();
                report(
                    new Result(lease.Id, lease.Cases, Stopwatch.GetElapsedTime(start).TotalSeconds)
                    {
                        Payload = rows.Bytes,
                    }
                );
            }
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                report(error);
            }
        }
    }
}
