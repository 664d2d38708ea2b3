using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Files;
using SfPlus.Hydrology;
using SfPlus.Node;
using SfPlus.Optimizer;
using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

internal static class SolveCommand
{
    private static readonly OptionSpec From = new(
        "--from",
        "YYYY-MM|dry|median|wet|critical",
        "The first month of the window, or a scenario of `sfplus scenarios`.",
        IsRequired: true
    );
    private static readonly OptionSpec Out = new("--out", "DIR", "A folder for the schedule and its page.");

    public static CommandSpec Spec =>
        new(
            "solve",
            "Solve one historical case.",
            "[SYSTEM]",
            [From, Out, .. Opt.Record, Opt.StartMonth, .. Opt.Program],
            Execute
        );

    private static int Execute(Invocation invocation)
    {
        (Given given, Terminal terminal) = (invocation.Given, invocation.Terminal);
        string? folder = given.Text(Out);
        Destination.RequireFree(
            folder,
            "run.json",
            "report.html",
            "analysis",
            "case.json",
            "schedule.csv",
            "schedule.parquet"
        );
        var reader = new StudyReader(invocation);
        YearMonth from = FirstMonth(given, reader);
        Study study = reader.Describe(from.Month, constraintFactors: [1]) with
        {
            Source = SeriesSource.Historical,
            Series = 1,
            Trajectories = true,
        };
        if (study.Cases > 1)
        {
            throw new InputException(
                "`solve` takes one --irrigation and one --alpha. For a grid, use `sfplus run --historical`."
            );
        }

        // The case goes the way of a node's, so that it has the bits of the same case in a run.
        var workload = Workload.From(study, reader.Basin);
        Horizon horizon = workload.Layout.Horizon;
        reader.Check(horizon);
        ReadOnlySpan<double> natural = reader.WithRecord.Record.Window(from, horizon.Steps);
        var lease = new Lease(0, new CaseRange(0, 1), [from.Year], null)
        {
            Payload = MemoryMarshal.AsBytes(natural).ToArray(),
        };
        CaseRow row = new ShardSolver(workload, terminal.Log).Solve(lease, CancellationToken.None)[0];
        CaseView view = new CaseView().Show(row);
        double? share =
            view.Result.RungsGivenUp == 0
                ? view.IsOptimal
                    ? 1
                    : null
                : new CaseSolver(horizon.System, study.Formulation).LargestShareOfFirstRung(natural, row.Point);
        string[] findings = [.. ScheduleReport.Findings(horizon, view, from, share)];
        JsonObject json = Describe(horizon, row, from, share);
        if (folder is not null)
        {
            string command =
                $"sfplus solve {string.Concat(invocation.Arguments.Select(path => Shell.Word(path) + " "))}"
                + Shell.Options(
                    given
                        .Values.Where(option => option.Key is not ("--out" or "--json"))
                        .Select(option => (option.Key, (string?)option.Value))
                );
            ReportFiles.Write(ScheduleReport.Build(horizon, row, from, findings, command), folder);
            ReportFiles.WriteTable(
                Path.Combine(folder, "schedule"),
                TrajectoryColumns.For(horizon),
                new TrajectoryView(horizon).Cells(row)
            );
            AtomicFile.WriteText(Path.Combine(folder, "case.json"), Terminal.Format(json) + "\n");
        }

        terminal.Result(
            () => json,
            [
                $"{horizon.System.Name}, {from} to {from.Plus(horizon.Steps - 1)}\n",
                .. findings,
                view.IsOptimal ? ScheduleReport.ByPlant(horizon, row) : null,
                folder is null ? null : $"The schedule and its page are in {folder}",
            ]
        );
        return view.Result.Status == CaseStatus.Failed ? ExitCode.Failed : ExitCode.Done;
    }

    private static YearMonth FirstMonth(Given given, StudyReader reader)
    {
        string text = given.Text(From)!;
        if (Scenarios.Names.Contains(text))
        {
            return new Scenarios(reader.WithRecord, reader.StartMonth, reader.Months).Pick(text);
        }

        YearMonth from =
            DateText.Read(text) is (YearMonth month, YearMonth same) && month == same && !text.All(char.IsAsciiDigit)
                ? month
                : throw given.Wrong(
                    From,
                    $"Give a month such as 1975-05, or one of: {string.Join(", ", Scenarios.Names)}."
                );
        return !given.Has(Opt.StartMonth) || reader.StartMonth == from.Month
            ? from
            : throw new InputException(
                $"--from {from} and --start-month {reader.StartMonth} contradict each other. Leave --start-month out."
            );
    }

    private static JsonObject Describe(Horizon horizon, CaseRow row, YearMonth from, double? share)
    {
        CaseView view = new CaseView().Show(row);
        JsonObject json = Terminal.ToJson(CaseColumns.For(horizon), view);
        json["from"] = from.ToString();
        json["months"] = horizon.Steps;
        json["largest_first_rung_share"] = share;
        json["shortages"] = new JsonArray([
            .. view
                .Shortages.Take(view.Result.RungsGivenUp)
                .Select(
                    (lack, rung) =>
                        new JsonObject
                        {
                            ["rung"] = rung,
                            ["plant"] = horizon.Plants[lack.Plant].Id,
                            ["step"] = lack.Step,
                            ["month"] = from.Plus(lack.Step - 1).ToString(),
                            ["short_hm3"] = lack.FirstHm3,
                            ["missing_hm3"] = lack.TotalHm3,
                        }
                ),
        ]);
        json["plants"] = view.IsOptimal ? Terminal.ToJson(ScheduleReport.ByPlant(horizon, row)) : null;
        return json;
    }
}
