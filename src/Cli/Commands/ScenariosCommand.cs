using System.Text.Json.Nodes;
using SfPlus.Hydrology;
using SfPlus.Tables;

namespace SfPlus.Cli.Commands;

internal static class ScenariosCommand
{
    public static CommandSpec Spec =>
        new()
        {
            Name = "scenarios",
            Summary = "Rank the record's windows by mean flow, and pick the dry, median, wet and critical ones.",
            Example = "sfplus scenarios --months 60",
            Operand = CommonOptions.System,
            OptionGroups = [CommonOptions.Record, CommonOptions.Horizon],
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        var reader = StudyReader.ForNewStudy(invocation);
        var scenarios = new Scenarios(reader.LoadBasinAndRecord(), reader.StartMonth, reader.Months);
        Table windows = scenarios.Table();

        JsonObject json = [];
        foreach (string name in Scenarios.Names)
        {
            json[name] = scenarios.Pick(name).ToString();
        }

        json["windows"] = JsonOutput.Of(windows);
        string picks = string.Join(", ", Scenarios.Names.Select(name => $"{name}: {scenarios.Pick(name)}"));
        invocation.Terminal.Result(() => json, windows, picks);
        return ExitCode.Done;
    }
}
