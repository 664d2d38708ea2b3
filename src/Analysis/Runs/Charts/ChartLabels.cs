using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>Names the charts of one run, apart from those of any other runs on the page.</summary>
/// <param name="run">The run.</param>
/// <param name="number">Its place among several runs, from 1; null if it is alone.</param>
internal sealed class ChartLabels(RunData run, int? number)
{
    /// <summary>More lines than this cannot be told apart. The tables hold the rest.</summary>
    public const int MostLines = 5;

    /// <summary>By point of a curve, whether some of its series have no schedule.</summary>
    public static bool[] Lacking(PointData[] curve) => [.. curve.Select(point => point.Counts.HasDropped())];

    /// <summary>Warns, in the chart itself, of the points of a curve that lack some series.</summary>
    public static Plot WarnOfHollowPoints(Plot plot, PointData[] curve)
    {
        CaseCounts[] lacking = [.. curve.Select(point => point.Counts).Where(counts => counts.HasDropped())];
        if (lacking.Length == 0)
        {
            return plot;
        }

        const int MostCountsListed = 3;
        bool canList = lacking.Length <= MostCountsListed && lacking.All(counts => counts.Done == lacking[0].Done);
        string howMany = canList
            ? $"{Words.List(lacking.Select(counts => $"{counts.Optimal:N0}"))} of {lacking[0].Done:N0}"
            : $"as few as {lacking.MinBy(counts => (double)counts.Optimal / counts.Done).OutOfAll()}";
        return plot.Warn("Hollow or missing points lack some series:", $"{howMany} have a schedule.");
    }

    /// <summary>Says where a curve along an axis lies on the other axes that vary; null if none does.</summary>
    public string? OffCurve(Axis along)
    {
        string[] places =
        [
            .. run.Study.Grid.Varying.Except([along]).Select(axis => axis.Label(run.Reference.ValueOn(axis)!.Value)),
        ];
        return places.Length == 0 ? null : $"At {string.Join(", ", places)}.";
    }

    /// <summary>
    /// Every caption ends with the counts, so that no chart is taken for the whole ensemble when it is not.
    /// </summary>
    public Chart Finish(Plot plot, string name, string title, string? note = null)
    {
        CaseCounts counts = run.Manifest.Counts;
        string partial = run.Manifest.Complete ? "" : " of a partial run";
        string cases = $"{counts.Answered(run.IsByRule)} and {counts.Failed:N0} failed";
        return Named(plot, name, title, caption: $"{note} {cases} cases{partial}.".TrimStart());
    }

    /// <summary>The same for a chart of some schedules at the reference grid point.</summary>
    /// <param name="plot">The chart.</param>
    /// <param name="name">Its file's name.</param>
    /// <param name="title">Its heading.</param>
    /// <param name="series">Which series it is drawn from.</param>
    /// <param name="counts">How the cases ended from which they were taken.</param>
    public Chart FinishOfSchedules(Plot plot, string name, string title, string series, CaseCounts counts)
    {
        if (counts.HasDropped())
        {
            plot.Warn($"Only {counts.OutOfAll()} series have a schedule.", "The others are left out.");
        }

        return Named(plot, name, title, caption: $"At {run.Reference.Label}, in {series}.");
    }

    private Chart Named(Plot plot, string name, string title, string caption) =>
        Named(plot, name, title, caption, number, run.Name);

    /// <summary>Finishes the chart of a run that has this place among several, or that is alone.</summary>
    public static Chart Named(Plot plot, string name, string title, string caption, int? number, string runName) =>
        number is null
            ? plot.ToChart(name, title, caption)
            : plot.ToChart($"run{number}_{name}", title, caption) with
            {
                Title = $"{title}: {runName}",
            };
}
