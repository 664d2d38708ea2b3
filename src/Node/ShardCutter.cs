using System.Runtime.InteropServices;
using SfPlus.Clustering;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>The cases of a lease that one thread solves at a stretch.</summary>
/// <param name="Lease">Whose they are.</param>
/// <param name="Cases">Which they are.</param>
/// <param name="Given">Their series, or null if those are synthetic.</param>
/// <param name="EndsLease">Whether they are its last.</param>
internal sealed record Shard(Lease Lease, CaseRange Cases, ISeriesSource? Given, bool EndsLease);

/// <summary>Cuts leases into shards, whose size it fits to the speed of the node's threads.</summary>
/// <param name="layout">The study.</param>
/// <param name="threads">The number that share each lease.</param>
/// <param name="fixedCases">The size of the shards, if the user gave one.</param>
internal sealed class ShardCutter(RowLayout layout, int threads, int? fixedCases)
{
    /// <summary>A shard takes a third of a second, so that little is lost when a node has to stop.</summary>
    private const double ShardsPerSecond = 3;

    /// <summary>
    /// Lanes stand idle while a shard's last cases finish. In a shard of this size that costs little.
    /// </summary>
    private const double EfficientCases = 128;

    /// <summary>Keeps the rows that wait to be encoded small.</summary>
    private const int MostBytes = 2 << 20;

    /// <summary>Keeps the rate finite when a shard was too quick for the clock.</summary>
    private const double LeastSeconds = 1e-6;

    /// <summary>The rate is that of about the last second of each thread, so one hard case does not upset it.</summary>
    private const double MemorySeconds = 1;

    private double recentCases;
    private double recentSeconds = LeastSeconds;

    /// <summary>Of all the threads together. It is 0 until a shard has been measured.</summary>
    public double CasesPerSecond => threads * recentCases / recentSeconds;

    /// <summary>Takes note that a thread took so long over so many cases.</summary>
    public void Measure(long cases, double seconds)
    {
        // The first shards are small and pay for compiling the code, so a far larger one outweighs them all.
        double fading = cases > 2 * recentCases ? 0 : Math.Exp(-seconds / (MemorySeconds * threads));
        recentCases = recentCases * fading + cases;
        recentSeconds = recentSeconds * fading + Math.Max(seconds, LeastSeconds);
    }

    /// <summary>Each shard is cut only when it is asked for, and so by the latest measure.</summary>
    public IEnumerable<Shard> Cut(Lease lease)
    {
        long share = (CaseRange.Total(lease.Cases) + threads - 1) / threads;
        int seriesBefore = 0;
        foreach ((int place, CaseRange range) in lease.Cases.Index())
        {
            int series = layout.SeriesIn(range).Count();
            GivenSeries? given = Unpack(lease, range, seriesBefore, series);
            seriesBefore += series;

            long first = range.First;
            while (first < range.End)
            {
                long end = Math.Min(first + SizeAt(first, share), range.End);
                yield return new Shard(
                    lease,
                    CaseRange.Between(first, end),
                    given,
                    EndsLease: end == range.End && place == lease.Cases.Length - 1
                );
                first = end;
            }
        }
    }

    private static long InWholeGroups(long cases) =>
        Math.Max(1, (cases + Shards.LeastCases - 1) / Shards.LeastCases) * Shards.LeastCases;

    private long SizeAt(long first, long shareOfLease)
    {
        double quick = CasesPerSecond / threads / ShardsPerSecond;
        long fitting = InWholeGroups((long)Math.Max(quick, EfficientCases));

        // Every thread gets a share of each lease, or some would stand idle.
        long wanted = Math.Min(fixedCases ?? fitting, Math.Max(Shards.LeastCases, shareOfLease));
        long size = Math.Min(wanted, InWholeGroups(MostBytes / layout.Of(first).Bytes));

        // The rows of a shard are all alike, so none runs past the last case that has trajectories.
        long tracked = layout.Study.CasesWithTrajectories;
        return first < tracked ? Math.Min(size, tracked - first) : size;
    }

    private GivenSeries? Unpack(Lease lease, CaseRange range, int seriesBefore, int series)
    {
        if (lease.SeriesNumbers is not long[] numbers)
        {
            return null;
        }

        int cells = layout.Horizon.Cells;
        ReadOnlySpan<double> flowsM3s = MemoryMarshal.Cast<byte, double>(lease.Payload.Span);
        return new GivenSeries(
            layout.SeriesOf(range.First),
            numbers[seriesBefore..(seriesBefore + series)],
            flowsM3s.Slice(seriesBefore * cells, series * cells).ToArray()
        );
    }
}
