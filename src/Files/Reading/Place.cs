namespace SfPlus.Files;

/// <summary>Where in an input a problem lies.</summary>
/// <param name="Words">The place as a message gives it, or null for the input as a whole.</param>
/// <param name="Line">Errors are sorted by this. Those that leave it at 0 stay in the order of their finding.</param>
internal readonly record struct Place(string? Words, int Line = 0)
{
    /// <summary>The input as a whole.</summary>
    public static Place Whole => default;

    /// <summary>A line of a system file, from 1.</summary>
    public static Place AtLine(int line) => new($"line {line}", line);

    public override string ToString() => Words ?? "";
}
