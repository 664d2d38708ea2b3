using SfPlus.Analysis.Pages;

namespace SfPlus.Reproduction;

/// <summary>The thesis's study, run again and set beside its published figures.</summary>
/// <param name="Report">The tables and charts.</param>
/// <param name="Misses">A line for each value that must match the published one, and does not.</param>
internal sealed record ThesisReproduction(Report Report, string[] Misses)
{
    /// <summary>The report's opening names this many misses. Its tables show them all.</summary>
    private const int MostMissesNamed = 3;

    /// <summary>Runs chapters 6 and 7 on a basin. The seed is that of the synthetic series.</summary>
    /// <exception cref="InputException">The basin lacks the thesis's plants, or its record lacks the years.</exception>
    public static ThesisReproduction Run(Basin basin, long seed)
    {
        var thesis = Thesis.Load();
        var score = new Scorecard();

        // Chapter 7's inflows come first, since they refuse a system with other plants before anything is solved.
        var inflows = new ThesisInflows(basin, thesis, seed);
        var six = new ChapterSix(basin, thesis, score);
        Section[] sections =
        [
            .. six.Sections(),
            new InflowModelSection(thesis, inflows, score).Build(),
            new EnsembleSection(basin, thesis, inflows, score).Build(six),
        ];

        // Building the sections has filled the scorecard in.
        var inBrief = new Section("In brief", Text: null, Charts: [], [new Exhibit(score.Summary())]);
        var report = new Report(
            $"{basin.System.Name}: the thesis reproduced",
            thesis.Source,
            [OnMatches(score), OnSampledValues(score, seed)],
            [inBrief, .. sections]
        );
        return new ThesisReproduction(report, score.Misses);
    }

    private static string OnMatches(Scorecard score)
    {
        string[] misses = score.Misses;
        if (misses.Length == 0)
        {
            return $"All {score.MustMatch} deterministic values match the published ones within their tolerances.";
        }

        string first = string.Join("; ", misses.Take(MostMissesNamed));
        return $"{misses.Length} of {score.MustMatch} deterministic values are off. The first: {first}.";
    }

    private static string OnSampledValues(Scorecard score, long seed) =>
        $"{score.Sampled} more depend on the random series (seed {seed}). "
        + "They are shown with their differences, and decide nothing.";
}
