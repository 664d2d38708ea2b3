using SfPlus.Cli.Commands;
using SfPlus.Storage;

namespace SfPlus.Cli;

internal static class Program
{
    /// <summary>The commands, in the order and under the headings of the help.</summary>
    public static readonly CommandLine CommandLine = new(
        "Monte Carlo studies of reservoir systems with competing uses.",
        example: "sfplus run --out results",
        [
            new CommandGroup(
                "Describe a river",
                [InitCommand.Spec, CheckCommand.Spec, SchemaCommand.Spec, ImportCommand.Spec]
            ),
            new CommandGroup("Study its inflows", [FitCommand.Spec, GenerateCommand.Spec, ScenariosCommand.Spec]),
            new CommandGroup(
                "Solve and analyse",
                [RunCommand.Spec, SolveCommand.Spec, ReplayCommand.Spec, AnalyzeCommand.Spec, ReproduceCommand.Spec]
            ),
            new CommandGroup("Operate without foresight", [TrainCommand.Spec]),
            new CommandGroup("Run on a cluster", [CoordinatorCommand.Spec, NodeCommand.Spec]),
        ]
    );

    public static async Task<int> Main(string[] args)
    {
        using var interruption = new Interruption();
        return await Run(args, Terminal.ForConsole(), interruption);
    }

    /// <summary>Runs a command line, and turns whatever goes wrong into a message and an exit code.</summary>
    public static async Task<int> Run(string[] args, Terminal terminal, Interruption interruption)
    {
        // This is read before parsing, so that an error of usage is JSON too.
        terminal.WantsJson = args.Contains(CommandLine.Json.Name);
        try
        {
            return await CommandLine.Run(args, terminal, interruption);
        }
        catch (InputException error)
        {
            return terminal.Fail(ExitCode.BadInput, InputErrors.Describe(error));
        }
        catch (OperationCanceledException)
        {
            return terminal.Fail(ExitCode.Interrupted, "Interrupted.");
        }
        catch (FailureException error)
        {
            return terminal.Fail(ExitCode.Failed, error.Message);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A bucket's faults start with its URL.
            string suspects = Stores.IsUrl(error.Message)
                ? "the network and the server"
                : "the path, its permissions and the free space";
            return terminal.Fail(ExitCode.Failed, $"{error.Message.TrimEnd('.')}. Check {suspects}.");
        }
        catch (Exception error)
        {
            return terminal.Fail(
                ExitCode.Failed,
                $"Internal error in sfplus {Product.Version}. Please report it with this text: {error}"
            );
        }
    }
}
