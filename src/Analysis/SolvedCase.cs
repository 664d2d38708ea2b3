using SfPlus.Studies;

namespace SfPlus.Analysis;

/// <summary>One historical case, with its schedule.</summary>
/// <param name="Row">Its results.</param>
/// <param name="From">Its first month.</param>
/// <param name="LargestShareOfFirstRung">How much of the first rung's flows could be held, if any could.</param>
internal sealed record SolvedCase(CaseRow Row, YearMonth From, double? LargestShareOfFirstRung)
{
    public Horizon Horizon => Row.Layout.Horizon;

    public bool IsOptimal => Row.Head.Status == CaseStatus.Optimal;

    /// <summary>Why each rung that was given up could not be held.</summary>
    public StoredShortage[] Shortages => Row.Shortages[..Row.Head.RungsGivenUp].ToArray();

    /// <summary>The date of a month of the horizon, counted from 1.</summary>
    public YearMonth MonthOfStep(int step) => From.Plus(step - 1);
}
