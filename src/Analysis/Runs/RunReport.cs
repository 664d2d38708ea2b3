using SfPlus.Analysis.Pages;
using SfPlus.RunFolders;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>Arranges all that is found in one or more runs.</summary>
internal sealed class RunReport
{
    private readonly RunData[] runs;
    private readonly AnalysisOptions options;
    private readonly EnergyTables energy;
    private readonly EnergyTests tests;

    private RunReport(RunData[] runs, AnalysisOptions options)
    {
        this.runs = runs;
        this.options = options;
        energy = new EnergyTables(runs, options);
        tests = new EnergyTests(runs);
    }

    private bool IsComparison => runs.Length > 1;

    /// <summary>The report of the runs, which ends with the commands that would repeat them.</summary>
    public static Report Build(RunData[] runs, AnalysisOptions options, string[] repeatCommands) =>
        new RunReport(runs, options).Build(repeatCommands);

    private Report Build(string[] repeatCommands)
    {
        List<Section> sections = [SystemSection(), TradeOffSection(), LadderSection(), EnergySection()];
        if (runs.Any(run => run.Study.Trajectories))
        {
            sections.Add(OperationSection());
        }

        sections.Add(RepeatSection(repeatCommands));
        string partial = runs.All(run => run.Manifest.Complete) ? "" : " (partial)";
        return new Report(runs[0].Manifest.System + partial, Subtitle(), AllFindings(), [.. sections]);
    }

    private string Subtitle() =>
        IsComparison
            ? string.Join("; ", runs.Select(run => $"{run.Name}: {Findings.Describe(run)}"))
            : Findings.Describe(runs[0]);

    private string[] AllFindings()
    {
        if (!IsComparison)
        {
            return [.. Findings.Of(runs[0])];
        }

        return [tests.Finding(), .. runs.Select(run => $"{run.Name}: {string.Join(' ', Findings.Of(run))}")];
    }

    private Section SystemSection()
    {
        IEnumerable<Chart> cascades = runs.DistinctBy(run => run.Manifest.Inputs.System.Sha256)
            .Select(
                (run, place) => CascadeDiagram.Of(run.Horizon.System, place == 0 ? "cascade" : $"cascade_{place + 1}")
            );
        return new Section("The system", Text: null, [.. cascades], [new Exhibit(energy.Summary())]);
    }

    private Section TradeOffSection() =>
        new(
            "Irrigation against energy",
            "Each curve joins one quantile of the energy across the grid. "
                + "Its gradient is the energy that one more m³/s of irrigation changes.",
            [.. runs.SelectMany(run => ChartsOf(run).TradeOff())],
            [new Exhibit(energy.Pareto(), Folded: true), new Exhibit(energy.AlphaCurves(), Folded: true)]
        );

    private Section LadderSection()
    {
        var tables = new LadderTables(runs);
        return new Section(
            "Minimum flows",
            "A series that cannot hold the full minimum flows steps down the ladder, for its whole horizon. "
                + "Probabilities count the infeasible cases, and leave out the failed ones.",
            [.. runs.SelectMany(run => ChartsOf(run).Ladder())],
            [
                ShownAtReference(tables.MinimumFlows()),
                new Exhibit(tables.Rungs(), Folded: true),
                ShownAtReference(tables.Causes()) with
                {
                    Folded = true,
                },
            ]
        );
    }

    private Section EnergySection()
    {
        List<Chart> charts = [.. runs.Select(run => ChartsOf(run).Distribution())];
        if (IsComparison)
        {
            Plot together = RunCharts.Distributions(
                runs.Select(run => ($"{run.Name}, {run.Reference.Label}", run.Reference.Energy))
            );
            charts.Add(together.ToChart("comparison", "The runs compared", "The optimal cases of each run."));
        }

        return new Section(
            "Energy, and how sure the figures are",
            "The tests compare disjoint samples. Overlapping historical windows are not independent, "
                + "and neither are runs with one seed: their tests are only a guide.",
            [.. charts],
            [
                new Exhibit(tests.ToTable(), Folded: !IsComparison),
                new Exhibit(energy.Means(), Folded: true),
                new Exhibit(energy.Quantiles(), Folded: true),
                new Exhibit(energy.Precision(), Folded: true),
                new Exhibit(energy.Distribution(), OnPage: false),
            ]
        );
    }

    private Section OperationSection()
    {
        TrajectoryData[] kept = [.. runs.Where(run => run.Study.Trajectories).Select(run => new TrajectoryData(run))];
        var tables = new TrajectoryTables(kept);
        return new Section(
            "Operation",
            $"The charts are of the largest reservoirs, in {kept[0].SampledCases:N0} optimal cases. "
                + "Reliability is the share of months that meet the first-rung flow, "
                + "resilience the chance that a failed month is followed by a good one, "
                + "and vulnerability the mean of each spell's largest deficit.",
            [.. kept.SelectMany(data => new TrajectoryCharts(data.Run, LabelsOf(data.Run), tables).All())],
            [
                ShownAtReference(tables.Performance),
                new Exhibit(tables.StorageFan, OnPage: false),
                new Exhibit(tables.OutflowDuration, OnPage: false),
                new Exhibit(tables.EnergyDuration, OnPage: false),
                new Exhibit(tables.WaterValues, OnPage: false),
            ]
        );
    }

    private Section RepeatSection(string[] commands)
    {
        IEnumerable<(RunData Run, StoredFile File)> files = runs.SelectMany(run =>
            run.Manifest.Inputs.Files().Select(file => (run, file))
        );
        Table inputs = Table
            .Of("inputs", "Input files", files)
            .Text(Table.RunColumn, "Run", row => row.Run.Name)
            .Text("file", "File", row => row.File.Path)
            .Text("sha256", "SHA-256", row => row.File.Sha256)
            .Build();
        string text = $"Run this in the run's folder, with sfplus {runs[0].Manifest.ProgramVersion}.";
        return new Section("To repeat this", text, Charts: [], [new Exhibit(inputs)]) { Commands = commands };
    }

    private ChartLabels LabelsOf(RunData run) => new(run, IsComparison ? Array.IndexOf(runs, run) + 1 : null);

    private RunCharts ChartsOf(RunData run) => new(run, LabelsOf(run), options);

    /// <summary>The files get the whole table, and the page only the rows of each run's reference point.</summary>
    private Exhibit ShownAtReference(Table table)
    {
        string points = string.Join(" or ", runs.Select(run => run.Reference.Label).Distinct());
        Table excerpt = table with
        {
            Title = $"{table.Title}, at {points}",
            Rows = [.. runs.SelectMany(run => table.AtPoint(run.Reference).Rows)],
        };
        return new Exhibit(table) { Excerpt = excerpt };
    }
}
