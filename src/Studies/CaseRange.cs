using System.Text.Json.Serialization;

namespace SfPlus.Studies;

/// <summary>Consecutive cases.</summary>
internal readonly record struct CaseRange(long First, long Count)
{
    /// <summary>The case after the last.</summary>
    [JsonIgnore]
    public long End => First + Count;

    public static CaseRange Between(long first, long end) => new(first, end - first);
}
