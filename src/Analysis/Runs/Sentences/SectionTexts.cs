namespace SfPlus.Analysis.Runs;

/// <summary>The paragraphs that say how to read each section of a run's page.</summary>
internal static class SectionTexts
{
    public const string Risk =
        "A series is short through drought if no schedule could keep up what is required, even with the lakes free to "
        + "end empty. Where only the storage due at the end stands in the way, the shortage comes from that condition "
        + "and from where the horizon is cut. The shares count the infeasible series, and leave out the failed ones.";

    public const string Plants =
        "The share of series that are never short counts an infeasible series as short. "
        + "The other figures, and the fans of the largest lakes, are of the series that have a schedule.";

    public const string Shortage =
        "A cheaper shortage lets the schedules give up flows and demands for the sake of energy. "
        + "Each series is set against itself at the dearest cost.";

    public const string Irrigation =
        "Each curve joins one quantile of the energy across the grid. A series with no schedule ranks lowest, so a "
        + "quantile that falls among such series does not exist. A cost sets each series against itself, and is the "
        + "median over the series near the quantile.";

    public const string Ladder =
        "A series that cannot hold the full minimum flows steps down the ladder, at every plant and for its whole "
        + "horizon. So these are the chances of each rung, and not of what a plant could hold by itself. "
        + "They count the infeasible cases, and leave out the failed ones.";

    public const string NoLadder = "Priced shortages take the place of the ladder, and only its first rung is used.";

    public const string Energy =
        "Nothing but a term asks a schedule to keep its power steady, so its worst month is not the firm power. "
        + "The tests compare disjoint samples. Overlapping historical windows are not independent, and neither are "
        + "runs with one seed or the series of one refit: their tests are only a guide.";

    public const string Operation =
        "The charts are of the largest plants. Reliability is the share of months that meet the first-rung flow, "
        + "resilience the chance that a failed month is followed by a good one, "
        + "and vulnerability the mean of each spell's largest deficit.";

    public const string LowFlows =
        "The risk of drought can be no better than the generator's low flows. The table sets them beside the "
        + "record's, with the range that chance alone would give a record as long.";

    public const string ShortfallsUnderRule =
        "A series is short if any minimum flow or demand falls short in any month, whether the water ran out or the "
        + "rule held it back.";

    public const string ComingMonth =
        "The series continue the record, and begin with the storages that the study was given. A rule decides "
        + "when it knows the month's inflow, so its advice is for three flows: round the 20th, the 50th and the "
        + "80th percentile of what the record's last months lead one to expect. The rule remembers those months, so "
        + "its advice can differ from the curves below.";

    public const string Rules =
        "The score is the objective less its priced shortages. A rule that ends with emptier lakes has spent more "
        + "water, which counts for much over a short horizon. Foresight is the optimizer, held to the rule's own "
        + "final storages, withdrawals and shortfalls. A series in which the rule breached a limit has no such "
        + "pair.";

    public const string RuleRisk =
        "With foresight, a series holds a rung if any schedule could, with the demands that may not yield met and "
        + "the lakes free to end empty. Under the rule, it holds the rung if the rule's own schedule does, with no "
        + "breach. The rule aims at the first rung alone.";

    public const string Releases =
        "Each curve is one month's release. If the horizon has every calendar month, that month follows two years "
        + "that were just as wet. Dry, normal and wet are the 20th, the 50th and the 80th percentile of the basin's "
        + "flow in each month. The release includes what the uses below need, and what the lake cannot hold. The "
        + "page shows the largest lakes, and the files have all of them.";

    public static IEnumerable<string> OnRisk(RunData run)
    {
        if (run.CausesOmitDemand)
        {
            yield return "Here a demand may yield, and then forces no shortage. So the shares by cause say nothing of "
                + "it: read the unmet demand beside them.";
        }
    }

    public static IEnumerable<string> OnOperation(RunData run)
    {
        if (run.Trajectories?.OnlySeries is string onlySeries)
        {
            yield return $"This section is of {onlySeries} only, since the run stored no other trajectories.";
        }
    }

    /// <summary>Which series a run's figures by plant are of, and what they cannot say.</summary>
    public static IEnumerable<string> OnPlants(RunData run)
    {
        if (!run.Study.HasAllTrajectories && run.Supplement.Sample is Sample sample)
        {
            string which = run.Study.ByPlant ? "The fans are" : "The run did not store these, so they are";
            string remedy = run.Study.ByPlant ? "" : " A run with --by-plant has the tables for every case.";
            string refits = run.Study.Refits > FewRefits.Most ? $", from {FewRefits.Most} of the refits" : "";
            string solver = run.Study.Formulation.Solver == SolverKind.Slp ? " by the SIMD solver" : "";
            yield return $"{which} from a sample: {sample.Outcomes.Counts.Done:N0} of the {run.Study.Series:N0} "
                + $"series{refits}, solved again{solver} at {run.Reference.Label}.{remedy}";
        }

        if (run.Study.Formulation.PricedShortages)
        {
            yield return "The priorities decide which place falls short. Among places of equal priority, "
                + (run.IsByRule ? "minimum flows come first, and then the one upstream." : "the energy decides.");
        }

        if (!run.Study.Formulation.PricedShortages && run.FullOutcomes.Relaxed.Total > 0)
        {
            yield return "On the ladder, a lower rung frees every plant in every month, and an infeasible series fails "
                + "every place. So a place can be far more reliable than it is here. "
                + "Its own reliability needs --shortage-cost.";
        }
    }
}
