using MathNet.Numerics.LinearAlgebra;

namespace SfPlus.Hydrology.Numerics;

internal static class LeastSquares
{
    /// <summary>A trace of ridge, which gives a constant or repeated regressor an answer too.</summary>
    private const double RidgePerRow = 1e-9;

    /// <summary>The slopes of a regression without an intercept. Each row holds one observation's regressors.</summary>
    public static double[] Solve(double[][] rows, double[] values)
    {
        int regressors = rows[0].Length;
        if (regressors == 0)
        {
            return [];
        }

        // The normal equations are (XᵀX + λI) b = Xᵀy.
        double[][] columns = Arrays.Tabulate(regressors, j => Array.ConvertAll(rows, row => row[j]));
        Matrix<double> left = Matrix<double>.Build.Dense(regressors, regressors, (i, j) =>
            Arrays.Dot(columns[i], columns[j])
        );
        for (int i = 0; i < regressors; i++)
        {
            left[i, i] += RidgePerRow * rows.Length;
        }

        Vector<double> right = Vector<double>.Build.Dense(regressors, i => Arrays.Dot(columns[i], values));
        return [.. left.Cholesky().Solve(right)];
    }
}
