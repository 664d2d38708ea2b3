using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;

namespace SfPlus.Cli;

/// <summary>The program's commands as System.CommandLine parses them.</summary>
internal sealed class CommandLine
{
    /// <summary>Every command takes this.</summary>
    public static readonly Option<bool> Json = OptionOf.Switch(
        "--json",
        "Print one JSON object, and nothing else, on standard output."
    );

    private readonly RootCommand root;
    private readonly Dictionary<Command, CommandSpec> specs = [];

    public CommandLine(string summary, string example, CommandGroup[] groups)
    {
        root = new RootCommand(summary);
        foreach (CommandSpec spec in groups.SelectMany(group => group.Commands))
        {
            Add(spec);
        }

        root.Options.OfType<HelpOption>().Single().Action = new Help(summary, example, groups, specs, Json);
    }

    public IEnumerable<CommandSpec> Commands => specs.Values;

    /// <summary>Runs the command that the words name, and returns its exit code.</summary>
    public async Task<int> Run(string[] words, Terminal terminal, Interruption interruption)
    {
        ParseResult parsed = Parse(words.Length == 0 ? ["--help"] : words);
        if (parsed.Action is not null)
        {
            // The help and the version are the only actions of the parser's own.
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                    Output = terminal.Output,
                }
            );
        }

        CommandSpec spec = specs[parsed.CommandResult.Command];
        return await spec.Run(new Invocation(spec, parsed, terminal, interruption));
    }

    /// <exception cref="InputException">The words are not a valid command line.</exception>
    public ParseResult Parse(string[] words)
    {
        // Without this, the parser would read a path that begins with @ as a file of further options.
        ParseResult parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        Command command = parsed.CommandResult.Command;
        string seeHelp = command == root ? "See `sfplus --help`." : $"See `sfplus {NameOf(command)} --help`.";
        if (FirstUnknownWord(parsed) is string unknown)
        {
            IEnumerable<Symbol> known = [.. command.Options, .. command.Subcommands];
            string? nearest = Names.Nearest(unknown, known.Select(symbol => symbol.Name));
            string remedy = nearest is null ? seeHelp : $"Did you mean {nearest}?";
            throw new InputException($"{Names.Quote(unknown)} is not understood here. {remedy}");
        }

        if (parsed.Errors.Count > 0)
        {
            throw new InputException(string.Join(' ', parsed.Errors.Select(error => error.Message).Append(seeHelp)));
        }

        return parsed;
    }

    private static string? FirstUnknownWord(ParseResult parsed)
    {
        // The parser takes a misspelt option for the operand, if the command has one.
        IEnumerable<string> operands = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(result => result.Tokens)
            .Select(token => token.Value);
        return operands.Where(OptionOf.LooksLikeOption).Concat(parsed.UnmatchedTokens).FirstOrDefault();
    }

    private string NameOf(Command command) => specs.GetValueOrDefault(command)?.Name ?? command.Name;

    private void Add(CommandSpec spec)
    {
        Command command = root;
        foreach (string word in spec.Name.Split(' '))
        {
            var subcommand = new Command(word, spec.Summary);
            command.Subcommands.Add(subcommand);
            command = subcommand;
        }

        if (spec.Operand is not null)
        {
            command.Arguments.Add(spec.Operand);
        }

        foreach (Option option in spec.Options.Append(Json))
        {
            command.Options.Add(option);
        }

        specs.Add(command, spec);
    }
}
