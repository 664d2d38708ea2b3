using System.Text.Json.Nodes;
using SfPlus.Hydrology;

namespace SfPlus.Cli.Commands;

internal static class CheckCommand
{
    public static CommandSpec Spec =>
        new("check", "Report all the problems of a system file and its record.", "[SYSTEM]", Opt.Record, Execute);

    private static int Execute(Invocation invocation)
    {
        Terminal terminal = invocation.Terminal;
        List<string> warnings = [];
        (Basin? basin, InputException[] faults) = Basin.Check(
            invocation.SystemPath,
            invocation.Given.Text(Opt.Inflows),
            new StudyReader(invocation).DecimalMark,
            warnings
        );
        string[] errors = [.. faults.SelectMany(fault => fault.Message.Split('\n'))];
        if (basin?.Record.Length < 12 * (LocalFlows.LeastYears + 1) - 1)
        {
            warnings.Add(
                $"{basin.Record.Source}: synthetic series need {LocalFlows.LeastYears} whole years from the start month, which this record may not hold. --historical works with less."
            );
        }

        terminal.Warn(warnings);
        Array.ForEach(errors, error => terminal.Log($"error: {error}"));
        terminal.Result(
            () =>
                new JsonObject
                {
                    ["valid"] = basin is not null,
                    ["errors"] = Terminal.ToJson(errors),
                    ["warnings"] = Terminal.ToJson(warnings),
                },
            basin is null
                ? $"{errors.Length} problem{(errors.Length == 1 ? "" : "s")} to mend."
                : $"{basin.System.Name} is valid{(warnings.Count == 0 ? "" : $", with {warnings.Count} warning{(warnings.Count == 1 ? "" : "s")}")}. Plants: {basin.System.Plants.Count}, of which reservoirs: "
                    + $"{basin.System.Plants.Count(plant => plant.IsReservoir)}. Rungs: {basin.System.RungCount}. Record: {basin.Record.First} to {basin.Record.Last}."
        );
        return basin is null ? ExitCode.BadInput : ExitCode.Done;
    }
}
