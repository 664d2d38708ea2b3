using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer;

/// <summary>Takes a case's answer, as <see cref="ICaseBatch.Write"/> does.</summary>
internal delegate void AnswerHandler(
    int index,
    CaseResult result,
    ReadOnlySpan<Shortage> shortages,
    Schedule? schedule
);

/// <summary>The batch of every series at every grid point, numbered by series and then by point.</summary>
internal sealed class GridBatch(IReadOnlyList<double[]> series, IReadOnlyList<GridPoint> points, AnswerHandler onAnswer)
    : ICaseBatch
{
    public int Count => series.Count * points.Count;

    public bool NeedsSchedules { get; init; } = true;

    /// <summary>Gives every series at every grid point to a solver or a simulator, and returns the results.</summary>
    public static CaseResult[] ResultsOf(
        Horizon horizon,
        IReadOnlyList<double[]> series,
        IReadOnlyList<GridPoint> points,
        Action<ICaseBatch> answer
    )
    {
        foreach (double[] naturalM3s in series)
        {
            horizon.RequireWhole(naturalM3s);
        }

        var results = new CaseResult[series.Count * points.Count];
        answer(
            new GridBatch(series, points, (index, result, _, _) => results[index] = result) { NeedsSchedules = false }
        );
        return results;
    }

    /// <summary>Does the same for a single case, whose schedule is copied for the caller to keep.</summary>
    public static Solution SolutionOf(
        Horizon horizon,
        ReadOnlySpan<double> naturalM3s,
        GridPoint point,
        Action<ICaseBatch> answer
    )
    {
        horizon.RequireWhole(naturalM3s);
        Solution? solution = null;
        void Keep(int _, CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? audited) =>
            solution = new Solution(result, shortages.ToArray(), audited?.Copy());

        answer(new GridBatch([naturalM3s.ToArray()], [point], Keep));
        return solution!;
    }

    public GridPoint Read(int index, Span<double> naturalM3s)
    {
        series[index / points.Count].CopyTo(naturalM3s);
        return points[index % points.Count];
    }

    public void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule) =>
        onAnswer(index, result, shortages, schedule);
}
