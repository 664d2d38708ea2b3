using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;

namespace SfPlus.Hydrology.Numerics;

/// <summary>Pearson's correlations, for series that may be constant, and the matrices that they form.</summary>
internal static class Correlations
{
    /// <summary>A series is constant if no more than this share of its sum of squares is variation.</summary>
    private const double RoundingShare = 1e-20;

    /// <summary>Far enough above rounding for Cholesky's factorization, and too small to move a correlation.</summary>
    private const double LeastEigenvalue = 1e-8;

    /// <summary>The correlation of two series, or zero if either is constant.</summary>
    public static double OrZero(IEnumerable<double> first, IEnumerable<double> second)
    {
        double correlation = Correlation.Pearson(first, second);
        return double.IsFinite(correlation) ? correlation : 0;
    }

    /// <summary>The correlation of every pair. A constant series is uncorrelated with the others.</summary>
    public static Matrix<double> OfPairs(double[][] series)
    {
        double[][] centred = Array.ConvertAll(series, Centre);
        double[] norms = [.. series.Zip(centred, NormOfVariation)];
        Matrix<double> correlations = Matrix<double>.Build.DenseIdentity(series.Length);
        for (int i = 0; i < series.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double correlation = Arrays.Dot(centred[i], centred[j]) / (norms[i] * norms[j]);
                correlations[i, j] = correlation;
                correlations[j, i] = correlation;
            }
        }

        return correlations;
    }

    /// <summary>A correlation matrix near the given one that is positive definite.</summary>
    public static Matrix<double> MakePositiveDefinite(Matrix<double> matrix)
    {
        // With the matrix as V Λ Vᵀ, raise the low eigenvalues in Λ, and form (V √Λ)(V √Λ)ᵀ.
        Evd<double> eigen = matrix.Evd(Symmetricity.Symmetric);
        double[] roots = [.. eigen.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, LeastEigenvalue)))];
        Matrix<double> factor = eigen.EigenVectors.MapIndexed((_, j, value) => value * roots[j], Zeros.Include);
        Matrix<double> raised = factor.TransposeAndMultiply(factor);

        // That moved the diagonal, which must be all ones.
        return Matrix<double>.Build.Dense(matrix.RowCount, matrix.RowCount, (i, j) =>
            raised[i, j] / Math.Sqrt(raised[i, i] * raised[j, j])
        );
    }

    private static double[] Centre(double[] values)
    {
        double mean = values.DefaultIfEmpty().Average();
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>Infinite for a constant series, so that dividing by it gives a correlation of zero.</summary>
    private static double NormOfVariation(double[] values, double[] centred)
    {
        double variation = Arrays.Dot(centred, centred);
        bool varies = variation > RoundingShare * Arrays.Dot(values, values);
        return varies ? Math.Sqrt(variation) : double.PositiveInfinity;
    }
}
