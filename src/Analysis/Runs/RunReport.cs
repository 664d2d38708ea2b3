using SfPlus.Analysis.Pages;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>Reads one or more runs, and arranges all that is found in them.</summary>
internal static class RunReport
{
    public static RunData[] Load(string[] folders)
    {
        string[] full = [.. folders.Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))];
        if (full.Distinct().Count() < full.Length)
        {
            throw new InputException($"{string.Join(", ", folders)}: a run is named twice. Name each once.");
        }

        bool namesDiffer = full.DistinctBy(Path.GetFileName).Count() == full.Length;
        return
        [
            .. folders.Select((folder, i) => new RunData(folder, namesDiffer ? Path.GetFileName(full[i]) : folder)),
        ];
    }

    public static Report Build(RunData[] runs, AnalysisOptions options)
    {
        var tables = new RunTables(runs, options);
        RunCharts[] charts =
        [
            .. runs.Select((run, i) => new RunCharts(run, runs.Length > 1 ? $"run{i + 1}_" : "", options)),
        ];
        Chart[] Each(Func<RunCharts, RunData, IEnumerable<Chart>> draw) =>
            [
                .. runs.SelectMany(
                    (run, i) =>
                        draw(charts[i], run)
                            .Select(chart =>
                                runs.Length > 1 ? chart with { Title = $"{chart.Title}: {run.Name}" } : chart
                            )
                ),
            ];

        Table tests = tables.Tests();
        RunData first = runs[0];
        List<Section> sections =
        [
            new(
                "The system",
                null,
                [
                    .. runs.DistinctBy(run => run.Manifest.Inputs.System.Sha256)
                        .Select(
                            (run, i) => CascadeDiagram.Of(run.Horizon.System, i == 0 ? "cascade" : $"cascade_{i + 1}")
                        ),
                ],
                [new(tables.Summary())]
            ),
            new(
                "Irrigation against energy",
                "Each curve joins one quantile of the energy across the grid. Its gradient is the energy that one more m³/s of irrigation changes.",
                Each((chart, _) => chart.TradeOff()),
                [new(tables.Pareto(), Folded: true), new(tables.AlphaCurves(), Folded: true)]
            ),
            new(
                "Minimum flows",
                "A series that cannot hold the full minimum flows steps down the ladder, for its whole horizon. Probabilities count the infeasible cases, and leave out the failed ones.",
                Each((chart, _) => chart.Rungs()),
                [
                    AtReference(tables.Flows(), runs),
                    new(tables.Rungs(), Folded: true),
                    AtReference(tables.Causes(), runs) with
                    {
                        Folded = true,
                    },
                ]
            ),
            new(
                "Energy, and how sure the figures are",
                "The tests compare disjoint samples. Overlapping historical windows are not independent, and neither are runs with one seed: their tests are only a guide.",
                [.. Each((chart, _) => [chart.Distribution()]), .. Comparison(runs)],
                [
                    new(tests, Folded: runs.Length == 1),
                    new(tables.Means(), Folded: true),
                    new(tables.EnergyQuantiles(), Folded: true),
                    new(tables.Precision(), Folded: true),
                    new(tables.Distribution(), OnPage: false),
                ]
            ),
        ];
        if (runs.Where(run => run.Study.Trajectories).Select(run => new TrajectoryData(run)).ToArray() is [_, ..] kept)
        {
            var more = new TrajectoryTables(kept);
            (Table storage, Table outflow, Table energy, Table values) = (
                more.StorageFan(),
                more.OutflowDuration(),
                more.EnergyDuration(),
                more.WaterValues()
            );
            sections.Add(
                new Section(
                    "Operation",
                    $"The charts are of the largest reservoirs, in {kept[0].SampledCases:N0} optimal cases. Reliability is the share of months that meet the first-rung flow, "
                        + "resilience the chance that a failed month is followed by a good one, and vulnerability the mean of each spell's largest deficit.",
                    Each(
                        (chart, run) =>
                            run.Study.Trajectories ? chart.Trajectories(storage, outflow, energy, values) : []
                    ),
                    [
                        AtReference(more.Performance(), runs),
                        new(storage, OnPage: false),
                        new(outflow, OnPage: false),
                        new(energy, OnPage: false),
                        new(values, OnPage: false),
                    ]
                )
            );
        }

        sections.Add(
            new Section(
                "To repeat this",
                $"Run this in the run's folder, with sfplus {first.Manifest.ProgramVersion}.",
                [],
                [new(Inputs(runs))]
            )
            {
                Commands = [.. runs.Select(Command)],
            }
        );
        return new Report(
            first.Manifest.System + (runs.All(run => run.Manifest.Complete) ? "" : " (partial)"),
            string.Join("; ", runs.Select(run => (runs.Length > 1 ? $"{run.Name}: " : "") + Findings.Describe(run))),
            runs.Length == 1
                ? [.. Findings.Of(first)]
                :
                [
                    Differences(tests, runs),
                    .. runs.Select(run => $"{run.Name}: {string.Join(' ', Findings.Of(run))}"),
                ],
            [.. sections]
        );
    }

    private static Exhibit AtReference(Table table, RunData[] runs) =>
        new(table)
        {
            Excerpt = table with
            {
                Title = $"{table.Title}, at {string.Join(" or ", runs.Select(run => run.Reference.Label).Distinct())}",
                Rows =
                [
                    .. runs.SelectMany(run =>
                        table
                            .Where("run", run.Name)
                            .Where("irrigation_factor", run.Reference.Point.IrrigationFactor)
                            .Where("alpha", run.Reference.Point.Alpha)
                            .Rows
                    ),
                ],
            },
        };

    private static Chart[] Comparison(RunData[] runs) =>
        runs.Length == 1
            ? []
            :
            [
                RunCharts
                    .Distributions(runs.Select(run => ($"{run.Name}, {run.Reference.Label}", run.Reference.Energy)))
                    .ToChart("comparison", "The runs compared", "The optimal cases of each run."),
            ];

    private static string Differences(Table tests, RunData[] runs)
    {
        Table between = tests with { Rows = [.. runs.SelectMany(run => tests.Where("first", run.Name).Rows)] };
        return between.Rows.Length == 0
            ? "The runs share no grid point with optimal cases, so they are not tested against each other."
            : $"The runs' energy distributions differ in {between.Where("verdict", "differ").Rows.Length} of {between.Rows.Length} Kolmogorov-Smirnov tests at the 95% level."
                + (
                    between.Where("independent", "yes").Rows.Length < between.Rows.Length
                        ? " Not all the samples are known to be independent."
                        : ""
                );
    }

    private static Table Inputs(RunData[] runs) =>
        Table
            .Of(
                "inputs",
                "Input files",
                runs.SelectMany(run =>
                    new[] { run.Manifest.Inputs.System, run.Manifest.Inputs.Inflows, run.Manifest.Inputs.Series }
                        .OfType<StoredFile>()
                        .Select(file => (Run: run, File: file))
                )
            )
            .Text("run", "Run", row => row.Run.Name)
            .Text("file", "File", row => row.File.Path)
            .Text("sha256", "SHA-256", row => row.File.Sha256)
            .Build();

    private static string Command(RunData run)
    {
        RunInputs inputs = run.Manifest.Inputs;
        IEnumerable<(string Option, string? Value)> options =
        [
            ("--inflows", inputs.Inflows?.Path),
            ("--series-file", inputs.Series?.Path),
            .. run.Study.Options(),
        ];
        return $"sfplus run {inputs.System.Path} {Shell.Options(options)} --out again";
    }
}
