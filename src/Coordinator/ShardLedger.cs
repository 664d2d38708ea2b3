using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>A shard that a node has been given, under the id of its lease.</summary>
internal sealed record LeasedShard(long Id, CaseRange Cases);

/// <summary>
/// Knows which cases are done, which are leased and to whom, and which wait. A case may be solved twice, but is
/// accepted once. Time is whatever count of seconds the caller passes.
/// </summary>
/// <param name="cases">The size of the study.</param>
/// <param name="done">The cases that are already stored. The ledger adds to them.</param>
/// <param name="fixedShardCases">The size of every shard, or null to let each node choose.</param>
/// <param name="mostShardCases">The size that no shard exceeds.</param>
internal sealed class ShardLedger<TNode>(long cases, CaseSet done, int? fixedShardCases, int mostShardCases)
    where TNode : notnull
{
    /// <summary>Cases that were in the hands of this many nodes when they died are recorded as failed.</summary>
    public const int MostDeaths = 5;

    /// <summary>
    /// From this many deaths on, a shard is cut smaller and solved alone, so that no other is suspected.
    /// </summary>
    private const int SuspectDeaths = 2;

    /// <summary>A suspect shard is cut into this many at each death, to close in on the case at fault.</summary>
    private const int SuspectPieces = 16;

    /// <summary>With nothing else to do, a node gets a copy of a shard that has been out for this long.</summary>
    private const double OverdueSeconds = 3;

    /// <summary>
    /// Shards shrink towards the end, to leave this many for each thread, so that all finish together.
    /// </summary>
    private const long RemainingShardsPerThread = 4;

    private readonly LinkedList<Shard> waiting = new(
        done.Gaps(new CaseRange(0, cases)).Select(gap => new Shard(gap, Deaths: 0))
    );
    private readonly Dictionary<long, OpenLease> leases = [];
    private long nextLeaseId;

    public bool IsComplete => done.Count == cases;

    public int InFlight => leases.Count;

    /// <summary>Leases a shard of about the size wanted, if there is one for this node.</summary>
    /// <param name="node">Who asks.</param>
    /// <param name="casesWanted">The size that suits its speed.</param>
    /// <param name="clusterThreads">The threads among which the last cases are spread.</param>
    /// <param name="now">The time.</param>
    public LeasedShard? Lease(TNode node, int casesWanted, int clusterThreads, double now)
    {
        DropWhatIsDone();
        Shard? next = waiting.First?.Value;
        Shard[] held = [.. leases.Values.Where(lease => lease.Node.Equals(node)).Select(lease => lease.Shard)];
        bool isIdle = held.Length == 0;
        if (held.Any(shard => shard.IsSuspect) || (next is { IsSuspect: true } && !isIdle))
        {
            return null;
        }

        if (next is not null)
        {
            return Grant(node, TakeWaiting(ShardSize(casesWanted, clusterThreads)), now);
        }

        Shard? overdue = isIdle ? MostOverdue(now) : null;
        return overdue is null ? null : Grant(node, overdue, now);
    }

    /// <summary>
    /// Ends a lease with its results. False if they are a late duplicate, or not what was leased, and must be dropped.
    /// </summary>
    public bool Complete(TNode node, long leaseId, CaseRange solved)
    {
        if (
            !leases.TryGetValue(leaseId, out OpenLease? lease)
            || !lease.Node.Equals(node)
            || lease.Shard.Cases != solved
        )
        {
            return false;
        }

        bool isNew = done.TryAdd(solved);
        Revoke(leaseId);
        return isNew;
    }

    /// <summary>Takes back the node's leases, but for those that it still holds.</summary>
    public void Reclaim(TNode node, long[] stillHeld)
    {
        foreach (long leaseId in LeasesOf(node).Where(leaseId => !stillHeld.Contains(leaseId)))
        {
            Revoke(leaseId);
        }
    }

    /// <summary>
    /// Takes back a dead node's leases. Returns the cases that have now been with too many dead nodes, and counts them
    /// as done.
    /// </summary>
    public List<CaseRange> ReclaimFromDead(TNode node)
    {
        List<CaseRange> abandoned = [];
        foreach (long leaseId in LeasesOf(node))
        {
            foreach (Shard unsolved in Close(leaseId))
            {
                Shard shard = unsolved with { Deaths = unsolved.Deaths + 1 };
                if (shard.Deaths >= MostDeaths)
                {
                    done.TryAdd(shard.Cases);
                    abandoned.Add(shard.Cases);
                }
                else
                {
                    Requeue(shard, pieces: shard.IsSuspect ? SuspectPieces : 1);
                }
            }
        }

        return abandoned;
    }

    private long[] LeasesOf(TNode node) =>
        [.. leases.Where(lease => lease.Value.Node.Equals(node)).Select(lease => lease.Key)];

    private long ShardSize(int casesWanted, int clusterThreads)
    {
        long fairShare = (cases - done.Count) / (RemainingShardsPerThread * clusterThreads);
        long size = fixedShardCases ?? Math.Clamp(casesWanted, 1, Math.Max(Shards.LeastCases, fairShare));
        return Math.Min(size, mostShardCases);
    }

    /// <summary>Cuts a shard off the front of the queue.</summary>
    private Shard TakeWaiting(long mostCases)
    {
        Shard first = waiting.First!.Value;
        waiting.RemoveFirst();
        if (first.Cases.Count <= mostCases)
        {
            return first;
        }

        var taken = new CaseRange(first.Cases.First, mostCases);
        waiting.AddFirst(first with { Cases = CaseRange.Between(taken.End, first.Cases.End) });
        return first with { Cases = taken };
    }

    /// <summary>Of the unsolved shards whose every copy is overdue, the one that has been out the longest.</summary>
    private Shard? MostOverdue(double now) =>
        leases
            .Values.GroupBy(lease => lease.Shard.Cases)
            .Where(copies => copies.All(lease => now - lease.Since > OverdueSeconds) && !done.ContainsAll(copies.Key))
            .Select(copies => copies.First())
            .MinBy(lease => lease.Since)
            ?.Shard;

    private LeasedShard Grant(TNode node, Shard shard, double now)
    {
        long leaseId = nextLeaseId;
        nextLeaseId++;
        leases.Add(leaseId, new OpenLease(node, shard, now));
        return new LeasedShard(leaseId, shard.Cases);
    }

    /// <summary>Ends a lease through no fault of its shard, and queues what is left to solve.</summary>
    private void Revoke(long leaseId)
    {
        foreach (Shard unsolved in Close(leaseId))
        {
            Requeue(unsolved, pieces: 1);
        }
    }

    /// <summary>
    /// Forgets a lease. Returns the parts of its shard that are neither done nor in another node's hands.
    /// </summary>
    private Shard[] Close(long leaseId)
    {
        Shard shard = leases[leaseId].Shard;
        leases.Remove(leaseId);
        bool hasCopy = leases.Values.Any(other => other.Shard.Cases == shard.Cases);
        return hasCopy ? [] : [.. done.Gaps(shard.Cases).Select(gap => shard with { Cases = gap })];
    }

    /// <summary>
    /// Puts a shard at the front of the queue. Its pieces go in last first, so that they come out in order.
    /// </summary>
    private void Requeue(Shard shard, int pieces)
    {
        long pieceCases = (shard.Cases.Count + pieces - 1) / pieces;
        for (long end = shard.Cases.End; end > shard.Cases.First; end -= pieceCases)
        {
            long first = Math.Max(shard.Cases.First, end - pieceCases);
            waiting.AddFirst(shard with { Cases = CaseRange.Between(first, end) });
        }
    }

    private void DropWhatIsDone()
    {
        while (waiting.First is not null && done.ContainsAll(waiting.First.Value.Cases))
        {
            waiting.RemoveFirst();
        }
    }

    /// <summary>Cases, with the number of nodes that died while they held them.</summary>
    private sealed record Shard(CaseRange Cases, int Deaths)
    {
        public bool IsSuspect => Deaths >= SuspectDeaths;
    }

    private sealed record OpenLease(TNode Node, Shard Shard, double Since);
}
