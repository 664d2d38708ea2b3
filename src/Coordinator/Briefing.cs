using System.Runtime.InteropServices;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>Packs a plan into the messages that tell nodes what to solve. Nodes need no files of their own.</summary>
internal sealed class Briefing
{
    // The series that travel with a lease are kept to the first, or to the second if that leaves threads idle.
    private const int UsualFlowBytes = 4 << 20;
    private const int MostFlowBytes = 32 << 20;

    private readonly RunPlan plan;
    private readonly long mostPieceBytes;

    public Briefing(RunPlan plan, PartStore parts, CoordinatorSettings settings)
    {
        this.plan = plan;
        mostPieceBytes = Shards.MostPieceBytes(settings.IsDirect);

        byte[] system = plan.Basin.SystemFile.Bytes;
        InflowRecord? record = plan.Series is null ? plan.Basin.Record : null;
        byte[] rule = plan.RuleFile?.Bytes ?? [];
        byte[] payload = [.. system, .. rule, .. MemoryMarshal.AsBytes<double>(record?.Flows)];
        SharedStore? store = settings.IsDirect ? new SharedStore(parts.Store.Address, parts.Log.Claim) : null;
        Assignment = new Assignment(plan.Study, system.Length, parts.Log.Epoch, store, settings.ShardCases)
        {
            RecordStart = record?.First.Ordinal,
            RuleBytes = rule.Length,
            Payload = payload,
        };
    }

    public Assignment Assignment { get; }

    private int SeriesBytes => plan.Layout.Horizon.Cells * sizeof(double);

    /// <summary>The cases that a node solves in so many seconds, unless they would take too many bytes.</summary>
    /// <param name="threads">Each gets at least a shard, if the series allow.</param>
    /// <param name="casesPerSecond">The node's speed.</param>
    /// <param name="seconds">The length of a lease.</param>
    /// <param name="done">The number of cases that are done, which is about the number of the next.</param>
    public long LeaseCases(int threads, double casesPerSecond, double seconds, long done)
    {
        long cases = (long)Math.Min(casesPerSecond * seconds, mostPieceBytes / plan.Layout.Of(done).Bytes);
        long least = (long)threads * Shards.LeastCases;
        if (plan.Series is not null)
        {
            cases = Math.Min(cases, CasesOfSeriesIn(UsualFlowBytes));
            least = Math.Min(least, CasesOfSeriesIn(MostFlowBytes));
        }

        // Only whole groups of lanes keep every thread busy to the end of the lease.
        return Math.Max(cases - cases % least, least);
    }

    /// <summary>A lease with the series that its cases need, unless the node generates them.</summary>
    public Lease Lease(OpenLease open, string? traceParent)
    {
        CaseRange[] cases = open.Loan.Block.Cases;
        var lease = new Lease(open.Id, cases, open.Loan.Kind, SeriesNumbers: null, traceParent);
        if (plan.Series is not ISeriesStore series)
        {
            return lease;
        }

        long[] indexes = [.. cases.SelectMany(plan.Layout.SeriesIn)];
        byte[] flows = new byte[indexes.Length * SeriesBytes];
        foreach ((int place, long index) in indexes.Index())
        {
            series.Read(index, MemoryMarshal.Cast<byte, double>(flows.AsSpan(place * SeriesBytes, SeriesBytes)));
        }

        return lease with
        {
            SeriesNumbers = Array.ConvertAll(indexes, series.Number),
            Payload = flows,
        };
    }

    /// <summary>The cases of a series share one copy of its flows.</summary>
    private long CasesOfSeriesIn(int bytes) => Math.Max(1, bytes / SeriesBytes) * (long)plan.Layout.Points.Length;
}
