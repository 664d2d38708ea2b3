using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Results;

namespace SfPlus.Coordinator;

/// <summary>Takes results from the coordinator without blocking it, and on its own thread journals them and rolls them into parts.</summary>
internal sealed class ResultSink : IDisposable
{
    /// <summary>With more than this waiting for the disk, no more shards are leased.</summary>
    public const long MostQueuedBytes = 48 << 20;

    /// <summary>A journal of this size becomes a part: about 1.4 million cases, or 13,000 São Francisco trajectories.</summary>
    private const long PartBytes = 256 << 20;

    private readonly BlockingCollection<ResultRows> queue = [];
    private readonly PartStore parts;
    private readonly Journal journal;
    private readonly string journalPath;
    private long queuedBytes;

    public ResultSink(RunFolder folder, RowLayout layout, Action<string> log)
    {
        parts = new PartStore(folder, layout);
        Done = parts.Recover(log);
        journalPath = Path.Combine(folder.Scratch, "journal");
        journal = new Journal(journalPath, layout, Done, folder.Manifest.Cases);
    }

    /// <summary>The cases that the folder held on opening. From then on the set is the ledger's.</summary>
    public CaseSet Done { get; }

    public bool IsBehind => Interlocked.Read(ref queuedBytes) > MostQueuedBytes;

    /// <summary>Starts writing. The task ends after <see cref="Finish"/>, with all in parts, or faults when the disk does.</summary>
    public Task Start(string? traceParent) => Task.Factory.StartNew(() => Drain(traceParent), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Add(ResultRows rows)
    {
        Interlocked.Add(ref queuedBytes, rows.Bytes.Length);
        queue.Add(rows);
    }

    public void Finish() => queue.CompleteAdding();

    public void Dispose()
    {
        journal.Dispose();
        queue.Dispose();
        if (journal.Bytes == 0)
        {
            File.Delete(journalPath);
        }
    }

    private void Drain(string? traceParent)
    {
        var clock = Stopwatch.StartNew();
        (double synced, double rolled) = (0, 0);
        while (!queue.IsCompleted)
        {
            if (queue.TryTake(out ResultRows? rows, millisecondsTimeout: 500))
            {
                journal.Append(rows);
                Interlocked.Add(ref queuedBytes, -rows.Bytes.Length);
            }

            // Parts also close at doubling intervals, up to an hour: readers see results early, and a long run has few files.
            double now = clock.Elapsed.TotalSeconds;
            if (journal.Bytes >= PartBytes || now - rolled > Math.Clamp(rolled, 10, 3600))
            {
                journal.Sync();
                parts.Commit(journal, traceParent);
                rolled = now;
            }
            else if (now - synced > 1)
            {
                journal.Sync();
                synced = now;
            }
        }

        journal.Sync();
        parts.Commit(journal, traceParent);
    }
}
