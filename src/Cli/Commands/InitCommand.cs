using System.Text.Json.Nodes;
using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

internal static class InitCommand
{
    private static readonly string[] FileNames = ["system.toml", "inflows.csv"];

    public static CommandSpec Spec =>
        new("init", "Write a commented system and a record to start from.", "DIR", [], Execute);

    private static int Execute(Invocation invocation)
    {
        string folder = invocation.Arguments[0];
        Destination.RequireFree(folder, FileNames);
        foreach (string name in FileNames)
        {
            using Stream template = typeof(InitCommand).Assembly.GetManifestResourceStream($"starter/{name}")!;
            AtomicFile.Write(Path.Combine(folder, name), template.CopyTo);
        }

        string system = Path.Combine(folder, FileNames[0]);
        invocation.Terminal.Result(
            () => new JsonObject { ["system"] = system, ["inflows"] = Path.Combine(folder, FileNames[1]) },
            $"An invented river is in {folder}. Edit its two files to describe yours, and then:",
            $"  sfplus check {Shell.Word(system)}",
            $"  sfplus run {Shell.Word(system)} --out results"
        );
        return ExitCode.Done;
    }
}
