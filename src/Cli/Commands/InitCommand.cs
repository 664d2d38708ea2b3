using System.CommandLine;
using System.Text.Json.Nodes;
using SfPlus.Output;

namespace SfPlus.Cli.Commands;

internal static class InitCommand
{
    private const string SystemName = "system.toml";
    private const string RecordName = "inflows.csv";

    public static CommandSpec Spec =>
        new()
        {
            Name = "init",
            Summary = "Write a commented system and a record to start from.",
            Example = "sfplus init my-river",
            Operand = OptionOf.Operand("DIR", "The folder for the files.", ArgumentArity.ExactlyOne),
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        string folder = invocation.Operands[0];
        Destination.RequireFree(folder, SystemName, RecordName);
        string system = CopyStarter(SystemName, folder);
        string record = CopyStarter(RecordName, folder);
        invocation.Terminal.Result(
            () => new JsonObject { ["system"] = system, ["inflows"] = record },
            $"An invented river is in {folder}. Edit its two files to describe yours, and then:",
            $"  sfplus check {Shell.Word(system)}",
            $"  sfplus run {Shell.Word(system)} --out results"
        );
        return ExitCode.Done;
    }

    /// <summary>Returns the path of the copy.</summary>
    private static string CopyStarter(string name, string folder)
    {
        string path = Path.Combine(folder, name);
        using Stream starter = typeof(InitCommand).Assembly.GetManifestResourceStream($"starter/{name}")!;
        AtomicFile.Write(path, starter.CopyTo);
        return path;
    }
}
