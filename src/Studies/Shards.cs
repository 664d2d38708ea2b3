namespace SfPlus.Studies;

/// <summary>A shard is a range of cases that one thread solves at a stretch.</summary>
internal static class Shards
{
    /// <summary>Unless the user says otherwise, a shard at least fills the lanes of the widest vector.</summary>
    public const int LeastCases = 8;
}
