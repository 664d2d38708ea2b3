using System.Text.Json.Nodes;
using SfPlus.Newave;
using SfPlus.Output;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Cli.Commands;

internal static class ImportCommand
{
    private static readonly OptionSpec Outlet = new(
        "--outlet",
        "CODE-OR-NAME",
        "The last plant of the basin. Left out, the deck's basins are listed."
    );
    private static readonly OptionSpec Out = new("--out", "DIR", "The folder for system.toml and inflows.csv.");

    public static CommandSpec Spec =>
        new("import newave", "Make a system and a record from a NEWAVE deck.", "DECK", [Outlet, Out], Execute);

    private static int Execute(Invocation invocation)
    {
        (string? outlet, string? folder) = (invocation.Given.Text(Outlet), invocation.Given.Text(Out));
        var deck = new Deck(invocation.Arguments[0]);
        if (outlet is null)
        {
            Table basins = deck.Basins();
            invocation.Terminal.Result(
                () => new JsonObject { ["basins"] = Terminal.ToJson(basins) },
                basins,
                "To import one, add --outlet CODE --out DIR. Any plant can be the outlet."
            );
            return ExitCode.Done;
        }

        Destination.RequireFree(
            folder ?? throw new InputException("--outlet needs a folder to write to. Add --out DIR."),
            "system.toml",
            "inflows.csv"
        );
        var import = new BasinImport(deck, outlet);
        string system = Path.Combine(folder, "system.toml");
        AtomicFile.Write(Path.Combine(folder, "inflows.csv"), stream => stream.Write(import.Record));
        AtomicFile.WriteText(system, import.System);
        invocation.Terminal.Result(
            () =>
                new JsonObject
                {
                    ["system"] = system,
                    ["plants"] = Terminal.ToJson(import.Plants),
                    ["notes"] = Terminal.ToJson(import.Notes),
                },
            [
                import.Plants,
                "Approximations, and what was left out:",
                .. import.Notes.Select(note => $"- {note}"),
                $"\nThe system is {system}. Next: sfplus run {Shell.Word(system)} --historical --out results",
            ]
        );
        return ExitCode.Done;
    }
}
