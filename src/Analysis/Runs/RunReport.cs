using SfPlus.Analysis.Pages;
using SfPlus.RunFolders;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>Arranges all that is found in one or more runs.</summary>
internal sealed class RunReport
{
    private readonly RunData[] runs;
    private readonly AnalysisOptions options;
    private readonly EnergyTables energy;
    private readonly RiskTables risk;
    private readonly EnergyTests tests;

    private RunReport(RunData[] runs, AnalysisOptions options)
    {
        this.runs = runs;
        this.options = options;
        energy = new EnergyTables(runs, options);
        risk = new RiskTables(runs);
        tests = new EnergyTests(runs);
    }

    private bool IsComparison => runs.Length > 1;

    /// <summary>The report of the runs, which ends with the commands that would repeat them.</summary>
    public static Report Build(RunData[] runs, AnalysisOptions options, string[] repeatCommands) =>
        new RunReport(runs, options).Build(repeatCommands);

    private static Exhibit Shown(Table table, params string[] hidden) => new(table) { Excerpt = table.ForPage(hidden) };

    private static Exhibit Folded(Table table, params string[] hidden) => Shown(table, hidden) with { Folded = true };

    private static Section InReleasedOrder(Section section) =>
        section with
        {
            Exhibits = Array.ConvertAll(section.Exhibits, PointTable.WithLaterColumnsLast),
        };

    private Report Build(string[] repeatCommands)
    {
        // These need no series to be solved again, so they are made while that goes on.
        Section system = SystemSection();
        Section irrigation = IrrigationSection();
        Section ladder = LadderSection();
        NamedSample[] samples = [.. runs.Select(Findings.RuleSampleOf).OfType<NamedSample>()];
        int? NumberOf(NamedSample sample) =>
            IsComparison ? Array.FindIndex(runs, run => run.Name == sample.Name) + 1 : null;
        RuleSections? rules = samples.Length > 0 ? new RuleSections(samples, NumberOf) : null;
        Section?[] sections =
        [
            system,
            rules?.ComingMonth(),
            rules?.Comparison(),
            rules?.Releases(),
            rules?.Risk(withPlaces: false),
            RiskSection(),
            PlantSection(),
            ShortageSection(),
            irrigation,
            ladder,
            EnergySection(),
            OperationSection(),
            LowFlowSection(),
            AssumptionSection(),
            RepeatSection(repeatCommands),
        ];
        string partial = runs.All(run => run.Manifest.Complete) ? "" : " (partial)";
        string subtitle = string.Join("; ", ByRun(run => [Findings.Describe(run)]));
        Section[] present = [.. sections.OfType<Section>().Select(InReleasedOrder)];
        return new Report(runs[0].Manifest.System + partial, subtitle, AllFindings(), present)
        {
            Warnings = ByRun(Findings.Warnings),
        };
    }

    /// <summary>Each run's texts, which begin with its name if there are several runs.</summary>
    private string[] ByRun(Func<RunData, IEnumerable<string>> texts) =>
        [.. runs.SelectMany(run => texts(run).Select(text => IsComparison ? $"{run.Name}: {text}" : text))];

    private string[] AllFindings() =>
        IsComparison ? [tests.Finding(), .. ByRun(run => [string.Join(' ', Findings.Of(run))])] : ByRun(Findings.Of);

    private Section SystemSection()
    {
        IEnumerable<Chart> cascades = runs.DistinctBy(run => run.Manifest.Inputs.System.Sha256)
            .Select(
                (run, place) => CascadeDiagram.Of(run.Horizon.System, place == 0 ? "cascade" : $"cascade_{place + 1}")
            );
        return new Section("The system", Text: null, [.. cascades], [SummaryTable.Of(runs)]);
    }

    private Section RiskSection() =>
        new(
            "The risk of shortage",
            runs.All(run => run.IsByRule) ? SectionTexts.ShortfallsUnderRule : SectionTexts.Risk,
            [.. runs.SelectMany(run => new RiskCharts(run, LabelsOf(run)).Risk())],
            [Shown(risk.Risk()), Shown(risk.Shortfalls()) with { Folded = !runs.Any(run => run.CanDemandYield) }]
        )
        {
            Paragraphs = ByRun(SectionTexts.OnRisk),
        };

    private Section PlantSection()
    {
        var plants = new PlantTables(runs);
        var lakes = new LakeTables(runs);

        // These tables are wide, and their caveats and the text already say which series they are of.
        string[] hidden = ["series", "plant", .. PointTable.CountColumns];
        return new Section(
            "Plant by plant",
            SectionTexts.Plants,
            [.. runs.SelectMany(run => new LakeCharts(run, LabelsOf(run), lakes).All())],
            [
                ShownAtReference(plants.Reliability(), hidden),
                ShownAtReference(plants.ByPlant(), hidden),
                new Exhibit(lakes.LevelFan, OnPage: false),
                new Exhibit(lakes.StorageFan, OnPage: false),
            ]
        )
        {
            Paragraphs = ByRun(SectionTexts.OnPlants),
        };
    }

    private Section? ShortageSection() =>
        runs.Any(run => run.CostCurves.Any())
            ? new Section(
                "Energy against shortage",
                SectionTexts.Shortage,
                [.. runs.SelectMany(run => EnergyChartsOf(run).AgainstShortage())],
                [Shown(risk.ShortageTradeOff())]
            )
            : null;

    private Section IrrigationSection() =>
        new(
            "Irrigation against energy",
            SectionTexts.Irrigation,
            [.. runs.SelectMany(run => EnergyChartsOf(run).AgainstIrrigation())],
            [
                Folded(energy.Pareto(), EnergyTables.SurvivorColumns),
                Folded(energy.AlphaCurves(), EnergyTables.SurvivorColumns),
            ]
        );

    private Section LadderSection()
    {
        var tables = new LadderTables(runs);
        return new Section(
            "The ladder of minimum flows",
            runs.All(run => run.Study.Formulation.PricedShortages) ? SectionTexts.NoLadder : SectionTexts.Ladder,
            [.. runs.SelectMany(run => new RiskCharts(run, LabelsOf(run)).Ladder())],
            [
                ShownAtReference(tables.MinimumFlows()),
                Folded(tables.Rungs()),
                ShownAtReference(tables.Causes()) with
                {
                    Folded = true,
                },
            ]
        );
    }

    private Section EnergySection()
    {
        List<Chart> charts = [.. runs.Select(run => EnergyChartsOf(run).Distribution())];
        if (IsComparison)
        {
            PointData[] points = [.. runs.Select(run => run.Reference)];
            Plot together = EnergyCharts.Distributions(points, point => $"{point.Run.Name}, {point.Label}");
            charts.Add(together.ToChart("comparison", "The runs compared", "All the series of each run."));
        }

        return new Section(
            "Energy, and how sure the figures are",
            SectionTexts.Energy,
            [.. charts],
            [
                Shown(risk.AnnualEnergy()),
                Shown(tests.ToTable()) with
                {
                    Folded = !IsComparison,
                },
                Folded(energy.Means()),
                Folded(energy.Quantiles(), EnergyTables.SurvivorColumns),
                Folded(energy.Precision()),
                new Exhibit(energy.Distribution(), OnPage: false),
            ]
        );
    }

    private Section? OperationSection()
    {
        TrajectoryData[] kept = [.. runs.Select(run => run.Trajectories).OfType<TrajectoryData>()];
        if (kept.Length == 0)
        {
            return null;
        }

        var tables = new TrajectoryTables(kept);
        return new Section(
            "Operation",
            SectionTexts.Operation,
            [.. kept.SelectMany(data => new TrajectoryCharts(data, LabelsOf(data.Run), tables).All())],
            [
                ShownAtReference(tables.Performance),
                new Exhibit(tables.OutflowDuration, OnPage: false),
                new Exhibit(tables.EnergyDuration, OnPage: false),
                new Exhibit(tables.WaterValues, OnPage: false),
            ]
        )
        {
            Paragraphs = ByRun(SectionTexts.OnOperation),
        };
    }

    private Section? LowFlowSection() =>
        risk.LowFlows() is Table table
            ? new Section("Low flows, synthetic and recorded", SectionTexts.LowFlows, Charts: [], [Folded(table)])
            : null;

    private Section AssumptionSection()
    {
        static IEnumerable<(string Topic, string Text)> Topics(RunData run) =>
            [.. Findings.AssumptionsOf(run).InFull(), ("Audit", Findings.Audit(run))];

        Table table = Table
            .Of(
                "assumptions",
                "Assumptions",
                runs.SelectMany(Topics, (run, topic) => (run.Name, topic.Topic, topic.Text))
            )
            .Text(Table.RunColumn, "Run", row => row.Name)
            .Text("topic", "Topic", row => row.Topic)
            .Text("text", "Text", row => row.Text)
            .Build();
        return new Section("What the figures assume", Text: null, Charts: [], [new Exhibit(table, OnPage: false)])
        {
            Paragraphs = ByRun(run => Topics(run).Select(topic => topic.Text)),
        };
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

    private EnergyCharts EnergyChartsOf(RunData run) => new(run, LabelsOf(run), options);

    /// <summary>The files get the whole table, and the page only the rows of each run's reference point.</summary>
    private Exhibit ShownAtReference(Table table, params string[] hidden)
    {
        string points = string.Join(" or ", runs.Select(run => run.Reference.Label).Distinct());
        Table excerpt = table with
        {
            Title = $"{table.Title}, at {points}",
            Rows = [.. runs.SelectMany(run => table.AtPoint(run.Reference).Rows)],
        };

        // The title says where the rows are.
        return new Exhibit(table) { Excerpt = excerpt.ForPage([.. Axes.All.Select(axis => axis.Column), .. hidden]) };
    }
}
