namespace SfPlus.Studies;

/// <summary>Consecutive cases.</summary>
internal readonly record struct CaseRange(long First, long Count)
{
    [System.Text.Json.Serialization.JsonIgnore]
    public long End => First + Count;
}
