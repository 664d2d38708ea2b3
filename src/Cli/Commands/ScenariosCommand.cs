using System.Text.Json.Nodes;
using SfPlus.Hydrology;

namespace SfPlus.Cli.Commands;

internal static class ScenariosCommand
{
    public static CommandSpec Spec =>
        new(
            "scenarios",
            "Rank the record's windows by mean flow, and pick the dry, median, wet and critical ones.",
            "[SYSTEM]",
            [.. Opt.Record, Opt.Months, Opt.StartMonth],
            Execute
        );

    private static int Execute(Invocation invocation)
    {
        var reader = new StudyReader(invocation);
        var scenarios = new Scenarios(reader.WithRecord, reader.StartMonth, reader.Months);
        invocation.Terminal.Result(
            () =>
                new JsonObject(
                    Scenarios.Names.Select(name =>
                        KeyValuePair.Create(name, (JsonNode?)scenarios.Pick(name).ToString())
                    )
                )
                {
                    ["windows"] = Terminal.ToJson(scenarios.Table()),
                },
            scenarios.Table(),
            string.Join(", ", Scenarios.Names.Select(name => $"{name}: {scenarios.Pick(name)}"))
        );
        return ExitCode.Done;
    }
}
