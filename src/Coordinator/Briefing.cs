using System.Runtime.InteropServices;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>Packs a plan into the messages that tell nodes what to solve. Nodes need no files of their own.</summary>
internal sealed class Briefing(RunPlan plan)
{
    /// <summary>Keeps a shard's messages, and the memory of those in flight, small.</summary>
    private const int MostShardBytes = 2 << 20;

    public int MostShardCases
    {
        get
        {
            // The cases of a series share one copy of its flows.
            int flowBytesPerCase = plan.Series is null ? 0 : SeriesBytes / plan.Layout.Points.Length;
            return Math.Max(Shards.LeastCases, MostShardBytes / (plan.Layout.Bytes + flowBytesPerCase));
        }
    }

    private int SeriesBytes => plan.Layout.Horizon.Cells * sizeof(double);

    public Assignment Assignment()
    {
        byte[] system = plan.Basin.SystemFile.Bytes;
        byte[] record = plan.Series is null ? plan.Basin.RecordFile.Bytes : [];
        byte[] files = [.. system, .. record];
        return new Assignment(plan.Study, system.Length) { Payload = files };
    }

    /// <summary>A lease with the series that its cases need, unless the node generates them.</summary>
    public Lease Lease(LeasedShard shard, string? traceParent)
    {
        var lease = new Lease(shard.Id, shard.Cases, SeriesNumbers: null, traceParent);
        if (plan.Series is not ISeriesStore series)
        {
            return lease;
        }

        long first = plan.Layout.SeriesOf(shard.Cases.First);
        long last = plan.Layout.SeriesOf(shard.Cases.End - 1);
        long[] numbers = new long[last - first + 1];
        byte[] flows = new byte[numbers.Length * SeriesBytes];
        for (int index = 0; index < numbers.Length; index++)
        {
            numbers[index] = series.Number(first + index);
            Span<byte> destination = flows.AsSpan(index * SeriesBytes, SeriesBytes);
            series.Read(first + index, MemoryMarshal.Cast<byte, double>(destination));
        }

        return lease with
        {
            SeriesNumbers = numbers,
            Payload = flows,
        };
    }
}
