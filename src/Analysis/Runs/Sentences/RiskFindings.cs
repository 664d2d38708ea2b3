using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The sentences on how often water is short at a run's reference point, and how sure that is.</summary>
internal sealed class RiskFindings(RunData run)
{
    private readonly PointData point = run.Reference;
    private readonly Outcomes stored = run.Reference.Outcomes;
    private readonly Horizon horizon = run.Horizon;

    private bool IsPriced => horizon.Formulation.PricedShortages;

    private bool HasMinimumFlows => horizon.Plants.Any(plant => plant.HasMinOutflow);

    /// <summary>Whether any demand can force a shortage. On the ladder, one that may yield cannot.</summary>
    private bool HoldsDemands =>
        point.DemandM3s > 0
        && horizon.Plants.Where((plant, index) => plant.HasDemand && (IsPriced || !horizon.Yields[index])).Any();

    private bool HasRisk => HasMinimumFlows || HoldsDemands || stored.Relaxed.Total > 0;

    private Estimate Relaxed => stored.ShareOf(stored.Relaxed);

    private string Requirement =>
        (HasMinimumFlows, HoldsDemands) switch
        {
            (true, true) => "the full minimum flows and demands",
            (true, false) => "the full minimum flows",
            (false, true) => "the full demands",
            _ => "the lakes' least storage",
        };

    public IEnumerable<string> Risk()
    {
        if (stored.Decided.Total == 0)
        {
            return [$"At {point.Label}, no case has an answer, so the risk of shortage is unknown."];
        }

        if (!HasRisk)
        {
            return point.DemandM3s > 0 ? Failed() : Failed().Prepend(NothingRequired());
        }

        IEnumerable<string> shares = run.FullOutcomes.KnowsCauses ? ByCause(run.FullOutcomes) : WithoutCauses();
        return [.. shares, .. DemandGivesWay(), .. Infeasible(), .. Failed(), .. CommonestShortage()];
    }

    /// <summary>What the intervals include, and what history says.</summary>
    public IEnumerable<string> Certainty()
    {
        Study study = run.Study;
        if (stored.Decided.Total == 0)
        {
            yield break;
        }

        if (stored.Sampling.HasOverlap)
        {
            yield return $"The windows overlap and are not independent. They are worth about {Independent(stored)}, "
                + "and the intervals are as wide as that makes them.";
        }
        else if (study.Source == SeriesSource.File)
        {
            yield return "The intervals take the series to be independent, and leave out any error of their source.";
        }
        else if (study.Refits > 0)
        {
            yield return $"The intervals include the record's own error, from {study.Refits} refits of the generator.";
        }
        else if (study.Source == SeriesSource.Synthetic)
        {
            yield return "The intervals leave out the record's own error, which can be many times larger: "
                + $"run with --refits {Study.RecommendedRefits} to include it.";
        }

        if (run.Supplement.History is Outcomes history && history.Decided.Total > 0)
        {
            yield return History(history);
            if (Discrepancy(history) is string discrepancy)
            {
                yield return discrepancy;
            }
        }
    }

    /// <summary>Null if the synthetic risk lies within history's interval. Conditioned series need not.</summary>
    private string? Discrepancy(Outcomes history)
    {
        Estimate RiskOf(Outcomes outcomes) =>
            run.IsByRule ? outcomes.ShareOf(outcomes.Short) : outcomes.ShareDueTo(ShortageCause.Drought);
        Estimate recorded = RiskOf(history);
        double synthetic = RiskOf(run.FullOutcomes).Value;
        bool isOutside = synthetic < recorded.Low || synthetic > recorded.High;
        return isOutside && !run.Study.Condition
            ? "The synthetic risk lies outside the 95% interval of that share, so the generator may "
                + $"{(synthetic < recorded.Low ? "understate" : "overstate")} it."
            : null;
    }

    private static string Independent(Outcomes windows) =>
        Plural.Count(windows.Sampling.IndependentAmong(windows.Decided.Total), "independent one");

    private string NothingRequired() =>
        $"At {point.Label} there is no minimum flow and no demand, so nothing falls short.";

    private IEnumerable<string> ByCause(Outcomes outcomes)
    {
        Estimate drought = outcomes.ShareDueTo(ShortageCause.Drought);
        Estimate finalStorage = outcomes.ShareDueTo(ShortageCause.FinalStorage);
        Estimate flood = outcomes.ShareDueTo(ShortageCause.Flood);
        Estimate outlet = outcomes.ShareDueTo(ShortageCause.Outlet);
        yield return $"At {point.Label}, drought makes it impossible to keep up {Requirement} in "
            + $"{Words.OfSeries(drought)}{Findings.InSample(run, outcomes)}.";
        if (finalStorage.Value > 0)
        {
            yield return $"In a further {Words.Percent(finalStorage)} there is water enough, "
                + "but not for the storage that the lakes must also hold at the end.";
        }

        if (flood.Value > 0)
        {
            yield return $"In a further {Words.Percent(flood)} the only trouble is a flood that cannot pass.";
        }

        if (outlet.Value > 0)
        {
            yield return $"In a further {Words.Percent(outlet)} a lake's outlets cannot pass what they must at its "
                + "level.";
        }

        if (outcomes != stored)
        {
            yield return $"Of all the stored series, {Words.Percent(Relaxed)} are short for any cause.";
        }
        else if (finalStorage.Value > 0 || flood.Value > 0 || outlet.Value > 0)
        {
            yield return $"Together that is {Words.Percent(outcomes.Forced)}.";
        }

        if (stored.Unproved.Total > 0)
        {
            yield return $"In {stored.Unproved.Total:N0} series, a search found no schedule for a rung that the lakes' "
                + "curves leave unproved, so the true share may be lower by as many.";
        }
    }

    private IEnumerable<string> WithoutCauses()
    {
        yield return $"At {point.Label}, {Requirement} cannot be kept up in {Words.OfSeries(Relaxed)}.";
        yield return "This run did not store how much of that is drought, and how much the final storage or floods.";
    }

    /// <summary>A low risk to the flows must not be read as plenty, when the demand bears the shortage.</summary>
    private IEnumerable<string> DemandGivesWay()
    {
        if (run.CausesOmitDemand && point.UnmetShare > 0)
        {
            yield return $"That is with the demand free to give way, and {Amounts.Percent(point.UnmetShare)} of it "
                + $"goes unmet{stored.Counts.AmongSurvivors()}.";
        }
    }

    private IEnumerable<string> Infeasible()
    {
        if (stored.Counts.Infeasible > 0)
        {
            bool areAllFloods = stored.Counts.Infeasible == stored.DueTo(ShortageCause.Flood).Total;
            string remedy =
                IsPriced || horizon.Formulation.Weighting || areAllFloods
                    ? ""
                    : " A run with --shortage-cost shows what they lack.";
            yield return $"These shares count the {stored.Counts.Infeasible:N0} of {stored.Counts.Done:N0} series "
                + $"that have no schedule at all.{remedy}";
        }

        if (stored.DueTo(ShortageCause.Flood).Total > 0)
        {
            yield return "A series that only floods is not dry, but with no schedule it counts as short of everything "
                + "and ranks lowest below. A flood_excess term in place of max_outflow_m3s gives it a schedule.";
        }
    }

    private IEnumerable<string> Failed()
    {
        CaseCounts counts = stored.Counts;
        if (counts.Failed > 0)
        {
            long shortSeries = stored.KnowsCauses ? stored.DueTo(ShortageCause.Drought).Total : stored.Relaxed.Total;
            double atMost = (double)(shortSeries + counts.Failed) / counts.Done;
            yield return $"The solvers failed on {counts.Failed:N0} of {counts.Done:N0} series, which the shares leave "
                + $"out. If all those were droughts, the risk would be {Amounts.Percent(atMost)}.";
        }
    }

    /// <summary>The last month is passed over, because the final storage would make it the commonest.</summary>
    private IEnumerable<string> CommonestShortage()
    {
        // Sorting first settles ties, whatever order the cases came in.
        CauseTally[] shortages =
        [
            .. point
                .Causes.Where(tally => tally.Cause is { Rung: 0, IsFlood: false })
                .OrderBy(tally => tally.Cause.Plant, StringComparer.Ordinal)
                .ThenBy(tally => tally.Cause.CalendarMonth),
        ];
        bool skipsEnd = horizon.Formulation.FinalStorage != FinalStorage.Free;
        long Cases(CauseTally tally) => skipsEnd ? tally.Cases - tally.CasesAtEnd : tally.Cases;

        if (shortages.Sum(Cases) == 0 || IsPriced)
        {
            yield break;
        }

        IGrouping<string, CauseTally> worst = shortages
            .GroupBy(tally => tally.Cause.Plant)
            .MaxBy(ofPlant => ofPlant.Sum(Cases))!;
        string name = horizon.Plants.First(plant => plant.Id == worst.Key).Name;
        string month = Months.Name(worst.MaxBy(Cases)!.Cause.CalendarMonth);
        string opening = skipsEnd ? "Before the last month, the" : "The";
        yield return $"{opening} plant that most often runs short first is {name}, most often in {month}.";
    }

    private string History(Outcomes history)
    {
        List<string> figures = [];
        if (HasRisk && run.IsByRule)
        {
            figures.Add($"the rule falls short in {Words.Percent(history.ShareOf(history.Short))}");
        }
        else if (HasRisk)
        {
            Estimate drought = history.ShareDueTo(ShortageCause.Drought);
            string anyCause =
                history.Forced.Value > drought.Value ? $" ({Words.Percent(history.Forced)} from any cause)" : "";
            figures.Add($"the risk from drought is {Words.Percent(drought)}{anyCause}");
        }

        if (run.CanDemandYield && point.DemandM3s > 0 && history.Counts.Optimal > 0)
        {
            string unmet = Amounts.Percent(history.IrrigationShortM3s.Value / point.DemandM3s);
            figures.Add($"{unmet} of the demand is unmet{history.Counts.AmongSurvivors()}");
        }

        if (figures.Count == 0 && history.Counts.Optimal == 0)
        {
            figures.Add("none has a schedule");
        }
        else if (figures.Count == 0)
        {
            string meanMw = Amounts.Format(history.EnergyMw.Value);
            figures.Add($"the mean energy is {meanMw} MW{history.Counts.AmongSurvivors()}");
        }

        string worth = history.Sampling.HasOverlap
            ? $" They overlap, and are worth only about {Independent(history)}."
            : "";
        string windows = Plural.Count(history.Decided.Total, "window");
        return $"In {windows} of the record itself, {Words.List(figures)}.{worth}";
    }
}
