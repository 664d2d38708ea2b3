namespace SfPlus.Studies;

/// <summary>How many cases ended in each way. A study with a rule counts its simulated cases as optimal here.</summary>
internal readonly record struct CaseCounts(long Optimal, long Infeasible, long Failed)
{
    public long Done => Optimal + Infeasible + Failed;

    public static CaseCounts operator +(CaseCounts left, CaseCounts right) =>
        new(left.Optimal + right.Optimal, left.Infeasible + right.Infeasible, left.Failed + right.Failed);

    public static CaseCounts Sum(IEnumerable<CaseCounts> counts) =>
        counts.Aggregate(default(CaseCounts), (sum, next) => sum + next);

    /// <summary>The counts of a single case.</summary>
    public static CaseCounts Of(CaseStatus status) =>
        new(
            Optimal: status.HasSchedule() ? 1 : 0,
            Infeasible: status == CaseStatus.Infeasible ? 1 : 0,
            Failed: status == CaseStatus.Failed ? 1 : 0
        );

    /// <summary>Says in words how many did not fail. No case is infeasible under a rule.</summary>
    public string Answered(bool isByRule) =>
        isByRule ? $"{Optimal:N0} simulated" : $"{Optimal:N0} optimal, {Infeasible:N0} infeasible";
}
