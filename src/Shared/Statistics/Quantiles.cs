namespace SfPlus.Statistics;

internal static class Quantiles
{
    /// <summary>Interpolates between order statistics as R, NumPy and DuckDB's quantile_cont do. NaN for an empty sample.</summary>
    public static double Of(ReadOnlySpan<double> sorted, double probability)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        double place = probability * (sorted.Length - 1);
        int below = (int)place;
        return sorted[below] + (place - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]);
    }
}
