using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The charts of one run's shortages, along the curve through its reference point.</summary>
internal sealed class RiskCharts(RunData run, ChartLabels labels)
{
    private const string ShareTitle = "Share of series (%)";

    private readonly PointData[] curve = run.ReferenceCurve;
    private readonly Axis axis = run.Study.Grid.CurveAxis;

    private double[] Positions => [.. curve.Select(point => point.Position)];

    public IEnumerable<Chart> Risk()
    {
        string? offCurve = labels.OffCurve(axis);
        if (run.Reference.Outcomes.KnowsCauses)
        {
            string note = $"The bands are 95% intervals. {offCurve}".TrimEnd();
            string ofWhat = run.CausesOmitDemand ? " of the minimum flows" : "";
            yield return labels.Finish(CauseShares(), "risk", $"How often a shortage{ofWhat} is forced", note);
        }

        if (run.CanDemandYield)
        {
            yield return labels.Finish(UnmetDemand(), "unmet_demand", "How much of the demand is unmet", offCurve);
        }
    }

    public IEnumerable<Chart> Ladder()
    {
        if (run.Study.Formulation.PricedShortages)
        {
            yield break;
        }

        string note = $"Rung 0 is the full minimum flows. The bands are 95% intervals. {labels.OffCurve(axis)}";
        yield return labels.Finish(RungShares(), "rungs", "The probability of each rung", note.TrimEnd());

        Plant[] plants = PlantsThatFailFirst();
        if (plants.Length > 0)
        {
            string atEnd =
                run.Study.Formulation.FinalStorage == FinalStorage.Free
                    ? ""
                    : $" The final storage falls due in {Months.Name(run.Horizon.Calendar[^1])}.";
            yield return labels.Finish(
                FirstFailures(plants),
                "causes",
                "Where and when the first rung first runs short",
                note: $"At {run.Reference.Label}.{atEnd}"
            );
        }
    }

    private void AddShares(Plot plot, string label, Func<Outcomes, Estimate> shareOf, bool evenIfNone = false)
    {
        static Estimate InPercent(Estimate share) => new(100 * share.Value, 100 * share.Low, 100 * share.High);

        Estimate[] percents = [.. curve.Select(point => InPercent(shareOf(point.Outcomes)))];
        if (evenIfNone || percents.Any(percent => percent.Value > 0))
        {
            plot.Estimates(label, Positions, percents);
        }
    }

    private Plot CauseShares()
    {
        Plot plot = new Plot(axis.Title, ShareTitle).YRange(0, double.NaN);
        AddShares(plot, "drought", outcomes => outcomes.ShareDueTo(ShortageCause.Drought), evenIfNone: true);
        AddShares(plot, "final storage alone", outcomes => outcomes.ShareDueTo(ShortageCause.FinalStorage));
        AddShares(plot, "flood", outcomes => outcomes.ShareDueTo(ShortageCause.Flood));
        AddShares(plot, "outlets", outcomes => outcomes.ShareDueTo(ShortageCause.Outlet));
        if (run.Supplement.History is Outcomes history)
        {
            double percent = 100 * history.ShareDueTo(ShortageCause.Drought).Value;
            plot.Dots("drought in history", [run.Reference.Position], [percent]);
        }

        return plot;
    }

    private Plot UnmetDemand()
    {
        Plot plot = new Plot(axis.Title, "Share of the demand (%)").YRange(0, double.NaN);
        void AddLine(string label, Func<PointData, double> share)
        {
            double[] percents = [.. curve.Select(point => 100 * share(point))];
            plot.Line(label, Positions, percents, marked: true).Hollow(Positions, percents, ChartLabels.Lacking(curve));
        }

        AddLine("mean", point => point.UnmetShare);
        AddLine("exceeded by one series in 20", point => point.UnmetShareInTail);
        return ChartLabels.WarnOfHollowPoints(plot, curve);
    }

    private Plot RungShares()
    {
        Plot plot = new Plot(axis.Title, ShareTitle).YRange(0, 100);
        foreach (int rung in Enumerable.Range(0, run.Horizon.RungCount))
        {
            AddShares(plot, $"rung {rung}", outcomes => outcomes.ShareOf(outcomes.ByRung[rung]), evenIfNone: rung == 0);
        }

        AddShares(plot, "infeasible", outcomes => outcomes.ShareOf(outcomes.Infeasible));
        return plot;
    }

    /// <summary>At the reference point, the cases in which the first rung first lacks water at this plant.</summary>
    private IEnumerable<CauseTally> FirstFailuresAt(Plant plant) =>
        run.Reference.Causes.Where(tally =>
            tally.Cause is { Rung: 0, IsFlood: false } && tally.Cause.Plant == plant.Id
        );

    private Plant[] PlantsThatFailFirst() =>
        [
            .. run
                .Horizon.Plants.Where(plant => FirstFailuresAt(plant).Any())
                .OrderByDescending(plant => FirstFailuresAt(plant).Sum(tally => tally.Cases))
                .Take(ChartLabels.MostLines),
        ];

    private Plot FirstFailures(Plant[] plants)
    {
        double Percent(Plant plant, int month)
        {
            long cases = FirstFailuresAt(plant)
                .Where(tally => tally.Cause.CalendarMonth == month)
                .Sum(tally => tally.Cases);
            return 100.0 * cases / run.Reference.Outcomes.Decided.Total;
        }

        Plot plot = new Plot("Month", ShareTitle).CalendarAxis().YRange(0, double.NaN);
        foreach (Plant plant in plants)
        {
            double[] byMonth = [.. Enumerable.Range(0, Months.PerYear).Select(month => Percent(plant, month))];
            plot.Line(plant.Name, Plot.CalendarMonths, byMonth, marked: true);
        }

        return plot;
    }
}
