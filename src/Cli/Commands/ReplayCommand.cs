using System.CommandLine;
using System.Text.Json.Nodes;
using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Cli.Commands;

internal static class ReplayCommand
{
    private static readonly Option<long> Case = OptionOf
        .Whole("--case", "ID", "The case_id in the run's results.", lowest: 0, long.MaxValue)
        .Required();

    public static CommandSpec Spec =>
        new()
        {
            Name = "replay",
            Summary = "Solve one case of a run again, with its schedule.",
            Example = "sfplus replay results --case 1234 --out case",
            Operand = OptionOf.Operand("DIR", "The folder of a run, or s3://BUCKET/PREFIX.", ArgumentArity.ExactlyOne),
            OptionGroups = [new OptionGroup("The case", [Case, OneCase.Out])],
            Run = invocation => Task.FromResult(Execute(invocation)),
        };

    private static int Execute(Invocation invocation)
    {
        OneCase.RequireFreeFolder(invocation);
        string run = invocation.Operands[0];
        using IStore store = Stores.Open(run);
        RunManifest manifest = ManifestFile.Read(store);
        long caseId = invocation.Get(Case);
        if (caseId >= manifest.Cases)
        {
            throw invocation.Refuse(
                Case,
                $"The run in {run} has the cases 0 to {manifest.Cases - 1}. Give one of those."
            );
        }

        Study study = manifest.Study;
        var series = SeriesOfCase.Read(new InputCopies(store, manifest), caseId);
        ShardSolver SolverOf(RowLayout layout) => new(layout, invocation.Terminal.Log, series.Operation);

        ShardSolver solver = SolverOf(OneCase.LayoutOf(series.System, study));
        SolvedCase solved = OneCase.Examine(solver, caseId, series.Flows, series.From);

        // A column can mean something else in an earlier edition, so the comparison is made in the run's own.
        bool isLatestEdition = study.ColumnEdition == Study.LatestColumnEdition;
        CaseRow asStored = isLatestEdition
            ? solved.Row
            : OneCase.SolveRow(SolverOf(new RowLayout(series.System, study)), caseId, series.Flows);
        var check = StoredRowCheck.Of(store, manifest, asStored);

        string caseName = $"Case {caseId} of the run {run}, on {series.Name}";
        Report page = ScheduleReport.Summary(solved, caseName);
        string[] agreement = check.Agrees == true ? [check.Verdict] : [];
        string[] warnings = check.Agrees == true ? [] : [check.Verdict];
        page = page with
        {
            Findings = [.. agreement, .. page.Findings, .. OnEdition(study)],
            Warnings = [.. warnings, .. series.Disclosures],
        };

        JsonObject json = OneCase.ToJson(solved);
        json["run"] = run;
        json["agrees"] = check.Agrees;
        json["differing_columns"] = JsonOutput.Of(check.DifferingColumns);
        json["warnings"] = JsonOutput.Of(page.Warnings);
        return OneCase.Publish(invocation, solved, Publishing.Heading(page), page, () => json);
    }

    private static IEnumerable<string> OnEdition(Study study)
    {
        if (study.Formulation.Prices is not null && study.ColumnEdition < Figures.EnergyGwhPerYear.Edition)
        {
            yield return "The run's revenues count all months alike. Here they are weighed by days, and so differ.";
        }
    }
}
