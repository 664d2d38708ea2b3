using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// Takes results from the coordinator without blocking it, and journals them on its own thread. There are two journals:
/// the open one takes new results while the closed one is being turned into a part.
/// </summary>
internal sealed class ResultSink : IDisposable
{
    /// <summary>With more than this waiting for the disk, no more shards are leased.</summary>
    private const long MostQueuedBytes = 48 << 20;

    /// <summary>A journal of this size becomes a part: over a million cases without their trajectories.</summary>
    private const long PartBytes = 256 << 20;

    // Parts also close at intervals that double between these two: results show early, and a long run has few files.
    private const double LeastPartSeconds = 10;
    private const double MostPartSeconds = 3600;

    /// <summary>How often the journal is forced to disk, and so how much a power cut can lose.</summary>
    private const double SyncSeconds = 1;

    /// <summary>How long the thread waits for results before it looks at the clock.</summary>
    private static readonly TimeSpan IdleWait = TimeSpan.FromMilliseconds(500);

    private readonly BlockingCollection<ResultRows> queue = [];
    private readonly PartStore parts;
    private Journal open;
    private Journal closed;
    private long queuedBytes;

    public ResultSink(RunFolder folder, RowLayout layout, Action<string> log)
    {
        parts = new PartStore(folder, layout);
        Done = parts.Recover(log);
        open = new Journal(Path.Combine(folder.Scratch, "journal-0"), layout, Done);
        closed = new Journal(Path.Combine(folder.Scratch, "journal-1"), layout, Done);
    }

    /// <summary>The cases that the folder held on opening. From then on the set is the ledger's.</summary>
    public CaseSet Done { get; }

    public bool IsBehind => Interlocked.Read(ref queuedBytes) > MostQueuedBytes;

    /// <summary>
    /// Starts writing. The task ends after <see cref="Finish"/>, with all in parts, or when the disk fails.
    /// </summary>
    public Task Start(string? traceParent) => OnOwnThread(() => Drain(traceParent));

    /// <summary>Takes the rows over. Their memory is reused once they are written.</summary>
    public void Add(ResultRows rows)
    {
        Interlocked.Add(ref queuedBytes, rows.Bytes.Length);
        queue.Add(rows);
    }

    public void Finish() => queue.CompleteAdding();

    public void Dispose()
    {
        open.Dispose();
        closed.Dispose();
        queue.Dispose();
    }

    private static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Drain(string? traceParent)
    {
        Task StartCommit(Journal journal) => OnOwnThread(() => parts.Commit(journal, traceParent));

        var clock = Stopwatch.StartNew();
        double syncedAt = 0;
        double openedAt = 0;

        // An earlier attempt may have left results in the closed journal.
        Task committing = StartCommit(closed);
        try
        {
            while (!queue.IsCompleted && !committing.IsFaulted)
            {
                JournalNextRows();

                double now = clock.Elapsed.TotalSeconds;
                double partSeconds = Math.Clamp(openedAt, LeastPartSeconds, MostPartSeconds);
                if (open.Bytes >= PartBytes || now - openedAt > partSeconds)
                {
                    committing.GetAwaiter().GetResult();
                    (open, closed) = (closed, open);
                    openedAt = now;
                    committing = StartCommit(closed);
                }
                else if (now - syncedAt > SyncSeconds)
                {
                    open.Sync();
                    syncedAt = now;
                }
            }
        }
        finally
        {
            committing.GetAwaiter().GetResult();
        }

        parts.Commit(open, traceParent);
    }

    private void JournalNextRows()
    {
        if (queue.TryTake(out ResultRows? rows, IdleWait))
        {
            open.Append(rows);
            Interlocked.Add(ref queuedBytes, -rows.Bytes.Length);
            MessageAssembler.Recycle(rows.Bytes);
        }
    }
}
