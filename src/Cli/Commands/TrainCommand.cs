using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Node;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Operating;
using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;
using Progress = SfPlus.Coordinator.Progress;

namespace SfPlus.Cli.Commands;

/// <summary>`train`: learns a rule for each grid point, and tests it on other series.</summary>
internal static class TrainCommand
{
    private const int MostSteps = 1_000_000;

    private static readonly Option<string> Out = OptionOf
        .Text("--out", "DIR", $"The folder for {RuleFile.Name} and its report.")
        .Required();

    private static readonly Option<long> Steps = OptionOf
        .Whole(
            "--steps",
            "N",
            $"The steps of training at each grid point. Default: {new RuleTrainer().Steps}.",
            lowest: 1,
            MostSteps
        )
        .WithDefault(new RuleTrainer().Steps);

    public static CommandSpec Spec =>
        new()
        {
            Name = "train",
            Summary = "Learn operating rules that need no foresight.",
            Example = "sfplus train my-river/system.toml --irrigation 1 --shortage-cost 1,10,100 --out rule",
            Operand = CommonOptions.System,
            OptionGroups =
            [
                new OptionGroup("Training", [Out, Steps, CommonOptions.Threads]),
                new OptionGroup(
                    CommonOptions.SyntheticSeries.Title,
                    [.. CommonOptions.SyntheticSeries.Options.Except([StudyOptions.Condition])]
                ),
                CommonOptions.OtherSeries,
                CommonOptions.Record,
                CommonOptions.Horizon,
                new OptionGroup(
                    $"The grid, whose shortage cost is {RuleOptions.DefaultShortageCost} unless it is given",
                    [StudyOptions.OfAxis[Axes.Irrigation], StudyOptions.OfAxis[Axes.ShortageCost]]
                ),
                new OptionGroup("The system", [StudyOptions.Transfer, InitialStorage.Option]),
            ],
            Run = Execute,
        };

    private static async Task<int> Execute(Invocation invocation)
    {
        var clock = Stopwatch.StartNew();
        string folder = invocation.Get(Out);
        Destination.RequireFreeForReport(folder, RuleFile.Name);
        var reader = StudyReader.ForTraining(invocation);
        using RunPlan plan = reader.Plan();
        RuleTrainer.RequireTrainable(plan.Layout.Horizon);
        RuleFile.RequireFits(plan.Layout.Horizon, plan.Layout.Points.Length);
        int threads = (int)invocation.Get(CommonOptions.Threads);
        TrainingSeries series = plan.Series is ISeriesStore store
            ? TrainingSeries.Divide(plan, store)
            : TrainingSeries.Generate(plan, reader.FitModels(), threads);

        // A folder that cannot be written should be found before the training, and not after it.
        Directory.CreateDirectory(folder);
        OperatingRule rule = await Train(invocation, plan, series.Trained, threads);
        using var output = new FolderStore(folder);
        output.WriteText(RuleFile.Name, rule.ToJson());

        int[] allPoints = [.. Enumerable.Range(0, plan.Layout.Points.Length)];
        var heldOut = new RuleSample(
            new RowLayout(plan.Basin.System, plan.Study with { Series = series.HeldOutCount }),
            new Operation(rule, Past: null),
            series.HeldOut,
            series.HeldOutCount,
            allPoints
        );
        string subtitle = $"Rules learned from {Findings.Describe(plan.Study with { Series = series.Trained.Length })}";
        Report report = TrainingReport.Build(heldOut, subtitle, OneCase.RepeatCommand(invocation)) with
        {
            Warnings = [.. WarningsOf(reader, plan)],
        };
        string path = output.PathOf(RuleFile.Name);
        var json = new JsonObject
        {
            ["out"] = folder,
            ["rule"] = path,
            ["trained_series"] = series.Trained.Length,
            ["held_out_series"] = heldOut.SeriesCount,
            ["seconds"] = clock.Elapsed.TotalSeconds,
        };
        Publishing.Publish(
            invocation.Terminal,
            report,
            output,
            json,
            closing: $"The rules are in {path}, after {clock.Elapsed.TotalSeconds:0.0} s."
        );
        return ExitCode.Done;
    }

    private static async Task<OperatingRule> Train(Invocation invocation, RunPlan plan, double[][] series, int threads)
    {
        long done = 0;
        var trainer = new RuleTrainer
        {
            Seed = plan.Study.Seed,
            Steps = (int)invocation.Get(Steps),
            Threads = threads,
            OnStep = () => Interlocked.Increment(ref done),
        };
        Task<OperatingRule> training = OwnThread.Run(() =>
            trainer.Train(plan.Basin.System, plan.Study.Formulation, series, plan.Layout.Points)
        );
        long total = (long)trainer.Steps * plan.Layout.Points.Length;
        Progress Read() => new(Interlocked.Read(ref done), total, Nodes: 0, Awaited: null);
        await new ProgressDisplay(invocation.Terminal, Read, showsNodes: false, unit: "steps").Follow(training);
        return await training;
    }

    private static IEnumerable<string> WarningsOf(StudyReader reader, RunPlan plan)
    {
        IEnumerable<string> ofRecord = plan.Study.Source == SeriesSource.File ? [] : plan.Basin.Account.Disclosures;
        IEnumerable<string> ofModel = plan.Series is null
            ? [.. reader.FitModels().OfRecord.Notices, .. reader.FitModels().CheckLowFlows().Warnings]
            : [];
        IEnumerable<string> ofGrowth = plan.Basin.System.Plants.Any(plant =>
            plant.HasDemand && plant.IrrigationGrowthPct != 0
        )
            ?
            [
                "The demand grows from year to year, and a rule does not know the year. These suit the mean of "
                    + $"{plan.Study.Formulation.Months} months, so train with the --months that they will operate.",
            ]
            : [];
        return [.. ofRecord, .. ofModel, .. ofGrowth];
    }
}
