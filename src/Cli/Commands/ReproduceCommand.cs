using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Reproduction;

namespace SfPlus.Cli.Commands;

internal static class ReproduceCommand
{
    public static CommandSpec Spec =>
        new(
            "reproduce",
            "Rerun chapters 6 and 7 of the thesis, beside its published figures.",
            "[SYSTEM]",
            [Opt.Out, Opt.Seed, .. Opt.Record],
            Execute
        );

    private static int Execute(Invocation invocation)
    {
        string folder = invocation.Given.Text(Opt.Out)!;
        Destination.RequireFree(folder, "run.json", "report.html", "analysis");
        var reader = new StudyReader(invocation);
        (Thesis thesis, Scorecard score) = (Thesis.Load(), new Scorecard());
        var seven = new ChapterSeven(reader.WithRecord, thesis, score, reader.Seed);
        var six = new ChapterSix(reader.Basin, thesis, score);
        Section[] sections = [.. six.Sections(), seven.Hydrology(), seven.Ensembles(six)];
        string[] misses = score.Misses;
        var report = new Report(
            $"{reader.Basin.System.Name}: the thesis reproduced",
            thesis.Source,
            [
                misses.Length == 0
                    ? $"All {score.MustMatch} deterministic values match the published ones within their tolerances."
                    : $"{misses.Length} of {score.MustMatch} deterministic values are off. The first: {string.Join("; ", misses.Take(3))}.",
                $"{score.Sampled} more depend on the random series (seed {reader.Seed}). They are shown with their differences, and decide nothing.",
            ],
            [new Section("In brief", null, [], [new(score.Summary())]), .. sections]
        );
        AnalyzeCommand.Publish(
            invocation.Terminal,
            report,
            folder,
            new JsonObject { ["matches"] = misses.Length == 0, ["off"] = Terminal.ToJson(misses) }
        );
        return misses.Length == 0 ? ExitCode.Done : ExitCode.Failed;
    }
}
