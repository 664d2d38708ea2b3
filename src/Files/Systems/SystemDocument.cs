namespace SfPlus.Files;

/// <summary>
/// A system as keys and values, before any of them is checked. A file is parsed into one, and a builder fills one in.
/// From there on both go through the same reader.
/// </summary>
internal sealed class SystemDocument
{
    public const string PlantTable = "plant";
    public const string SiteTable = "site";
    public const string TermTable = "term";

    /// <summary>The keys that stand above the first table.</summary>
    public KeyTable Top { get; init; } = new(name: "");

    /// <summary>
    /// The plants, sites and terms, and any tables of other names, in the order in which they were given.
    /// </summary>
    public List<KeyTable> Tables { get; init; } = [];

    public SystemDocument Copy() => new() { Top = Top.Copy(), Tables = [.. Tables.Select(table => table.Copy())] };
}
