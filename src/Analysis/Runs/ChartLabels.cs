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

    /// <summary>
    /// Every caption ends with the counts, so that no chart is taken for the whole ensemble when it is not.
    /// </summary>
    public Chart Finish(Plot plot, string name, string title, string? note = null)
    {
        CaseCounts counts = run.Manifest.Counts;
        string partial = run.Manifest.Complete ? "" : " of a partial run";
        string cases = $"{counts.Optimal:N0} optimal, {counts.Infeasible:N0} infeasible and {counts.Failed:N0} failed";
        string caption = $"{note} {cases} cases{partial}.".TrimStart();
        return number is null
            ? plot.ToChart(name, title, caption)
            : plot.ToChart($"run{number}_{name}", title, caption) with
            {
                Title = $"{title}: {run.Name}",
            };
    }

    /// <summary>The same for a chart of the reference grid point alone.</summary>
    public Chart FinishAtReference(Plot plot, string name, string title) =>
        Finish(plot, name, title, note: $"At {run.Reference.Label}.");
}
