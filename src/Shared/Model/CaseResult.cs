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
}

/// <summary>The answer to one case. Its figures are means over the horizon, and NaN unless it is optimal.</summary>
public record struct CaseResult
{
    /// <summary>How the case ended.</summary>
    public CaseStatus Status { get; internal set; }

    /// <summary>The step of the minimum-flow ladder used, from 0; -1 unless optimal.</summary>
    public int Rung { get; internal set; }

    /// <summary>How many rungs, from the first, were proved infeasible.</summary>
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
