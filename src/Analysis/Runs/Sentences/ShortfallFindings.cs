using SfPlus.Analysis.Pages;

namespace SfPlus.Analysis.Runs;

/// <summary>The sentences on what the schedules leave unmet at a run's reference point, where they may.</summary>
internal sealed class ShortfallFindings(RunData run)
{
    private readonly PointData point = run.Reference;
    private readonly Outcomes stored = run.Reference.Outcomes;

    private string WithInfeasible => stored.Counts.Infeasible > 0 ? ", counting those with no schedule" : "";

    public IEnumerable<string> UnmetDemand()
    {
        if (double.IsNaN(point.UnmetShare))
        {
            return AtEndOfCurve();
        }

        string demand = $"The demand of {Amounts.Format(point.DemandM3s)} m³/s";
        if (stored.DemandUnmet.Total == 0)
        {
            return [$"{demand} is met in full in every series.", .. AtEndOfCurve()];
        }

        return
        [
            $"{demand} is not met in full in {Words.OfSeries(stored.ShareOf(stored.DemandUnmet))}{WithInfeasible}.",
            $"On average {Amounts.Percent(point.UnmetShare)} of it is unmet, "
                + $"or {Amounts.Format(stored.IrrigationShortM3s.Value)} m³/s{stored.Counts.AmongSurvivors()}.",
            .. InTail(),
            .. AtEndOfCurve(),
        ];
    }

    public IEnumerable<string> UnderPrices()
    {
        if (!run.Study.Formulation.PricedShortages || stored.Counts.Optimal == 0)
        {
            yield break;
        }

        if (run.Horizon.Plants.Any(plant => plant.HasMinOutflow))
        {
            yield return $"The minimum flows fall short in {Words.Percent(stored.ShareOf(stored.Relaxed))} of the "
                + $"series{WithInfeasible}. They lack {Amounts.Format(stored.FlowShortM3s.Value)} m³/s as a mean "
                + $"of all months and series{stored.Counts.AmongSurvivors()}.";
        }

        PlaceReliability[] places = [.. PlaceReliability.All(run).Where(place => place.Point == point)];
        if (places.Length > 1 && places.MinBy(place => place.OfSeries.Value) is { OfSeries.Value: < 1 } worst)
        {
            yield return $"The least reliable use is the {worst.Use} at {worst.Plant.Name}, which is met throughout in "
                + $"{Words.Percent(worst.OfSeries)} of the series{Findings.InSample(run, worst.Results.Outcomes)}.";
            yield return "The priorities decide which use falls short, so other priorities give other shares.";
        }

        if (stored.DueTo(ShortageCause.FinalStorage).Total > 0)
        {
            yield return "The shortfalls include the water held back for the final storage, "
                + "which --final-storage free would release.";
        }

        if (stored.ShortByChoice.Total > 0)
        {
            yield return $"In {Words.Percent(stored.ShareOf(stored.ShortByChoice))} of the series nothing forces the "
                + "shortfall: the schedule prefers to pay its cost.";
        }
    }

    public IEnumerable<string> FirmEnergy()
    {
        if (run.Horizon.System.HasFirmEnergy && stored.Counts.Optimal > 0)
        {
            string share = Words.OfSeries(stored.ShareOf(stored.EnergyShort));
            yield return $"The system falls below its firm energy in {share}{WithInfeasible}. "
                + $"It lacks {Amounts.Format(stored.EnergyShortMw.Value)} MW as a mean of all months "
                + $"and series{stored.Counts.AmongSurvivors()}.";
        }
    }

    public IEnumerable<string> PowerPools()
    {
        int[] pools = run.Horizon.PlantsWhere(plant => plant.HasPowerPool);
        PlantResults? results = run.Plants.FirstOrDefault(each => each.Point == point.Number);
        if (pools.Length == 0 || results is not { Outcomes.Counts.Optimal: > 0 })
        {
            yield break;
        }

        string Describe(int plant)
        {
            double share = (double)results.ByPlant[plant].EverBelowPool.Total / results.Outcomes.Counts.Optimal;
            return $"{Amounts.Percent(share)} at {run.Horizon.Plants[plant].Name}";
        }

        yield return "The share of the schedules in which a plant stands still for a month or more, below its "
            + "power pool, is "
            + $"{Words.List(pools.Select(Describe))}{Findings.InSample(run, results.Outcomes)}.";
    }

    private IEnumerable<string> InTail()
    {
        if (stored.Counts.Done >= Findings.LeastSeriesForTail && point.UnmetShareInTail > 0)
        {
            string orNone = stored.Counts.HasDropped() ? ", or has no schedule" : "";
            yield return $"One series in twenty lacks {Amounts.Percent(point.UnmetShareInTail)} or more{orNone}.";
        }
    }

    private IEnumerable<string> AtEndOfCurve()
    {
        PointData last = run.ReferenceCurve[^1];
        if (last != point && last.UnmetShare > 0)
        {
            yield return $"At {last.PositionLabel}, {Amounts.Percent(last.UnmetShare)} of the demand is unmet "
                + $"on average{last.Counts.AmongSurvivors()}.";
        }
    }
}
