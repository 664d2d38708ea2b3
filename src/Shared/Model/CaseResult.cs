namespace SfPlus;

/// <summary>How a case ended.</summary>
public enum CaseStatus
{
    /// <summary>A solver converged, and its schedule passed the audit.</summary>
    Optimal,

    /// <summary>No rung of the ladder can be held.</summary>
    Infeasible,

    /// <summary>No solver gave a schedule that passed the audit.</summary>
    Failed,

    /// <summary>An operating rule made the schedule, and it passed the audit.</summary>
    Simulated,
}

internal static class CaseStatuses
{
    public static bool HasSchedule(this CaseStatus status) => status is CaseStatus.Optimal or CaseStatus.Simulated;
}

/// <summary>Why no schedule can hold the first rung's flows and the demands that may not yield.</summary>
public enum ShortageCause
{
    /// <summary>Some schedule can hold them.</summary>
    None,

    /// <summary>The water is lacking, even if the lakes may end empty.</summary>
    Drought,

    /// <summary>They could be held, but not together with the storage that is due at the end.</summary>
    FinalStorage,

    /// <summary>There is water enough, but more than a maximum outflow can pass.</summary>
    Flood,

    /// <summary>There is water enough, but a lake's outlets cannot pass what they must at its level.</summary>
    Outlet,
}

/// <summary>The answer to one case. Its figures are means over the horizon, and NaN unless it has a schedule.</summary>
public record struct CaseResult
{
    /// <summary>How the case ended.</summary>
    public CaseStatus Status { get; internal set; }

    /// <summary>
    /// The step of the minimum-flow ladder used, from 0; -1 unless optimal. Priced shortages use only the first.
    /// </summary>
    public int Rung { get; internal set; }

    /// <summary>How many rungs, from the first, were found infeasible.</summary>
    public int RungsGivenUp { get; internal set; }

    /// <summary>The solver that answered.</summary>
    public SolverKind Solver { get; internal set; }

    /// <summary>The attempts that came to nothing before that answer.</summary>
    public int Retries { get; internal set; }

    /// <summary>The iterations of the attempt that answered.</summary>
    public int Iterations { get; internal set; }

    /// <summary>The value that was maximised.</summary>
    public double Objective { get; internal set; }

    /// <summary>The system's power.</summary>
    public double EnergyMw { get; internal set; }

    /// <summary>The irrigation that the plants gave.</summary>
    public double IrrigationM3s { get; internal set; }

    /// <summary>The spill, summed over the plants.</summary>
    public double SpillM3s { get; internal set; }

    /// <summary>The energy lost to one more m³/s of irrigation. NaN unless energy is the only objective.</summary>
    public double MarginalMwPerM3s { get; internal set; }

    /// <summary>The largest error that the audit found, in m³/s, hm³ or MW.</summary>
    public double MaxViolation { get; internal set; }

    /// <summary>What the outflows lack of the first rung's minimums, summed over the plants.</summary>
    public double FlowShortM3s { get; internal set; }

    /// <summary>What the withdrawals lack of the demands, summed over the plants.</summary>
    public double IrrigationShortM3s { get; internal set; }

    /// <summary>The number of months with either kind of shortfall at any plant; null unless optimal.</summary>
    public int? ShortMonths { get; internal set; }

    /// <summary>The system's power in its worst month.</summary>
    public double LeastEnergyMw { get; internal set; }

    /// <summary>The energy of a mean year. Months are weighed by their days, whatever the system says.</summary>
    public double EnergyGwhPerYear { get; internal set; }

    /// <summary>The irrigation of a mean year, weighed in the same way.</summary>
    public double IrrigationHm3PerYear { get; internal set; }

    /// <summary>What forces a shortage on the case, if anything does; null if the case failed.</summary>
    public ShortageCause? ShortageCause { get; internal set; }

    /// <summary>What the system's power lacks of its firm energy. NaN if it has none.</summary>
    public double EnergyShortMw { get; internal set; }

    /// <summary>
    /// Whether the rungs that were given up are proved infeasible. Where a lake's area is curved or its outlets limit
    /// it, a search may find no schedule for a rung that it cannot refute either. Null if the case failed.
    /// </summary>
    public bool? IsRungProved { get; internal set; }

    /// <summary>
    /// The water by which a rule passed limits that may not yield, over the whole horizon. NaN without a rule.
    /// </summary>
    public double BreachHm3 { get; internal set; }

    /// <summary>What a rule leaves in all the lakes, in percent of their useful volume. NaN without a rule.</summary>
    public double FinalStoragePct { get; internal set; }

    /// <summary>
    /// The system's power with foresight, under a rule's own final storages and shortfalls. NaN unless that was asked
    /// for and found.
    /// </summary>
    public double ForesightEnergyMw { get; internal set; }

    /// <summary>The objective of the same schedule, with the rule's shortfalls charged to it too.</summary>
    public double ForesightObjective { get; internal set; }

    internal static CaseResult Unsolved(CaseStatus status, int rungsGivenUp) =>
        new()
        {
            Status = status,
            Rung = -1,
            RungsGivenUp = rungsGivenUp,
            Objective = double.NaN,
            EnergyMw = double.NaN,
            IrrigationM3s = double.NaN,
            SpillM3s = double.NaN,
            MarginalMwPerM3s = double.NaN,
            MaxViolation = double.NaN,
            FlowShortM3s = double.NaN,
            IrrigationShortM3s = double.NaN,
            LeastEnergyMw = double.NaN,
            EnergyGwhPerYear = double.NaN,
            IrrigationHm3PerYear = double.NaN,
            EnergyShortMw = double.NaN,
            BreachHm3 = double.NaN,
            FinalStoragePct = double.NaN,
            ForesightEnergyMw = double.NaN,
            ForesightObjective = double.NaN,
        };
}

/// <summary>Why a rung was given up.</summary>
/// <param name="Plant">The index of the first plant that runs short.</param>
/// <param name="Step">The month in which it does, from 1.</param>
/// <param name="FirstHm3">
/// The water that it lacks in that month; negative for water that it cannot pass under its maximum outflow.
/// </param>
/// <param name="TotalHm3">The water lacking, or in excess, over all plants and months.</param>
public readonly record struct Shortage(int Plant, int Step, double FirstHm3, double TotalHm3);
