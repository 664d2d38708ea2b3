namespace SfPlus.Optimizer;

/// <summary>
/// Many cases for <see cref="CaseSolver.Solve(ICaseBatch)"/>, which reads them in order and answers them as they
/// finish.
/// </summary>
public interface ICaseBatch
{
    /// <summary>The number of cases.</summary>
    int Count { get; }

    /// <summary>
    /// A batch that only wants the figures saves time by saying so. It is then given no schedules.
    /// </summary>
    bool NeedsSchedules => true;

    /// <summary>
    /// Fills in a case's natural flows in m³/s, by month and then by plant, and returns its grid point.
    /// </summary>
    GridPoint Read(int index, Span<double> naturalM3s);

    /// <summary>Takes a case's answer. The shortages and the schedule are valid only during the call.</summary>
    /// <param name="index">The case.</param>
    /// <param name="result">Its figures.</param>
    /// <param name="shortages">Why each rung was given up.</param>
    /// <param name="schedule">
    /// The audited schedule. It is null unless the case is optimal and the batch <see cref="NeedsSchedules"/>.
    /// </param>
    void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule);
}
