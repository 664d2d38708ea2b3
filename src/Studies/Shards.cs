namespace SfPlus.Studies;

/// <summary>A shard is a range of cases that one thread solves at a stretch.</summary>
internal static class Shards
{
    /// <summary>Unless the user says otherwise, a shard fills whole groups of the widest vector's lanes.</summary>
    public const int LeastCases = 16;

    /// <summary>
    /// A node ends a piece at this size. One that is not written straight to the run's folder waits in its memory.
    /// </summary>
    public static long MostPieceBytes(bool isDirect) => isDirect ? 256 << 20 : 32 << 20;
}
