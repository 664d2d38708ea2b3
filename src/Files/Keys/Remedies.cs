namespace SfPlus.Files;

/// <summary>The few parts of messages that differ between a system in a file and one built in code.</summary>
internal sealed record Remedies
{
    public static readonly Remedies ForFile = new()
    {
        MoveToTop = "Move it above the first [[plant]] or [[term]].",
        AddKey = key => $"Add a line {key} = …",
        Plants = "[[plant]] tables",
        TermTitle = _ => "term",
    };

    public static readonly Remedies ForCode = new()
    {
        MoveToTop = "Set it on the builder's Top.",
        AddKey = _ => "Set it.",
        Plants = "plants",
        TermTitle = number => $"term {number}",
    };

    /// <summary>What to do with a top-level key that stands in a plant or a term.</summary>
    public required string MoveToTop { get; init; }

    /// <summary>What to do about a required key that is absent.</summary>
    public required Func<Key, string> AddKey { get; init; }

    /// <summary>What the user gives more or fewer of, to change the number of plants.</summary>
    public required string Plants { get; init; }

    /// <summary>What to call a term, given its number from 1. In a file, its line tells it from the others.</summary>
    public required Func<int, string> TermTitle { get; init; }
}
