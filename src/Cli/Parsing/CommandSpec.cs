using System.CommandLine;

namespace SfPlus.Cli;

/// <summary>Options that the help lists under one heading.</summary>
internal sealed record OptionGroup(string Title, Option[] Options);

/// <summary>Commands that the help lists under one heading.</summary>
internal sealed record CommandGroup(string Title, CommandSpec[] Commands);

/// <summary>A command of the program.</summary>
internal sealed class CommandSpec
{
    /// <summary>One word, or two as in "import newave".</summary>
    public required string Name { get; init; }

    public required string Summary { get; init; }

    /// <summary>A command line that shows a typical use.</summary>
    public required string Example { get; init; }

    /// <summary>What follows the command's name without an option before it.</summary>
    public Argument<string[]>? Operand { get; init; }

    public OptionGroup[] OptionGroups { get; init; } = [];

    /// <summary>Returns the exit code.</summary>
    public required Func<Invocation, Task<int>> Run { get; init; }

    public IEnumerable<Option> Options => OptionGroups.SelectMany(group => group.Options);
}
