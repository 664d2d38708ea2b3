using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of one study's rule.</summary>
/// <param name="study">The study.</param>
/// <param name="number">Its place among several runs, from 1; null if it is alone.</param>
internal sealed class RuleCharts(NamedSample study, int? number)
{
    /// <summary>The page has the charts of this many lakes, from the largest down. The others are only files.</summary>
    public const int LakesOnPage = 3;

    private const int MonthsPerSeason = 3;

    private readonly RuleSample sample = study.Sample;

    private string AtReference => $"At {sample.Layout.Study.Grid.Label(sample.Reference)}.";

    public static IEnumerable<Plant> LakesOf(RuleSample sample) =>
        sample.Horizon.Plants.Where(plant => plant.IsReservoir).OrderByDescending(lake => lake.UsefulVolumeHm3);

    public Chart TradeOff()
    {
        int[] curve = RuleSample.CostCurveOf(sample.Layout.Study.Grid);
        Outcomes[] own = Array.ConvertAll(curve, point => sample.OutcomesOf(sample.Rule, point));
        static double ShortPct(Outcomes outcomes) => 100 * outcomes.ShareOf(outcomes.Short).Value;

        // Fewer series have foresight, so it is their gain that is drawn, and not their own energy.
        double[] foresightMw = [.. own.Zip(curve, (outcomes, point) => outcomes.EnergyMw.Value + LossMwAt(point))];
        Plot plot = new Plot("Series that are ever short (%)", "Mean energy (MW)")
            .XFromZero()
            .Line("foresight, same shortfalls", [.. own.Select(ShortPct)], foresightMw, marked: true);
        foreach (
            IGrouping<RuleKind, RuleTrial> rule in sample
                .Trials.Where(trial => curve.Contains(trial.Point))
                .GroupBy(trial => trial.Rule)
        )
        {
            plot.Line(
                Names.Option(rule.Key),
                [.. rule.Select(trial => ShortPct(trial.Outcomes))],
                [.. rule.Select(trial => trial.Outcomes.EnergyMw.Value)],
                marked: true
            );
        }

        IEnumerable<string> costs = curve.Select(point => $"{sample.Layout.Points[point].ShortageCost:0.######}");
        string caption =
            $"At irrigation factor {sample.Layout.Points[sample.Reference].IrrigationFactor:G4}, and "
            + $"{(curve.Length > 1 ? "shortage costs" : "shortage cost")} {Words.List(costs)}. "
            + $"Each rule's points are of the same {sample.SeriesCount:N0} series. "
            + "Foresight is the rule's energy, plus its mean loss. It is left out where breaches leave too few pairs.";
        return Finish(plot, "rule_trade_off", "Energy against the chance of a shortage", caption);
    }

    public IEnumerable<Chart> Releases()
    {
        foreach ((int place, Plant lake) in LakesOf(sample).Index())
        {
            ReleaseCurve[] curves = [.. sample.Releases.Where(curve => curve.Lake.Id == lake.Id)];
            ReleaseCurve[] normal = [.. curves.Where(curve => curve.Wetness == Wetness.Normal)];
            int wettest = normal.MaxBy(curve => curve.NaturalM3s)!.CalendarMonth;
            IEnumerable<ReleaseCurve> seasons = normal.Where(curve =>
                (curve.CalendarMonth - wettest) % MonthsPerSeason == 0
            );
            yield return Finish(
                ReleasePlot(seasons, curve => Months.Name(curve.CalendarMonth)),
                $"release_by_season_{place + 1}",
                $"{lake.Name}: release by season",
                $"With normal flows, and every lake equally full. {AtReference}"
            ) with
            {
                OnPage = place < LakesOnPage,
            };
            yield return Finish(
                ReleasePlot(curves.Where(curve => curve.CalendarMonth == wettest), curve => curve.Wetness.Name),
                $"release_by_wetness_{place + 1}",
                $"{lake.Name}: release by wetness",
                $"In {Months.Name(wettest)}, when its flow is highest, with every lake equally full. {AtReference}"
            ) with
            {
                OnPage = place < LakesOnPage,
            };
        }
    }

    public Chart ShortageByMonth()
    {
        RuleSchedules schedules = sample.Schedules;
        Estimate[] Percents(SeriesCount[] byStep) =>
            [
                .. byStep
                    .Select(count => schedules.Sampling.Share(count, schedules.All))
                    .Select(share => new Estimate(100 * share.Value, 100 * share.Low, 100 * share.High)),
            ];

        double[] steps = [.. Enumerable.Range(1, sample.Horizon.Steps).Select(step => (double)step)];
        string start = sample.Start?.ToString() ?? Months.Name(sample.Horizon.Calendar[0]);
        Plot plot = new Plot($"Months from the start of {start}", "Share of series (%)")
            .YRange(0, double.NaN)
            .Estimates("short in that month", steps, Percents(schedules.ShortIn))
            .Estimates("short by then", steps, Percents(schedules.ShortBy));
        string caption = $"Of {schedules.All.Total:N0} series. The bands are 95% intervals. {AtReference}";
        return Finish(plot, "shortage_by_month", "The chance of a shortage, month by month", caption);
    }

    private static Plot ReleasePlot(IEnumerable<ReleaseCurve> curves, Func<ReleaseCurve, string> label)
    {
        Plot plot = new Plot("Storage at the month's start (%)", "Release (m³/s)").YRange(0, double.NaN);
        foreach (ReleaseCurve curve in curves)
        {
            plot.Line(label(curve), RuleReleases.StoragesPct, curve.OutflowsM3s);
        }

        return plot;
    }

    private double LossMwAt(int point)
    {
        Outcomes outcomes = study.ForesightAt(point);
        return outcomes.Foresight.IsTypicalOf(outcomes.Counts.Done) ? outcomes.Foresight.LossMw : double.NaN;
    }

    private Chart Finish(Plot plot, string name, string title, string caption) =>
        ChartLabels.Named(plot, name, title, caption, number, study.Name);
}
