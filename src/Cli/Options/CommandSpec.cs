using System.CommandLine;

namespace SfPlus.Cli;

/// <summary>An option. One with no placeholder for a value is a switch.</summary>
internal sealed record OptionSpec(string Name, string? Placeholder, string Help, bool IsRequired = false);

/// <summary>What a command is run with.</summary>
internal sealed record Invocation(string[] Arguments, Given Given, Terminal Terminal, Interruption Interruption)
{
    /// <summary>The SYSTEM argument, if it was given.</summary>
    public string? SystemPath => Arguments.FirstOrDefault();
}

/// <summary>A command. Its name may be two words, and its operand is "[NAME]" if optional, "NAME", or "NAME..." for several.</summary>
internal sealed record CommandSpec(
    string Name,
    string Help,
    string? Operand,
    OptionSpec[] Options,
    Func<Invocation, Task<int>> Run
)
{
    public CommandSpec(string name, string help, string? operand, OptionSpec[] options, Func<Invocation, int> run)
        : this(name, help, operand, options, invocation => Task.FromResult(run(invocation))) { }

    public void AddTo(RootCommand root, Terminal terminal, Interruption interruption)
    {
        Command command = root;
        foreach (string word in Name.Split(' '))
        {
            command.Subcommands.Add(new Command(word, Help));
            command = command.Subcommands[^1];
        }

        var operand = new Argument<string[]>(Operand?.Trim('[', ']', '.') ?? "none")
        {
            Arity = Operand switch
            {
                ['[', ..] => ArgumentArity.ZeroOrOne,
                [.., '.'] => ArgumentArity.OneOrMore,
                _ => ArgumentArity.ExactlyOne,
            },
            CustomParser = result => [.. result.Tokens.Select(token => token.Value)],
            Description =
                Operand == "[SYSTEM]" ? "A system file. Left out, it is the built-in São Francisco system." : null,
        };
        if (Operand is not null)
        {
            command.Arguments.Add(operand);
        }

        foreach (
            OptionSpec spec in Options.Append(
                new OptionSpec("--json", null, "Print one JSON object, and nothing else, on standard output.")
            )
        )
        {
            Option option = spec.Placeholder is null
                ? new Option<bool>(spec.Name) { Arity = ArgumentArity.Zero }
                : new Option<string>(spec.Name) { HelpName = spec.Placeholder };
            (option.Description, option.Required) = (spec.Help, spec.IsRequired);
            command.Options.Add(option);
        }

        command.SetAction(
            (parsed, _) =>
            {
                Dictionary<string, string> values = command
                    .Options.Select(parsed.GetResult)
                    .OfType<System.CommandLine.Parsing.OptionResult>()
                    .Where(result => !result.Implicit)
                    .ToDictionary(
                        result => result.Option.Name,
                        result => result.Tokens is [var token] ? Checked(result.Option.Name, token.Value) : ""
                    );
                string[] arguments = Operand is null ? [] : parsed.GetValue(operand) ?? [];
                return Run(
                    new Invocation(
                        [.. arguments.Select(argument => Checked(operand.Name, argument))],
                        new Given(values),
                        terminal,
                        interruption
                    )
                );
            }
        );
    }

    private static string Checked(string name, string value) =>
        value.Trim().Length > 0 && !value.StartsWith("--", StringComparison.Ordinal)
            ? value
            : throw new InputException($"{name} has no value. Give one after it.");
}
