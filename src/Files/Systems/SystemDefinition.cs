namespace SfPlus.Files;

/// <summary>All that a system file says: the system, and how to find and read its record.</summary>
internal sealed record SystemDefinition(ReservoirSystem System, RecordFormat Record)
{
    /// <summary>How the values of its published tables were read.</summary>
    public TableSource[] TableSources { get; init; } = [];

    /// <summary>
    /// If the file takes values from published tables, its text with those values in place of their files' names.
    /// </summary>
    public string? SelfContainedToml { get; init; }

    /// <summary>This definition with the caller's decimal mark, if there is one, in place of the file's.</summary>
    public SystemDefinition WithDecimalMark(char? mark) =>
        mark is null ? this : this with { Record = Record with { DecimalMark = mark } };
}
