using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;

namespace SfPlus.Cli.Commands;

internal static class AnalyzeCommand
{
    private static readonly OptionSpec Out = new(
        "--out",
        "DIR",
        "Where report.html and analysis/ go. Default: the first run's folder."
    );

    public static CommandSpec Spec =>
        new(
            "analyze",
            "Statistics and report.html for one run, or several compared.",
            "DIR...",
            [Out, Opt.Quantiles, Opt.Precision],
            Execute
        );

    /// <summary>Writes a run's report into the folder, and prints its summary.</summary>
    public static void Publish(Terminal terminal, Report report, string folder, JsonObject json, string? closing = null)
    {
        ReportFiles.RequireReplaceable(folder);
        ReportFiles.Write(report, folder);
        json["report"] = ReportFiles.PageIn(folder);
        terminal.Result(
            () => Terminal.ToJson(report, json),
            [
                $"{report.Title}: {report.Subtitle}\n",
                .. report.Findings,
                report["summary"],
                closing,
                $"The report is {ReportFiles.PageIn(folder)}",
            ]
        );
    }

    private static int Execute(Invocation invocation)
    {
        AnalysisOptions options = new StudyReader(invocation).Analysis;
        RunData[] runs = RunReport.Load(invocation.Arguments);
        var json = new JsonObject
        {
            ["complete"] = runs.All(run => run.Manifest.Complete),
            ["runs"] = Terminal.ToJson(invocation.Arguments),
        };
        Publish(
            invocation.Terminal,
            RunReport.Build(runs, options),
            invocation.Given.Text(Out) ?? runs[0].Folder,
            json
        );
        return ExitCode.Done;
    }
}
