using System.CommandLine;
using System.Text.Json.Nodes;
using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Hydrology.Fitting;
using SfPlus.Storage;
using SfPlus.Tables;

namespace SfPlus.Cli.Commands;

internal static class CheckCommand
{
    private static readonly Option<string> Out = OptionOf.Text(
        "--out",
        "DIR",
        "A folder for the record as it was understood, and a page that charts it and the curves."
    );

    public static CommandSpec Spec =>
        new()
        {
            Name = "check",
            Summary = "Report the problems of a system file and its record, and how their data were read.",
            Example = "sfplus check my-river/system.toml",
            Operand = CommonOptions.System,
            OptionGroups = [new OptionGroup("Output", [Out]), CommonOptions.Record],
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        Terminal terminal = invocation.Terminal;
        string? folder = invocation.Find(Out);
        Destination.RequireFreeForReport(folder, RecordReport.RecordFileName);
        char? decimalMark = StudyReader.ForNewStudy(invocation).Given.DecimalMark;
        List<string> warnings = [];
        (Basin? basin, InputException[] faults) = Basin.Check(
            invocation.SystemPath,
            invocation.Find(CommonOptions.Inflows),
            decimalMark,
            warnings
        );
        string[] errors = [.. faults.SelectMany(fault => InputErrors.Describe(fault).Split('\n'))];
        if (basin is not null && WholeYears(basin) < LocalFlows.LeastYears)
        {
            warnings.Add(
                $"{basin.Record.Source}: synthetic series need {LocalFlows.LeastYears} whole years from the start "
                    + "month, which this record does not hold. --historical works with less."
            );
        }

        terminal.Warn(warnings);
        foreach (string error in errors)
        {
            terminal.Error(error);
        }

        Table? sources = basin is null ? null : RecordReport.Sources(basin.Account);
        Table? tables = basin is null ? null : RecordReport.TableSources(basin);
        string? page = basin is null || folder is null ? null : Write(basin, warnings, folder);
        terminal.Result(
            () =>
                new JsonObject
                {
                    ["valid"] = basin is not null,
                    ["errors"] = JsonOutput.Of(errors),
                    ["warnings"] = JsonOutput.Of(warnings),
                    ["flows"] = sources is null ? null : JsonOutput.Of(sources),
                    ["tables"] = tables is null ? null : JsonOutput.Of(tables),
                    ["report"] = page,
                },
            basin is null ? $"{Plural.Count(errors.Length, "problem")} to mend." : Describe(basin, warnings.Count),
            sources,
            tables,
            page is null ? null : $"The record is in {folder}, and its page is {page}"
        );
        return basin is null ? ExitCode.BadInput : ExitCode.Done;
    }

    private static int WholeYears(Basin basin)
    {
        int monthsBefore = (basin.System.StartMonth - basin.Record.First.Month + Months.PerYear) % Months.PerYear;
        return (basin.Record.Length - monthsBefore) / Months.PerYear;
    }

    /// <summary>Returns the page's path.</summary>
    private static string Write(Basin basin, List<string> warnings, string folder)
    {
        using var store = new FolderStore(folder);
        store.Write(RecordReport.RecordFileName, stream => RecordReport.WriteRecord(stream, basin.Account));
        ReportFiles.Write(RecordReport.Build(basin, warnings), store);
        return ReportFiles.PageIn(store);
    }

    private static string Describe(Basin basin, int warnings)
    {
        ReservoirSystem system = basin.System;
        string withWarnings = warnings == 0 ? "" : $", with {Plural.Count(warnings, "warning")}";
        int reservoirs = system.Plants.Count(plant => plant.IsReservoir);
        Plant[] sites = [.. system.Plants.Where(plant => plant.IsSite)];
        string[] dry = [.. sites.Select(site => site.Id).Except(basin.Account.Plants.Select(read => read.Plant.Id))];
        string withoutFlows = dry.Length == 0 ? "" : $", with no water joining at {Words.List(dry)}";
        return $"{system.Name} is valid{withWarnings}. "
            + $"Plants: {system.Plants.Count - sites.Length}, of which reservoirs: {reservoirs}. "
            + (sites.Length == 0 ? "" : $"Sites: {sites.Length}{withoutFlows}. ")
            + $"Rungs: {system.RungCount}. "
            + $"Record: {basin.Record.First} to {basin.Record.Last}.";
    }
}
