using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The sentences on a run's energy, and on what irrigation, reliability and the transfer cost of it.</summary>
internal sealed class EnergyFindings(RunData run)
{
    /// <summary>A cost is quoted up to the last point that keeps this share of the first point's schedules.</summary>
    private const double LeastComparableShare = 0.99;

    private readonly PointData point = run.Reference;

    private bool Generates => run.Horizon.Plants.Any(plant => plant.Generates);

    public IEnumerable<string> Energy()
    {
        if (!Generates)
        {
            return ["The system has no turbines, and gives no energy."];
        }

        return point.Counts.Optimal == 0
            ? [$"At {point.Label}, no case has {(run.IsByRule ? "a" : "an optimal")} schedule."]
            : [Median(), .. Tail(), YearAndWorstMonth()];
    }

    public IEnumerable<string> IrrigationCost()
    {
        static double Surviving(PointData point) => (double)point.Counts.Optimal / point.Counts.Done;

        PointData[] curve = run.ReferenceCurve;
        PointData first = curve[0];
        PointData last = curve.LastOrDefault(end => Surviving(end) >= LeastComparableShare * Surviving(first), first);
        string? Cost(double quantile)
        {
            // Adding zero turns -0 into 0.
            double costMw = last.IrrigationCosts[quantile].FromFirst + 0;
            return double.IsNaN(costMw) ? null : $"{costMw:G3} MW";
        }

        if (!Generates)
        {
            yield break;
        }

        if (Cost(0.5) is string median)
        {
            string quartiles =
                Cost(0.25) is string dry && Cost(0.75) is string wet
                    ? $", {dry} in dry ones (the lower quartile) and {wet} in wet ones"
                    : "";
            string delivered = run.CanDemandYield ? " delivered" : "";
            yield return $"From {first.PositionLabel} to {last.PositionLabel}, each m³/s of irrigation{delivered} "
                + $"costs {median} in median series{quartiles}.";
            if (last.Counts.HasDropped())
            {
                yield return $"At {last.PositionLabel}, only {last.Counts.OutOfAll()} series have a schedule.";
            }
        }

        if (last != curve[^1] && curve[^1].Counts.HasDropped())
        {
            yield return $"No cost of irrigation is given beyond {last.PositionLabel}, since series then lack a "
                + $"schedule: at {curve[^1].PositionLabel}, {curve[^1].Counts.OutOfAll()} have one.";
        }
    }

    public IEnumerable<string> ShortageTradeOff()
    {
        if (!Generates || run.ReferenceCostCurve is not [PointData cheapest, .., PointData dearest])
        {
            yield break;
        }

        ShortageTrade trade = cheapest.Trade!;
        if (trade.PairedSeries > 0 && run.Horizon.System.EnergyWeight > 0)
        {
            // What lies within the solvers' tolerance is not shown as a gain. Adding zero turns -0 into 0.
            static string Rounded(double amount) => Amounts.Format(Math.Round(amount, digits: 3) + 0);

            double gainedMw = Math.Round(trade.GainedMw, digits: 3);
            string change = gainedMw < 0 ? $"loses {Rounded(-gainedMw)}" : $"gains {Rounded(gainedMw)}";
            string paired = Survivors.Among(trade.PairedSeries, dearest.Counts.Done, "a schedule at every cost");
            yield return $"Lowering the shortage cost from {dearest.ValueOn(Axes.ShortageCost):0.######} to "
                + $"{cheapest.ValueOn(Axes.ShortageCost):0.######} {change} MW "
                + $"on average, for {Rounded(trade.AddedShortM3s)} m³/s more of shortfall{paired}.";
        }
    }

    /// <summary>Each case stores its own cost, against the same series without the transfer.</summary>
    public IEnumerable<string> Transfer()
    {
        RunningMean costMw = point.MeanFor(CaseColumns.TransferCostMw);
        if (!Generates || costMw.Count == 0)
        {
            yield break;
        }

        double costPct = point.MeanOf(CaseColumns.TransferCostPct);
        string share = double.IsNaN(costPct) ? "" : $", or {costPct:0.00}% of the energy";
        string paired = Survivors.Among(costMw.Count, point.Counts.Done, "a schedule both with and without it");
        yield return $"The transfer costs {Amounts.Format(costMw.Value)} MW on average{share}{paired}.";
    }

    private string Median()
    {
        Estimate median = point.EnergyMw.QuantileOfAll(0.5);
        if (double.IsNaN(median.Value))
        {
            return $"At {point.Label} there is no median energy, "
                + $"because only {point.Counts.OutOfAll()} series have a schedule.";
        }

        string where =
            point.TotalIrrigationM3s > 0
                ? $"With {Amounts.Format(point.TotalIrrigationM3s)} m³/s of irrigation ({point.Label})"
                : $"At {point.Label}";
        string dropped = point.Counts.HasDropped() ? ", counting the series with no schedule as the lowest" : "";
        return $"{where}, the median energy is {Amounts.Format(median.Value)} MW"
            + $"{Amounts.Interval(median, Amounts.Format)}{dropped}.";
    }

    private IEnumerable<string> Tail()
    {
        double tailMw = point.EnergyMw.QuantileOfAll(0.05).Value;
        if (point.Counts.Done >= Findings.LeastSeriesForTail && !double.IsNaN(tailMw))
        {
            string orNone = point.Counts.HasDropped() ? ", or has no schedule" : "";
            yield return $"One series in twenty gives less than {Amounts.Format(tailMw)} MW{orNone}.";
        }
    }

    private string YearAndWorstMonth()
    {
        Outcomes outcomes = run.FullOutcomes;
        if (double.IsNaN(outcomes.EnergyGwhPerYear.Value))
        {
            return "The run did not store a year's energy, or the worst month's power.";
        }

        return $"On average a year gives {Amounts.Format(outcomes.EnergyGwhPerYear.Value)} GWh, and a series' worst "
            + $"month {Amounts.Format(outcomes.LeastEnergyMw.Value)} MW"
            + $"{Findings.InSample(run, outcomes)}{outcomes.Counts.AmongSurvivors()}.";
    }
}
