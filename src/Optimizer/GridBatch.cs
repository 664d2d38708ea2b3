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

    public GridPoint Read(int index, Span<double> naturalM3s)
    {
        series[index / points.Count].CopyTo(naturalM3s);
        return points[index % points.Count];
    }

    public void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule) =>
        onAnswer(index, result, shortages, schedule);
}
