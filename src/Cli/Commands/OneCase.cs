using System.CommandLine;
using System.Text.Json.Nodes;
using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Node;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

/// <summary>What `solve` and `replay` share: they solve one case, and write its schedule and its page.</summary>
internal static class OneCase
{
    private const string CaseName = "case.json";
    private const string ScheduleName = "schedule";

    public static readonly Option<string> Out = OptionOf.Text(
        "--out",
        "DIR",
        "A folder for the schedule and its page."
    );

    public static void RequireFreeFolder(Invocation invocation) =>
        Destination.RequireFreeForReport(
            invocation.Find(Out),
            CaseName,
            $"{ScheduleName}.csv",
            $"{ScheduleName}.parquet"
        );

    /// <summary>The layout in which a case of a study has its schedule, and every figure that a page needs.</summary>
    public static RowLayout LayoutOf(ReservoirSystem system, Study study) =>
        new(
            system,
            study with
            {
                Trajectories = true,
                TrajectorySeries = null,
                ColumnEdition = Study.LatestColumnEdition,
            }
        );

    /// <summary>A run solves its cases in the same way, so this one has the bits that it would have there.</summary>
    public static CaseRow SolveRow(ShardSolver solver, long caseId, ISeriesSource series) =>
        solver.Solve(new CaseRange(caseId, 1), series, CancellationToken.None)[0];

    /// <summary>Solves a case, and adds to its row what only its page tells.</summary>
    public static SolvedCase Examine(ShardSolver solver, long caseId, ISeriesSource series, YearMonth? from)
    {
        CaseRow row = SolveRow(solver, caseId, series);
        return new SolvedCase(row, from, LargestShareOfFirstRung(solver, row));
    }

    /// <summary>A case's columns of cases/*.parquet.</summary>
    public static JsonObject ColumnsOf(CaseRow row) =>
        JsonOutput.Of(CaseColumns.For(row.Layout), new CaseView(row.Layout).Show(row));

    public static JsonObject ToJson(SolvedCase solved)
    {
        JsonObject Describe(StoredShortage shortage, int rung) =>
            new()
            {
                ["rung"] = rung,
                ["plant"] = solved.Horizon.Plants[shortage.Plant].Id,
                ["step"] = shortage.Step,
                ["month"] = solved.DateOfStep(shortage.Step),
                ["short_hm3"] = shortage.FirstHm3,
                ["missing_hm3"] = shortage.TotalHm3,
            };

        JsonObject json = ColumnsOf(solved.Row);
        json["from"] = solved.From?.ToString();
        json["months"] = solved.Horizon.Steps;
        json["largest_first_rung_share"] = solved.LargestShareOfFirstRung;
        json["shortages"] = new JsonArray([.. solved.Shortages.Select(Describe)]);
        json["plants"] = solved.HasSchedule ? JsonOutput.Of(ScheduleReport.ByPlant(solved)) : null;
        return json;
    }

    public static string RepeatCommand(Invocation invocation) =>
        Shell.Command(
            invocation.CommandName,
            invocation.Operands,
            invocation.Typed.Where(option => option.Name != Out.Name)
        );

    /// <summary>Writes the files if a folder was given, prints the findings, and returns the exit code.</summary>
    public static int Publish(
        Invocation invocation,
        SolvedCase solved,
        string heading,
        Report page,
        Func<JsonObject> json
    )
    {
        string? folder = invocation.Find(Out);
        if (folder is not null)
        {
            Write(
                solved,
                page with
                {
                    Sections = ScheduleReport.Sections(solved, RepeatCommand(invocation)),
                },
                json(),
                folder
            );
        }

        invocation.Terminal.Warn(page.Warnings);
        invocation.Terminal.Result(
            json,
            [
                heading,
                .. page.Findings,
                solved.HasSchedule ? ScheduleReport.ByPlant(solved) : null,
                folder is null ? null : $"The schedule and its page are in {folder}",
            ]
        );
        return solved.Row.Head.Status == CaseStatus.Failed ? ExitCode.Failed : ExitCode.Done;
    }

    private static double? LargestShareOfFirstRung(ShardSolver solver, CaseRow row)
    {
        if (row.Head.Status is CaseStatus.Failed or CaseStatus.Simulated)
        {
            return null;
        }

        bool holdsFirstRung = row[Figures.ShortageCause] == (int)ShortageCause.None;
        return holdsFirstRung ? 1 : solver.LargestShareOfFirstRung(row[Track.Natural], row.Point);
    }

    private static void Write(SolvedCase solved, Report page, JsonObject json, string folder)
    {
        RowLayout layout = solved.Row.Layout;
        using var store = new FolderStore(folder);
        ReportFiles.Write(page, store);
        ReportFiles.WriteTable(
            store,
            ScheduleName,
            TrajectoryColumns.For(layout),
            new TrajectoryView(layout).Cells(solved.Row)
        );
        store.WriteText(CaseName, JsonOutput.Format(json) + "\n");
    }
}
