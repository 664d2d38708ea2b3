using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's results in a few plain sentences.</summary>
internal static class Findings
{
    /// <summary>"One series in twenty" needs twenty.</summary>
    public const int LeastSeriesForTail = 20;

    /// <summary>Each finding is a short paragraph.</summary>
    public static IEnumerable<string> Of(RunData run)
    {
        var risk = new RiskFindings(run);
        var shortfalls = new ShortfallFindings(run);
        var energy = new EnergyFindings(run);
        RuleFindings? rule = RuleSampleOf(run) is NamedSample sample ? new RuleFindings(sample) : null;
        IEnumerable<string>[] findings =
        [
            Partial(run),
            rule?.ComingMonth() ?? [],
            run.IsByRule
                ? RuleFindings.Risk(run.Layout, run.Reference.Outcomes).Concat(rule?.Ladder() ?? [])
                : risk.Risk(),
            shortfalls.UnmetDemand(),
            shortfalls.UnderPrices(),
            risk.Certainty(),
            energy.Energy(),
            rule?.PriceOfForesight().Concat(rule.Comparison()) ?? [],
            shortfalls.FirmEnergy().Concat(shortfalls.PowerPools()),
            energy.IrrigationCost(),
            energy.ShortageTradeOff(),
            energy.Transfer(),
            AssumptionsOf(run).InBrief(),
            Unsolved(run),
        ];
        return findings.Select(sentences => string.Join(' ', sentences)).Where(finding => finding.Length > 0);
    }

    /// <summary>Null unless the run has a rule, and its inputs could be used.</summary>
    public static NamedSample? RuleSampleOf(RunData run)
    {
        RuleTrial TrialAt(PointData point) => new(run.Study.Rule!.Value, point.Number, point.Outcomes);
        return run.IsByRule && run.Supplement.RuleSample is RuleSample sample
            ? new NamedSample(run.Name, sample)
            {
                StoredForesight = run.Study.Foresight ? Array.ConvertAll(run.Points, TrialAt) : null,
            }
            : null;
    }

    /// <summary>What gives reason to doubt the findings.</summary>
    public static IEnumerable<string> Warnings(RunData run)
    {
        if (run.Supplement.Obstacle is string obstacle)
        {
            return [$"No series could be solved again, so this report lacks what the run did not store. {obstacle}"];
        }

        return [.. run.Supplement.Notices, .. run.Supplement.LowFlows?.Warnings ?? [], .. Outdated(run)];
    }

    public static Assumptions AssumptionsOf(RunData run)
    {
        Outcomes outcomes = run.FullOutcomes;
        return new Assumptions(run.Layout, outcomes.EnergyMw.Value, outcomes.EnergyGwhPerYear.Value)
        {
            FinalStoragePct = outcomes.FinalStoragePct.Value,
        };
    }

    /// <summary>What was studied.</summary>
    public static string Describe(RunData run) =>
        run.Study.Rule is RuleKind rule
            ? $"{Describe(run.Study)}, under {RuleFindings.NameOf(rule)}"
            : Describe(run.Study);

    public static string Describe(Study study)
    {
        string continuing = study.Condition ? ", continuing the record" : "";
        string refits = study.Refits > 0 ? $", {study.Refits} refits" : "";
        string series = study.Source switch
        {
            SeriesSource.Historical => "historical windows",
            SeriesSource.File => "series from a file",
            _ => $"synthetic series ({Names.Option(study.Generator)}, seed {study.Seed}{refits}{continuing})",
        };
        string months = Plural.Count(study.Formulation.Months, "month");
        return $"{study.Series:N0} {series} of {months}, at {Plural.Count(study.Grid.Size, "grid point")}";
    }

    public static string Audit(RunData run)
    {
        CaseCounts counts = run.Manifest.Counts;
        string answered = run.IsByRule ? "were simulated" : "are optimal";
        string infeasible = run.IsByRule ? "" : $"{counts.Infeasible:N0} are infeasible ";
        return $"Of {counts.Done:N0} cases, {counts.Optimal:N0} {answered} and passed the audit "
            + $"(largest violation {run.LargestViolation:0.#e+0}), {infeasible}and {counts.Failed:N0} failed.";
    }

    /// <summary>Says which series a figure of the reference point is of, unless it is of all the stored ones.</summary>
    public static string InSample(RunData run, Outcomes outcomes) =>
        outcomes == run.Reference.Outcomes || (run.Manifest.Complete && outcomes.Counts.Done == run.Study.Series)
            ? ""
            : $", in a sample of {outcomes.Counts.Done:N0} series solved again";

    /// <summary>An earlier release took lakes that run dry for infeasible, which the sample no longer does.</summary>
    private static IEnumerable<string> Outdated(RunData run)
    {
        CaseCounts stored = run.Reference.Counts;
        CaseCounts sample = run.FullOutcomes.Counts;
        if (sample.Optimal > stored.Optimal && run.Manifest.Complete)
        {
            yield return $"The run stored {stored.Optimal:N0} schedules at {run.Reference.Label}, and this release "
                + $"finds {sample.Optimal:N0}. The figures mix the two, so run the study again in a new folder.";
        }
    }

    private static IEnumerable<string> Partial(RunData run)
    {
        if (!run.Manifest.Complete)
        {
            yield return $"This run is partial: {run.Manifest.Counts.Done:N0} of its {run.Manifest.Cases:N0} cases "
                + "are stored, and the figures are of those alone.";
        }
    }

    private static IEnumerable<string> Unsolved(RunData run)
    {
        if (run.Manifest.Counts.HasDropped())
        {
            yield return Audit(run);
            yield return "A series with no schedule ranks lowest in each quantile, and is left out of each mean.";
        }
    }
}
