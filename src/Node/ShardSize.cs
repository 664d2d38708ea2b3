using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Fits the size of the shards that a node asks for to its speed.</summary>
internal static class ShardSize
{
    /// <summary>A shard takes a third of a second, so that little is lost with a node.</summary>
    private const double ShardsPerSecond = 3;

    /// <summary>
    /// Lanes stand idle while a shard's last cases finish. In a shard of this size that costs little.
    /// </summary>
    private const double EfficientCases = 128;

    /// <summary>How long a shard of slow cases may take, to come near the efficient size.</summary>
    private const double MostSeconds = 2;

    private const int MostCases = 1 << 16;

    /// <summary>Keeps the rate finite when a shard was too quick for the clock.</summary>
    private const double LeastSeconds = 1e-6;

    /// <summary>The size to ask for, after a thread took so long over so many cases.</summary>
    public static int After(long cases, double seconds)
    {
        double casesPerSecond = cases / Math.Max(seconds, LeastSeconds);
        double quick = casesPerSecond / ShardsPerSecond;
        double efficient = Math.Min(EfficientCases, MostSeconds * casesPerSecond);
        return (int)Math.Clamp(Math.Max(quick, efficient), Shards.LeastCases, MostCases);
    }
}
