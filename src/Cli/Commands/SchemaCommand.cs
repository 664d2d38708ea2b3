using SfPlus.Files;

namespace SfPlus.Cli.Commands;

internal static class SchemaCommand
{
    public static CommandSpec Spec =>
        new()
        {
            Name = "schema",
            Summary = "Print the JSON schema with which an editor can check a system file.",
            Example = "sfplus schema",
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        invocation.Terminal.Output.Write(SystemSchema.Json);
        return ExitCode.Done;
    }
}
