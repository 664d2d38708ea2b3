using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The page of a training: how its rules do on series that they were not trained on.</summary>
internal static class TrainingReport
{
    /// <param name="heldOut">Those series, at every grid point.</param>
    /// <param name="subtitle">What was trained, and on what.</param>
    /// <param name="repeatCommand">The command that would repeat it.</param>
    public static Report Build(RuleSample heldOut, string subtitle, string repeatCommand)
    {
        var study = new NamedSample("training", heldOut);
        var findings = new RuleFindings(study);
        var sections = new RuleSections([study], numberOf: _ => null);
        Outcomes own = heldOut.OutcomesOf(RuleKind.Learned, heldOut.Reference);
        var assumptions = new Assumptions(heldOut.Layout, own.EnergyMw.Value, own.EnergyGwhPerYear.Value)
        {
            FinalStoragePct = own.FinalStoragePct.Value,
        };
        IEnumerable<string>[] paragraphs =
        [
            [
                $"These figures are of {heldOut.SeriesCount:N0} series that the rules were not trained on.",
                .. RuleFindings.Risk(heldOut.Layout, own),
                .. findings.Ladder(),
            ],
            findings.Comparison(),
            findings.PriceOfForesight(),
            assumptions.InBrief(),
        ];
        return new Report(
            heldOut.Horizon.System.Name,
            subtitle,
            [.. paragraphs.Select(sentences => string.Join(' ', sentences))],
            [
                sections.Comparison(tableName: "summary"),
                sections.Releases(),
                sections.Risk(withPlaces: true),
                new Section("What the figures assume", Text: null, Charts: [], Exhibits: [])
                {
                    Paragraphs = [.. assumptions.InFull().Select(topic => topic.Text)],
                },
                new Section("To repeat this", $"With sfplus {Product.Version}:", Charts: [], Exhibits: [])
                {
                    Commands = [repeatCommand],
                },
            ]
        );
    }
}
