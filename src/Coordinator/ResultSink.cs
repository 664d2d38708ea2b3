using System.Collections.Concurrent;
using System.Diagnostics;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// Takes results from the coordinator without blocking it, and journals them on its own thread. There are two journals:
/// one takes new results while the other is being turned into a part.
/// </summary>
internal sealed class ResultSink : IDisposable
{
    /// <summary>With more than this waiting for the disk, no more shards are leased.</summary>
    public const long MostQueuedBytes = 48 << 20;

    /// <summary>A journal of this size becomes a part: about 1.4 million cases, or 13,000 São Francisco trajectories.</summary>
    private const long PartBytes = 256 << 20;

    private readonly BlockingCollection<ResultRows> queue = [];
    private readonly PartStore parts;
    private readonly Journal[] journals;
    private long queuedBytes;

    public ResultSink(RunFolder folder, RowLayout layout, Action<string> log)
    {
        parts = new PartStore(folder, layout);
        Done = parts.Recover(log);
        journals =
        [
            .. Enumerable
                .Range(0, 2)
                .Select(number => new Journal(
                    Path.Combine(folder.Scratch, $"journal-{number}"),
                    layout,
                    Done,
                    folder.Manifest.Cases
                )),
        ];
    }

    /// <summary>The cases that the folder held on opening. From then on the set is the ledger's.</summary>
    public CaseSet Done { get; }

    public bool IsBehind => Interlocked.Read(ref queuedBytes) > MostQueuedBytes;

    /// <summary>Starts writing. The task ends after <see cref="Finish"/>, with all in parts, or faults when the disk does.</summary>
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
        Array.ForEach(journals, journal => journal.Dispose());
        queue.Dispose();
    }

    private static Task OnOwnThread(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Drain(string? traceParent)
    {
        var clock = Stopwatch.StartNew();
        (Journal open, Journal closed, double synced, double rolled) = (journals[0], journals[1], 0, 0);
        Task Commit(Journal journal) => OnOwnThread(() => parts.Commit(journal, traceParent));
        Task committing = Commit(closed);
        try
        {
            while (!queue.IsCompleted && !committing.IsFaulted)
            {
                if (queue.TryTake(out ResultRows? rows, millisecondsTimeout: 500))
                {
                    open.Append(rows);
                    Interlocked.Add(ref queuedBytes, -rows.Bytes.Length);
                    Wire.Recycle(rows.Bytes);
                }

                // Parts also close at doubling intervals, up to an hour: readers see results early, and a long run has few files.
                double now = clock.Elapsed.TotalSeconds;
                if (open.Bytes >= PartBytes || now - rolled > Math.Clamp(rolled, 10, 3600))
                {
                    committing.GetAwaiter().GetResult();
                    (open, closed, rolled) = (closed, open, now);
                    committing = Commit(closed);
                }
                else if (now - synced > 1)
                {
                    open.Sync();
                    synced = now;
                }
            }
        }
        finally
        {
            committing.GetAwaiter().GetResult();
        }

        parts.Commit(open, traceParent);
    }
}
