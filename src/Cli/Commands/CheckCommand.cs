using System.Text.Json.Nodes;
using SfPlus.Hydrology.Fitting;

namespace SfPlus.Cli.Commands;

internal static class CheckCommand
{
    /// <summary>A record this long holds enough whole years for a fit, whichever month those begin in.</summary>
    private const int MonthsEnoughToFit = Months.PerYear * (LocalFlows.LeastYears + 1) - 1;

    public static CommandSpec Spec =>
        new()
        {
            Name = "check",
            Summary = "Report all the problems of a system file and its record.",
            Example = "sfplus check my-river/system.toml",
            Operand = CommonOptions.System,
            OptionGroups = [CommonOptions.Record],
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        Terminal terminal = invocation.Terminal;
        char? decimalMark = StudyReader.ForNewStudy(invocation).Given.DecimalMark;
        List<string> warnings = [];
        (Basin? basin, InputException[] faults) = Basin.Check(
            invocation.SystemPath,
            invocation.Find(CommonOptions.Inflows),
            decimalMark,
            warnings
        );
        string[] errors = [.. faults.SelectMany(fault => InputErrors.Describe(fault).Split('\n'))];
        if (basin?.Record.Length < MonthsEnoughToFit)
        {
            warnings.Add(
                $"{basin.Record.Source}: synthetic series need {LocalFlows.LeastYears} whole years from the start "
                    + "month, which this record may not hold. --historical works with less."
            );
        }

        terminal.Warn(warnings);
        foreach (string error in errors)
        {
            terminal.Error(error);
        }

        terminal.Result(
            () =>
                new JsonObject
                {
                    ["valid"] = basin is not null,
                    ["errors"] = JsonOutput.Of(errors),
                    ["warnings"] = JsonOutput.Of(warnings),
                },
            basin is null ? $"{Plural.Count(errors.Length, "problem")} to mend." : Describe(basin, warnings.Count)
        );
        return basin is null ? ExitCode.BadInput : ExitCode.Done;
    }

    private static string Describe(Basin basin, int warnings)
    {
        ReservoirSystem system = basin.System;
        string withWarnings = warnings == 0 ? "" : $", with {Plural.Count(warnings, "warning")}";
        int reservoirs = system.Plants.Count(plant => plant.IsReservoir);
        return $"{system.Name} is valid{withWarnings}. "
            + $"Plants: {system.Plants.Count}, of which reservoirs: {reservoirs}. "
            + $"Rungs: {system.RungCount}. "
            + $"Record: {basin.Record.First} to {basin.Record.Last}.";
    }
}
