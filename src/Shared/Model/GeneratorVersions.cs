namespace SfPlus;

/// <summary>
/// The versions of the generators. A change to the series that a seed gives makes a new version, and a run keeps the
/// one that it began with. docs/hydrology.md says how they differ.
/// </summary>
internal static class GeneratorVersions
{
    /// <summary>That of the first release, in which a single negative local flow lowers every month's bound.</summary>
    public const int First = 1;

    public const int Latest = 2;
}
