using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// The sentences that set a study's rule beside foresight and the simple rules, at its reference point.
/// </summary>
internal sealed class RuleFindings(NamedSample study)
{
    /// <summary>The chance of a shortage is quoted for up to this many coming months.</summary>
    private const int ComingMonths = 12;

    /// <summary>The advice names this many lakes, and leaves the others to its table.</summary>
    private const int LakesNamed = 3;

    private readonly RuleSample sample = study.Sample;

    private Outcomes Own => sample.OutcomesOf(sample.Rule, sample.Reference);

    /// <summary>What sentences call a rule.</summary>
    public static string NameOf(RuleKind rule) =>
        rule == RuleKind.Learned ? "the learned rule" : $"the rule {Names.Option(rule)}";

    /// <summary>How often some series are short under a rule.</summary>
    public static IEnumerable<string> Risk(RowLayout layout, Outcomes outcomes)
    {
        string where = $"At {layout.Study.Grid.Label(layout.Study.Grid.ReferencePoint)}";
        if (outcomes.Decided.Total == 0)
        {
            yield return $"{where}, no case has an answer, so the risk of shortage is unknown.";
            yield break;
        }

        yield return $"{where}, {NameOf(layout.Study.Rule!.Value)} falls short of a minimum flow or a demand "
            + $"at some time in {Words.OfSeries(outcomes.ShareOf(outcomes.Short))}.";
        if (outcomes.Breached.Total > 0)
        {
            yield return $"In {Words.Percent(outcomes.ShareOf(outcomes.Breached))} of the series it breaches "
                + "a limit that may not yield, such as a maximum outflow or a seasonal bound on a lake.";
        }

        if (outcomes.Counts.Failed > 0)
        {
            yield return $"The audit refused {outcomes.Counts.Failed:N0} of {outcomes.Counts.Done:N0} series, "
                + "which the shares leave out.";
        }
    }

    public IEnumerable<string> Ladder()
    {
        if (sample.Rungs is [{ Series: > 0 } first, ..])
        {
            yield return $"In a sample of {first.Series:N0} series, the rule holds both the ladder's first rung and "
                + $"the demands that may not yield on it in {Words.Percent(first.UnderRule)}, "
                + $"and foresight could in {Words.Percent(first.WithForesight)}.";
        }
    }

    public IEnumerable<string> PriceOfForesight()
    {
        Outcomes outcomes = study.ForesightAt(sample.Reference);
        ForesightPrice price = outcomes.Foresight;
        if (price.PairedSeries == 0)
        {
            string reason = outcomes.Breached.Total > 0 ? ", which may not breach a limit as the rule did" : "";
            yield return $"No series could be paired with foresight{reason}.";
            yield break;
        }

        const string Held = "With the same final storages and shortfalls, foresight would";
        string series = $"in {price.PairedSeries:N0} series";
        bool isEnergyAlone = sample.Horizon is { Costs: [], System.HasFirmEnergy: false };
        yield return isEnergyAlone && price.ForesightEnergyMw.Value > 0
            ? $"{Held} give {Amounts.Format(price.LossMw)} MW more, {series}. "
                + $"So the rule gives {Amounts.Percent(price.LossShare)} less energy than foresight."
            : $"{Held} add {Amounts.Format(price.ObjectiveGain.Value)} to the objective, and "
                + $"{Amounts.Format(price.LossMw)} MW to the energy, {series}.";
        if (price.PairedSeries < outcomes.Counts.Done)
        {
            yield return $"That leaves out {outcomes.Counts.Done - price.PairedSeries:N0} with a breach or a failure"
                + (price.IsTypicalOf(outcomes.Counts.Done) ? "." : ", so it need not be typical.");
        }
    }

    public IEnumerable<string> Comparison()
    {
        RuleTrial[] trials = [.. sample.Trials.Where(trial => trial.Point == sample.Reference)];
        string Each(Func<RuleTrial, string> describe) => Words.List(trials.Select(describe));

        string scores = Each(trial => $"{Amounts.Format(trial.Outcomes.Objective.Value)} for {NameOf(trial.Rule)}");
        yield return $"The score, which is the objective less its priced shortages, is {scores}, "
            + $"in the same {sample.SeriesCount:N0} series.";

        // Over a short horizon, the water that is left can outweigh the differences between the scores.
        if (!double.IsNaN(Own.FinalStoragePct.Value))
        {
            string ends = Each(trial => $"{trial.Outcomes.FinalStoragePct.Value:0}%");
            yield return $"It leaves out the water left in the lakes, which end {ends} full.";
        }

        if (trials.Any(trial => trial.Outcomes.Breached.Total > 0))
        {
            string breaches = Each(trial => Amounts.Format(trial.Outcomes.BreachHm3.Value));
            yield return $"It puts no price on breaches, which average {breaches} hm³ a series.";
        }

        if (sample.Rule == RuleKind.Learned && trials.Any(trial => IsBetterInEveryWay(trial.Outcomes)))
        {
            yield return "So a simple rule does better here. The learned one may need more series or more steps, or it "
                + "may have been trained on another river than these series show.";
        }

        if (sample.Horizon.Plants.Any(plant => plant is { IsReservoir: true, GuideStoragePct: null }))
        {
            yield return "Where the system file gives a lake no guide curve, the rule guide only keeps its "
                + "initial storage.";
        }
    }

    public IEnumerable<string> ComingMonth()
    {
        RuleSchedules schedules = sample.Schedules;
        if (sample.Start is not YearMonth start || schedules.All.Total == 0)
        {
            yield break;
        }

        Plant[] lakes = [.. RuleCharts.LakesOf(sample).Take(LakesNamed)];
        if (
            lakes.Length > 0
            && Array.Find(sample.Advice, month => month.Wetness == Wetness.Normal) is AdvisedMonth normal
        )
        {
            int IndexOf(Plant lake) => Array.IndexOf(sample.Horizon.Plants, lake);
            string Release(Plant lake) =>
                $"{Amounts.Format(normal.Schedule.OutflowM3s[IndexOf(lake)])} m³/s at {lake.Name}";
            string flow = $"{Amounts.Format(normal.NaturalM3s[IndexOf(lakes[0])])} m³/s at {lakes[0].Name}";
            yield return $"At {sample.Layout.Study.Grid.Label(sample.Reference)}, if {start} has the natural flows "
                + $"that are expected, with {flow}, the rule releases {Words.List(lakes.Select(Release))}.";
        }

        int months = Math.Min(ComingMonths, sample.Horizon.Steps);
        Estimate share = schedules.Sampling.Share(schedules.ShortBy[months - 1], schedules.All);
        yield return $"The chance of a shortage by the end of {start.Plus(months - 1)} is "
            + $"{Words.Percent(share)}{Amounts.Interval(share, Amounts.Percent)}.";
    }

    /// <summary>
    /// Training also counts the breaches and the water that is left, so a higher score alone shows no fault.
    /// </summary>
    private bool IsBetterInEveryWay(Outcomes other) =>
        other.Objective.Value > Own.Objective.Value
        && other.BreachHm3.Value <= Own.BreachHm3.Value
        && other.FinalStoragePct.Value >= Own.FinalStoragePct.Value;
}
