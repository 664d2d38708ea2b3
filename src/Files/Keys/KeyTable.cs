namespace SfPlus.Files;

/// <summary>A key's value, and the place of its line.</summary>
internal sealed record Entry(Value Value, Place Place = default);

/// <summary>
/// One table of keys and values, in the order in which they were given. Nothing in it has been checked.
/// </summary>
/// <param name="name">The name in the table's heading, such as "plant". It is empty for the top-level keys.</param>
/// <param name="place">The place of the heading.</param>
internal sealed class KeyTable(string name, Place place = default)
{
    public string Name { get; set; } = name;

    public Place Place => place;

    /// <summary>Whether the heading has the double brackets of a table that may be repeated.</summary>
    public bool IsRepeatable { get; init; } = true;

    public OrderedDictionary<string, Entry> Entries { get; private init; } = [];

    /// <summary>The place of a key, or of the heading if the key is absent.</summary>
    public Place PlaceOf(string key) => Entries.GetValueOrDefault(key)?.Place ?? Place;

    public KeyTable Copy() => new(Name, Place) { IsRepeatable = IsRepeatable, Entries = new(Entries) };
}
