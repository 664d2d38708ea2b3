using System.CommandLine;
using System.CommandLine.Parsing;

namespace SfPlus.Cli;

/// <summary>What a command is run with: its parsed options, the terminal, and the signal to stop.</summary>
internal sealed class Invocation(CommandSpec command, ParseResult parsed, Terminal terminal, Interruption interruption)
{
    public string CommandName => command.Name;

    public string[] Operands { get; } = command.Operand is null ? [] : parsed.GetValue(command.Operand) ?? [];

    /// <summary>The SYSTEM operand, if it was given.</summary>
    public string? SystemPath => Operands.FirstOrDefault();

    public Terminal Terminal => terminal;

    public Interruption Interruption => interruption;

    /// <summary>The options that were given, as they were typed.</summary>
    public IEnumerable<TypedOption> Typed =>
        command.Options.Where(Has).Select(option => new TypedOption(option.Name, TextOf(option)));

    /// <summary>Whether the user gave the option, as opposed to its having a default.</summary>
    public bool Has(Option option) => parsed.GetResult(option) is OptionResult { Implicit: false };

    public bool HasAny(IEnumerable<Option> options) => options.Any(Has);

    /// <summary>The value of an option that was given, is required, or has a default.</summary>
    public T Get<T>(Option<T> option) => parsed.GetRequiredValue(option);

    /// <summary>The value of an option, or null if it was not given.</summary>
    public T? Find<T>(Option<T> option)
        where T : class => Has(option) ? Get(option) : null;

    /// <summary>Refuses the option together with any of the others.</summary>
    public void Exclude(Option option, string reason, params IEnumerable<Option> others)
    {
        if (Has(option) && others.FirstOrDefault(Has) is Option other)
        {
            throw new InputException($"{option.Name} and {other.Name} contradict each other: {reason}. Leave one out.");
        }
    }

    /// <summary>The error for a value that is well formed, but that this system or command cannot take.</summary>
    public InputException Refuse(Option option, string remedy) =>
        new(OptionOf.Refusal(option.Name, TextOf(option), remedy));

    private string TextOf(Option option) => parsed.GetResult(option)?.Tokens is [Token token] ? token.Value : "";
}
