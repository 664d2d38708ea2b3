using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The words that go with any figure that leaves out the series with no schedule.</summary>
internal static class Survivors
{
    public static bool HasDropped(this CaseCounts counts) => counts.Optimal < counts.Done;

    /// <summary>As in "2 of 200".</summary>
    public static string OutOfAll(this CaseCounts counts) => $"{counts.Optimal:N0} of {counts.Done:N0}";

    /// <summary>For a table's row; null if every series has a schedule.</summary>
    public static string? Caveat(this CaseCounts counts) =>
        counts.HasDropped() ? $"{counts.OutOfAll()} have a schedule" : null;

    /// <summary>To end a sentence about means; empty if every series has a schedule.</summary>
    public static string AmongSurvivors(this CaseCounts counts) => Among(counts.Optimal, counts.Done, "a schedule");

    /// <summary>The same for series that must have more than that.</summary>
    public static string Among(long kept, long all, string whatTheyHave) =>
        kept < all ? $", among the {kept:N0} of {all:N0} series that have {whatTheyHave}" : "";
}
