using System.Text.Json.Nodes;
using SfPlus.Analysis.Fits;
using SfPlus.Analysis.Pages;
using SfPlus.Hydrology;
using SfPlus.Hydrology.Diagnostics;

namespace SfPlus.Cli.Commands;

internal static class FitCommand
{
    /// <summary>The comparison keeps every synthetic year of every plant.</summary>
    private const long MostPlantYears = 30_000_000;

    private static readonly OptionSpec Out = new("--out", "DIR", "A folder for the page with charts, and the tables.");
    private static readonly OptionSpec Yield = new(
        "--yield",
        "SHARE",
        "The yield whose storage is compared, as a share of the mean flow. Default: 0.7."
    );

    public static CommandSpec Spec =>
        new(
            "fit",
            "Fit the inflow model, test it, and set its series beside the record.",
            "[SYSTEM]",
            [Out, .. Opt.Synthetic, .. Opt.Record, Opt.Months, Opt.StartMonth, Yield],
            Execute
        );

    private static int Execute(Invocation invocation)
    {
        string? folder = invocation.Given.Text(Out);
        Destination.RequireFree(folder, "run.json", "report.html", "analysis");
        var reader = new StudyReader(invocation);
        double yield = invocation.Given.Number(Yield, 1e-3, 1, "a share of the mean flow, above 0 and up to 1") ?? 0.7;
        if (reader.Months < 24 || reader.Series < 10)
        {
            throw new InputException(
                "`fit` compares annual statistics, which need --months 24 or more and --series 10 or more. Raise them, or leave them out."
            );
        }

        long most = MostPlantYears / (reader.Basin.System.Plants.Count * (reader.Months / 12 + 1));
        int series =
            reader.Series <= most
                ? (int)reader.Series
                : throw invocation.Given.Wrong(Opt.Series, $"For this system `fit` compares {most} series at most.");
        InflowModel model = reader.Model();
        var tables = new FitTables(model);
        var comparison = new Comparison(model, reader.Seed, series, reader.Months, yield);
        InflowRecord record = reader.Basin.Record;
        Report report = FitReport.Build(
            reader.Basin.System,
            $"{Names.Option(reader.Generator)} on the record from {record.First} to {record.Last}, with {series:N0} series of {reader.Months} months (seed {reader.Seed})",
            model.Notices,
            new FitFindings(
                tables.Parameters(),
                tables.Autocorrelation(),
                tables.PeriodicAutocorrelation(),
                tables.Tests(),
                comparison.Moments(),
                comparison.Annual(),
                comparison.CrossCorrelation(),
                comparison.DroughtsAndStorage()
            )
        );
        if (folder is not null)
        {
            ReportFiles.Write(report, folder);
        }

        invocation.Terminal.Result(
            () =>
                Terminal.ToJson(
                    report,
                    new JsonObject
                    {
                        ["generator"] = Names.Option(reader.Generator),
                        ["notices"] = Terminal.ToJson(model.Notices),
                    }
                ),
            [
                $"{report.Title}: {report.Subtitle}\n",
                .. report.Findings,
                .. report.Tables,
                folder is null ? "For charts, add --out DIR." : $"The report is {ReportFiles.PageIn(folder)}",
            ]
        );
        return ExitCode.Done;
    }
}
