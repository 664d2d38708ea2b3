using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>
/// A node's work. One thread hands shards to the workers, and writes their rows in order; the workers encode them.
/// </summary>
internal sealed class Pipeline : IPipeline
{
    /// <summary>Enough that the workers need not wait for one slow shard, or for a write.</summary>
    private const int ShardsPerThread = 3;

    private readonly Assignment assignment;
    private readonly NodeSettings settings;
    private readonly Action<object> report;
    private readonly PieceLimit limit;
    private readonly ConcurrentQueue<Lease> leases = [];
    private readonly Queue<(Shard Shard, Task<SolvedShard?> Solved)> underWay = [];
    private readonly SemaphoreSlim news = new(initialCount: 0);
    private readonly CancellationTokenSource stopSolving = new();
    private readonly CancellationTokenSource stop = new();

    private IEnumerator<Shard> uncut = Enumerable.Empty<Shard>().GetEnumerator();
    private OpenDelivery? open;
    private volatile bool expectsNoMore;

    /// <param name="assignment">The study.</param>
    /// <param name="settings">The node.</param>
    /// <param name="memory">Where the pieces go, unless the assignment names a shared store.</param>
    /// <param name="report">Takes the news, on any thread.</param>
    public Pipeline(Assignment assignment, NodeSettings settings, MemoryStore memory, Action<object> report)
    {
        this.assignment = assignment;
        this.settings = settings;
        this.report = report;
        limit = new PieceLimit(isDirect: assignment.Store is not null);

        // Fitting the model takes a moment, and the node's actor must go on answering.
        _ = OwnThread.Run(() => Guarded(() => Run(memory)));
    }

    public void Add(Lease lease)
    {
        expectsNoMore = false;
        leases.Enqueue(lease);
        news.Release();
    }

    public void Heed(double pieceSeconds, bool isOutOfWork)
    {
        limit.AskedSeconds = pieceSeconds;
        expectsNoMore |= isOutOfWork;
        news.Release();
    }

    public void WrapUp()
    {
        stopSolving.Cancel();
        news.Release();
    }

    /// <summary>The tokens are not disposed, because the threads may still be using them.</summary>
    public void Dispose()
    {
        stop.Cancel();
        stopSolving.Cancel();
    }

    private static IStore OpenShared(SharedStore shared)
    {
        IStore store = Stores.Open(shared.Address);
        if (!shared.Claim.IsIntact(store))
        {
            store.Dispose();
            throw new FailureException(
                $"{shared.Address} is not the same folder on this node as on the coordinator. "
                    + "Mount it at the same path on every machine, or start the coordinator without --direct."
            );
        }

        return store;
    }

    private NodeFailed Explain(Exception error) =>
        error is IOException or UnauthorizedAccessException && assignment.Store is SharedStore shared
            ? new NodeFailed(Stores.DescribeWriteFault(shared.Address, error), IsOfStore: true)
            : new NodeFailed(error.Message, IsOfStore: false);

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                report(Explain(error));
            }
        }
    }

    private void Run(MemoryStore memory)
    {
        using IStore? shared = assignment.Store is null ? null : OpenShared(assignment.Store);
        Workload workload = settings.Workload ?? Workload.From(assignment);
        using var pool = new WorkerPool(settings.Threads, workload.Layout, () => settings.NewWorker(workload));
        var cutter = new ShardCutter(workload.Layout, settings.Threads, assignment.ShardCases);
        var encoding = new GroupEncoding(pool.Encode, MostPending: settings.Threads + 1);
        PieceWriter NewWriter(Lease first) =>
            new(shared ?? memory, Piece.NameFor(assignment.Epoch, first.Id), workload.Layout, encoding);

        try
        {
            while (true)
            {
                HandOutShards(cutter, pool);
                if (underWay.TryPeek(out (Shard Shard, Task<SolvedShard?> Solved) next) && next.Solved.IsCompleted)
                {
                    underWay.Dequeue();
                    Collect(next.Shard, next.Solved.GetAwaiter().GetResult(), cutter, NewWriter);
                    continue;
                }

                if (underWay.Count == 0 && leases.IsEmpty && (expectsNoMore || stopSolving.IsCancellationRequested))
                {
                    EndPiece();
                }

                news.Wait(stop.Token);
            }
        }
        finally
        {
            open?.Dispose();
        }
    }

    private void HandOutShards(ShardCutter cutter, WorkerPool pool)
    {
        while (underWay.Count < ShardsPerThread * settings.Threads && NextShard(cutter) is Shard shard)
        {
            Task<SolvedShard?> solved = pool.Solve(worker => Solve(worker, shard));
            solved.ContinueWith(
                _ => news.Release(),
                CancellationToken.None,
                TaskContinuationOptions.ExecuteSynchronously,
                TaskScheduler.Default
            );
            underWay.Enqueue((shard, solved));
        }
    }

    private Shard? NextShard(ShardCutter cutter)
    {
        while (!uncut.MoveNext())
        {
            if (!leases.TryDequeue(out Lease? lease))
            {
                return null;
            }

            uncut = cutter.Cut(lease).GetEnumerator();
        }

        return uncut.Current;
    }

    /// <summary>Null if the node stopped solving before the shard's end.</summary>
    private SolvedShard? Solve(IWorker worker, Shard shard)
    {
        if (stopSolving.IsCancellationRequested)
        {
            return null;
        }

        long start = Stopwatch.GetTimestamp();
        using Activity? trace = Telemetry.Traces.StartActivity("shard", ActivityKind.Consumer, shard.Lease.TraceParent);
        trace?.SetTag("sfplus.first_case", shard.Cases.First);
        trace?.SetTag(Telemetry.CasesTag, shard.Cases.Count);

        ResultRows rows = worker.Solve(shard.Cases, shard.Given, stopSolving.Token);
        return stopSolving.IsCancellationRequested
            ? null
            : new SolvedShard(rows, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    private void Collect(Shard shard, SolvedShard? solved, ShardCutter cutter, Func<Lease, PieceWriter> newWriter)
    {
        Lease lease = shard.Lease;
        if (open?.Kind != lease.Kind)
        {
            EndPiece();
        }

        open ??= new OpenDelivery(newWriter(lease), lease.Kind);
        if (solved is not null)
        {
            cutter.Measure(shard.Cases.Count, solved.Seconds);
            open.Add(solved);
        }

        if (!shard.EndsLease)
        {
            return;
        }

        open.EndLease(lease.Id);
        report(new LeaseSolved(cutter.CasesPerSecond));
        if (lease.Kind != LeaseKind.Ordinary || limit.IsReached(open.Seconds, open.Bytes))
        {
            EndPiece();
        }
    }

    /// <summary>A thread of its own syncs the piece and reads it back, while the next one begins.</summary>
    private void EndPiece()
    {
        if (open is not OpenDelivery ended)
        {
            return;
        }

        open = null;
        limit.BeginNext();
        report(new PieceEnded());
        _ = OwnThread.Run(() =>
            Guarded(() =>
            {
                using (ended)
                {
                    report(ended.Complete());
                }
            })
        );
    }
}
