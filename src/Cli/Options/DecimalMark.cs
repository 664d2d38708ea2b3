using System.CommandLine;

namespace SfPlus.Cli;

/// <summary>The option that says whether a file writes 1.5 or 1,5.</summary>
internal static class DecimalMark
{
    public static readonly Option<char> Option = OptionOf.Parsed(
        "--decimal-mark",
        "point|comma",
        "The decimal mark of a record or series file that leaves it open.",
        Parse
    );

    public static string? Show(char? mark) =>
        mark switch
        {
            '.' => "point",
            ',' => "comma",
            _ => null,
        };

    private static char Parse(string text) =>
        text switch
        {
            "point" or "." => '.',
            "comma" or "," => ',',
            _ => throw new BadValueException("Give point or comma."),
        };
}
