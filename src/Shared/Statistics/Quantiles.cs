namespace SfPlus.Statistics;

internal static class Quantiles
{
    /// <summary>
    /// A quantile of a sorted sample, or NaN if the sample is empty. It is interpolated between the two nearest values,
    /// as in R, NumPy and DuckDB's quantile_cont.
    /// </summary>
    public static double Of(ReadOnlySpan<double> sorted, double probability)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        double place = probability * (sorted.Length - 1);
        int below = (int)place;
        int above = Math.Min(below + 1, sorted.Length - 1);
        return sorted[below] + (place - below) * (sorted[above] - sorted[below]);
    }
}
