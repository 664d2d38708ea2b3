using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>
/// Knows which cases are done, which are leased and to whom, and which wait. A case may be solved twice, but is accepted
/// once. Time is whatever count of seconds the caller passes.
/// </summary>
internal sealed class ShardLedger<TNode>(long cases, CaseSet done, int? fixedShardCases, int mostShardCases)
    where TNode : notnull
{
    /// <summary>Cases that were in the hands of this many nodes when they died are recorded as failed.</summary>
    public const int MostDeaths = 5;

    /// <summary>From this many deaths on, a shard is cut smaller and is solved alone, so that no other shares the blame.</summary>
    private const int SuspectDeaths = 2;

    /// <summary>With nothing else to do, a node gets a copy of a shard that has been out for this long.</summary>
    private const double OverdueSeconds = 3;

    private readonly LinkedList<(CaseRange Cases, int Deaths)> waiting = new(
        done.Gaps(new CaseRange(0, cases)).Select(gap => (gap, 0))
    );
    private readonly Dictionary<long, Loan> loans = [];
    private long nextId;

    public bool IsComplete => done.Count == cases;

    public int InFlight => loans.Count;

    /// <summary>Leases a shard of about the size wanted, if there is one for this node.</summary>
    /// <param name="node">Who asks.</param>
    /// <param name="casesWanted">The size that suits its speed.</param>
    /// <param name="threads">The threads of the whole cluster, among which the last cases are spread.</param>
    /// <param name="now">The time.</param>
    public (long Id, CaseRange Cases)? Lease(TNode node, int casesWanted, int threads, double now)
    {
        Loan[] own = [.. loans.Values.Where(loan => loan.Node.Equals(node))];
        DropWhatIsDone();
        if (
            own.Any(loan => loan.Deaths >= SuspectDeaths)
            || (own.Length > 0 && waiting.First?.Value.Deaths >= SuspectDeaths)
        )
        {
            return null;
        }

        if (waiting.First?.Value is not (CaseRange next, int deaths))
        {
            Loan? overdue =
                own.Length > 0
                    ? null
                    : loans
                        .Values.GroupBy(loan => loan.Cases)
                        .Where(copies =>
                            copies.All(loan => now - loan.Since > OverdueSeconds) && done.Gaps(copies.Key).Count > 0
                        )
                        .Select(copies => copies.First())
                        .MinBy(loan => loan.Since);
            return overdue is null ? null : Lend(overdue with { Node = node, Since = now });
        }

        long fairShare = Math.Max(8, (cases - done.Count) / (4L * threads));
        long count = Math.Min(
            Math.Min(next.Count, mostShardCases),
            fixedShardCases ?? Math.Clamp(casesWanted, 1, fairShare)
        );
        waiting.RemoveFirst();
        if (count < next.Count)
        {
            waiting.AddFirst((new CaseRange(next.First + count, next.Count - count), deaths));
        }

        return Lend(new Loan(node, new CaseRange(next.First, count), deaths, now));
    }

    /// <summary>Ends a lease with its results. False if they are a late duplicate, or not what was leased, and must be dropped.</summary>
    public bool Return(TNode node, long id, CaseRange solved)
    {
        if (!loans.TryGetValue(id, out Loan? loan) || !loan.Node.Equals(node) || loan.Cases != solved)
        {
            return false;
        }

        bool isNew = done.TryAdd(solved);
        Recall(id, died: false);
        return isNew;
    }

    /// <summary>Takes back the node's leases, but for those that it still holds.</summary>
    public void Reclaim(TNode node, long[] held) => Array.ForEach(LeasesOf(node, held), id => Recall(id, died: false));

    /// <summary>Takes back a dead node's leases. Returns the cases that have now killed too many, and counts them as done.</summary>
    public List<CaseRange> Bury(TNode node) => [.. LeasesOf(node, []).SelectMany(id => Recall(id, died: true))];

    private long[] LeasesOf(TNode node, long[] except) =>
        [.. loans.Where(loan => loan.Value.Node.Equals(node) && !except.Contains(loan.Key)).Select(loan => loan.Key)];

    private (long, CaseRange) Lend(Loan loan)
    {
        loans.Add(nextId, loan);
        return (nextId++, loan.Cases);
    }

    private List<CaseRange> Recall(long id, bool died)
    {
        loans.Remove(id, out Loan? loan);
        int deaths = loan!.Deaths + (died ? 1 : 0);
        List<CaseRange> open = loans.Values.Any(copy => copy.Cases == loan.Cases) ? [] : done.Gaps(loan.Cases);
        if (deaths >= MostDeaths)
        {
            return [.. open.Where(done.TryAdd)];
        }

        foreach (CaseRange gap in open)
        {
            long piece = died && deaths >= SuspectDeaths ? (gap.Count + 15) / 16 : gap.Count;
            for (long end = gap.End; end > gap.First; end -= piece)
            {
                long first = Math.Max(gap.First, end - piece);
                waiting.AddFirst((new CaseRange(first, end - first), deaths));
            }
        }

        return [];
    }

    private void DropWhatIsDone()
    {
        while (waiting.First?.Value is (CaseRange first, _) && done.Gaps(first).Count == 0)
        {
            waiting.RemoveFirst();
        }
    }

    private sealed record Loan(TNode Node, CaseRange Cases, int Deaths, double Since);
}
