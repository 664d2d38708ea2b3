using System.CommandLine;
using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Files;
using SfPlus.Hydrology;
using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

internal static class SolveCommand
{
    private static readonly Option<string> From = OptionOf
        .Text(
            "--from",
            "YYYY-MM|SCENARIO",
            "The first month of the window, or one of the scenarios dry, median, wet and critical."
        )
        .Required();

    public static CommandSpec Spec =>
        new()
        {
            Name = "solve",
            Summary = "Solve one historical case.",
            Example = "sfplus solve --from 1975-05 --irrigation 1.5 --out case",
            Operand = CommonOptions.System,
            OptionGroups =
            [
                new OptionGroup("The case", [From, OneCase.Out]),
                CommonOptions.Record,
                CommonOptions.Horizon,
                CommonOptions.Grid with
                {
                    Title = "The grid point, with one value each",
                },
                CommonOptions.Program,
                CommonOptions.Rule,
            ],
            Run = Execute,
        };

    private static async Task<int> Execute(Invocation invocation)
    {
        OneCase.RequireFreeFolder(invocation);

        var reader = StudyReader.ForOneCase(invocation);
        SolvedCase solved = await Solve(reader, FirstMonth(invocation, reader), invocation.Terminal);
        Report page = ScheduleReport.Summary(solved, "One case") with
        {
            Warnings = reader.LoadBasin().Account.Disclosures,
        };
        string heading = $"{page.Title}, {solved.Start} to {solved.MonthOfStep(solved.Horizon.Steps)}\n";
        return OneCase.Publish(invocation, solved, heading, page, () => OneCase.ToJson(solved));
    }

    private static YearMonth FirstMonth(Invocation invocation, StudyReader reader)
    {
        string text = invocation.Get(From);
        if (Scenarios.Names.Contains(text))
        {
            return new Scenarios(reader.LoadBasinAndRecord(), reader.StartMonth, reader.Months).Pick(text);
        }

        // A date such as 01/05/1975 has two readings, and bare digits could be a year or a spreadsheet's serial.
        if (
            DateText.Read(text) is not Stamp date
            || (date.MaySwap && date.Day != date.Month)
            || text.All(char.IsAsciiDigit)
        )
        {
            throw invocation.Refuse(
                From,
                $"Give a month such as 1975-05, or one of: {string.Join(", ", Scenarios.Names)}."
            );
        }

        YearMonth from = date.YearMonth;
        if (reader.Given.Formulation.StartMonth is int startMonth && startMonth != from.Month)
        {
            throw new InputException(
                $"--from {from} and --start-month {startMonth} contradict each other. Leave --start-month out."
            );
        }

        return from;
    }

    private static async Task<SolvedCase> Solve(StudyReader reader, YearMonth from, Terminal terminal)
    {
        Study study = reader.Complete(from.Month) with { Source = SeriesSource.Historical, Series = 1 };
        if (study.Grid.Varying.FirstOrDefault() is Axis swept)
        {
            throw new InputException(
                $"`solve` takes one {StudyOptions.OfAxis[swept].Name}. For a grid, use `sfplus run --historical`."
            );
        }

        RowLayout layout = OneCase.LayoutOf(reader.LoadBasin().System, study);
        reader.Check(layout);

        // The solver is made while the record is read.
        var solver = new ShardSolver(layout, terminal.Log, reader.LoadOperation());
        Task preparing = OwnThread.Run(solver.Prepare);
        double[] naturalM3s = reader.LoadBasinAndRecord().Record.Window(from, layout.Horizon.Steps).ToArray();
        await preparing;

        var window = new GivenSeries(firstIndex: 0, numbers: [from.Year], naturalM3s);
        return OneCase.Examine(solver, caseId: 0, window, from);
    }
}
