using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>The sections on operating rules, which the pages of a run and of a training share.</summary>
internal sealed class RuleSections(NamedSample[] studies, Func<NamedSample, int?> numberOf)
{
    /// <summary>A longer table is folded away.</summary>
    private const int MostRowsShown = 30;

    private readonly RuleTables tables = new(studies);

    /// <summary>The section is null unless some study continues its record.</summary>
    public Section? ComingMonth() =>
        studies.Any(study => study.Sample.Start is not null)
            ? new Section("This month's decision", SectionTexts.ComingMonth, Charts: [], [OnPage(tables.Advice())])
            : null;

    /// <param name="tableName">The name of the table that compares the rules.</param>
    public Section Comparison(string tableName = "rules")
    {
        bool hasBreaches = studies.Any(study => study.Sample.Trials.Any(trial => trial.Outcomes.Breached.Total > 0));
        Table rules = tables.Rules(tableName, "The rules, on the same series");
        return new Section(
            "The rule, the simple rules and foresight",
            SectionTexts.Rules,
            [.. studies.Select(study => ChartsOf(study).TradeOff())],
            [OnPage(rules, hasBreaches ? [] : ["breach_probability", "breach_hm3"]), OnPage(tables.Foresight())]
        );
    }

    public Section Risk(bool withPlaces) =>
        new(
            "The risk under the rule",
            SectionTexts.RuleRisk,
            [.. studies.Select(study => ChartsOf(study).ShortageByMonth())],
            [
                OnPage(tables.Rungs()),
                .. withPlaces ? [OnPage(tables.Places())] : Array.Empty<Exhibit>(),
                OnPage(tables.ShortageByMonth(), PointTable.PointColumns[1..]) with
                {
                    Folded = true,
                },
            ]
        );

    public Section Releases()
    {
        static IEnumerable<ReleaseCurve> OfLargest(RuleSample sample) =>
            RuleCharts
                .LakesOf(sample)
                .Take(RuleCharts.LakesOnPage)
                .SelectMany(lake => sample.Releases.Where(curve => curve.Lake.Id == lake.Id));

        return new Section(
            "What the rule releases",
            SectionTexts.Releases,
            [.. studies.SelectMany(study => ChartsOf(study).Releases())],
            [new Exhibit(tables.Releases(), Folded: true) { Excerpt = tables.ReleasesByStorage(OfLargest) }]
        );
    }

    private static Exhibit OnPage(Table table, params string[] hidden) =>
        new(table, Folded: table.Rows.Length > MostRowsShown) { Excerpt = table.ForPage(hidden) };

    private RuleCharts ChartsOf(NamedSample study) => new(study, numberOf(study));
}
