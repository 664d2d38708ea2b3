using SfPlus.Analysis.Pages;
using SfPlus.Tables;

namespace SfPlus.Analysis.Fits;

/// <summary>The annual correlations of the synthetic series, plotted against those of the record.</summary>
internal static class CorrelationChart
{
    /// <summary>A sample of the pairs of plants shows the scatter as well as all, and keeps the page small.</summary>
    private const int MostPairs = 1000;

    public static Chart Of(Table annual, Table cross)
    {
        int stride = 1 + cross.Rows.Length / MostPairs;
        double[] Thinned(string column) => [.. cross.Numbers(column).Where((_, row) => row % stride == 0)];

        double[] recorded = [.. cross.Numbers("record"), .. annual.Numbers("record_lag1")];
        double least = recorded.Where(double.IsFinite).Append(0).Min();
        return new Plot("In the record", "In the synthetic series")
            .Dots("between plants", Thinned("record"), Thinned("synthetic"))
            .Dots("lag 1", annual.Numbers("record_lag1"), annual.Numbers("synthetic_lag1"))
            .Line("equal", [least, 1], [least, 1])
            .ToChart(
                "annual_correlations",
                "Annual correlations",
                "A point below the line is a correlation that the generator weakens."
            );
    }
}
