namespace SfPlus;

internal static class Plural
{
    /// <summary>A count with its noun, as in "1 node" and "2 nodes".</summary>
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
