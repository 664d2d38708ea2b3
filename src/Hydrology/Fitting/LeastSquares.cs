using MathNet.Numerics.LinearAlgebra;

namespace SfPlus.Hydrology.Fitting;

internal static class LeastSquares
{
    /// <summary>Regression without an intercept. A trace of ridge gives a constant or repeated regressor an answer too.</summary>
    public static double[] Solve(double[][] rows, double[] values)
    {
        int size = rows[0].Length;
        if (size == 0)
        {
            return [];
        }

        Matrix<double> normal = Matrix<double>.Build.Dense(size, size, (i, j) =>
            rows.Sum(row => row[i] * row[j]) + (i == j ? 1e-9 * rows.Length : 0)
        );
        return
        [
            .. normal
                .Cholesky()
                .Solve(Vector<double>.Build.Dense(size, i => rows.Select((row, k) => row[i] * values[k]).Sum())),
        ];
    }

    /// <summary>Pearson's correlation, or zero if either side is constant.</summary>
    public static double Correlation(IEnumerable<double> x, IEnumerable<double> y) =>
        MathNet.Numerics.Statistics.Correlation.Pearson(x, y) is double r && double.IsFinite(r) ? r : 0;
}
