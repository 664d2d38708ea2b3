using System.CommandLine;
using SfPlus.Cli.Commands;

namespace SfPlus.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>The command could not finish, for a reason that the message explains and that is not the input's fault.</summary>
internal sealed class FailureException(string message) : Exception(message);

internal static class Program
{
    public static async Task<int> Main(string[] args)
    {
        using var interruption = new Interruption();
        return await Run(args, Terminal.ForConsole(), interruption);
    }

    public static async Task<int> Run(string[] args, Terminal terminal, Interruption interruption)
    {
        CommandSpec[] commands =
        [
            RunCommand.Run,
            SolveCommand.Spec,
            AnalyzeCommand.Spec,
            FitCommand.Spec,
            GenerateCommand.Spec,
            ScenariosCommand.Spec,
            RunCommand.Coordinator,
            NodeCommand.Spec,
            InitCommand.Spec,
            CheckCommand.Spec,
            ImportCommand.Spec,
            ReproduceCommand.Spec,
        ];
        var root = new RootCommand("Monte Carlo studies of reservoir systems with competing uses.");
        Array.ForEach(commands, spec => spec.AddTo(root, terminal, interruption));
        terminal.WantsJson = args.Contains("--json");
        try
        {
            ParseResult parsed = root.Parse(
                args.Length == 0 ? ["--help"] : args,
                new ParserConfiguration { ResponseFileTokenReplacer = null }
            );
            RequireValid(parsed);
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                    Output = terminal.Output,
                }
            );
        }
        catch (InputException error)
        {
            return terminal.Fail(
                ExitCode.BadInput,
                error.Message
                    + (
                        error.Settings.Count == 0
                            ? ""
                            : $" See {string.Join(" and ", error.Settings.Select(setting => $"--{Names.Option(setting)}"))}."
                    )
            );
        }
        catch (OperationCanceledException)
        {
            return terminal.Fail(ExitCode.Interrupted, "Interrupted.");
        }
        catch (Exception error) when (error is FailureException or IOException or UnauthorizedAccessException)
        {
            return terminal.Fail(
                ExitCode.Failed,
                error is FailureException
                    ? error.Message
                    : $"{error.Message.TrimEnd('.')}. Check the path, its permissions and the free space."
            );
        }
        catch (Exception error)
        {
            return terminal.Fail(
                ExitCode.Failed,
                $"Internal error in sfplus {Product.Version}. Please report it with this text: {error}"
            );
        }
    }

    private static void RequireValid(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string help = $"See `sfplus {(command is RootCommand ? "" : command.Name + " ")}--help`.";

        // The parser takes a misspelt option for the positional argument, if there is one.
        IEnumerable<string> positional = parsed
            .CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>()
            .SelectMany(result => result.Tokens)
            .Select(token => token.Value);
        if (
            positional
                .Where(word => word.StartsWith("--", StringComparison.Ordinal))
                .Concat(parsed.UnmatchedTokens)
                .FirstOrDefault()
            is string unknown
        )
        {
            string? nearest = Names.Nearest(
                unknown,
                command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(sub => sub.Name))
            );
            throw new InputException(
                $"{Names.Quote(unknown)} is not understood here. {(nearest is null ? help : $"Did you mean {nearest}?")}"
            );
        }

        if (parsed.Errors.Count > 0)
        {
            throw new InputException($"{string.Join(' ', parsed.Errors.Select(error => error.Message))} {help}");
        }
    }
}
