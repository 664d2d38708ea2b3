using MathNet.Numerics.LinearAlgebra;

namespace SfPlus.Hydrology.Fitting;

/// <summary>Whether a site's autoregression is safe to simulate.</summary>
internal static class Stability
{
    /// <summary>A model that keeps more of a disturbance from year to year drifts too far to be trusted.</summary>
    public const double MostPersistence = 0.97;

    /// <summary>
    /// The most that a period's lag weights may add up to, without their signs. Larger ones come from months that the
    /// record ties almost exactly together, and cancel only there: on generated flows they explode.
    /// </summary>
    private const double MostGain = 3;

    /// <summary>Ten squarings reach the 1024th power, where Gelfand's formula has all but converged.</summary>
    private const int Squarings = 10;

    /// <summary>Whether the fits of a year's periods, in their order, forget a disturbance soon enough.</summary>
    public static bool IsStable(PeriodFit[] periods) =>
        Persistence(periods) < MostPersistence && periods.All(HasModestGain);

    public static bool HasModestGain(PeriodFit fit) => fit.LagWeights.Sum(Math.Abs) <= MostGain;

    /// <summary>The share of a disturbance that outlasts a year: the spectral radius of its transition.</summary>
    public static double Persistence(PeriodFit[] periods)
    {
        int lags = Math.Max(1, periods.Max(fit => fit.LagWeights.Length));
        Matrix<double> year = Matrix<double>.Build.DenseIdentity(lags);
        foreach (PeriodFit fit in periods)
        {
            year = Companion(fit, lags) * year;
        }

        return SpectralRadius(year);
    }

    /// <summary>The matrix that moves the last flows on a period: it predicts one, and shifts the rest.</summary>
    private static Matrix<double> Companion(PeriodFit fit, int lags)
    {
        Matrix<double> companion = Matrix<double>.Build.Dense(lags, lags);
        for (int lag = 0; lag < fit.LagWeights.Length; lag++)
        {
            companion[0, lag] = fit.LagWeights[lag];
        }

        for (int row = 1; row < lags; row++)
        {
            companion[row, row - 1] = 1;
        }

        return companion;
    }

    /// <summary>
    /// Gelfand's formula: the radius is the limit of ‖Aⁿ‖^(1/n). An eigenvalue routine can fail to converge on these
    /// matrices, which are nearly nilpotent.
    /// </summary>
    private static double SpectralRadius(Matrix<double> matrix)
    {
        double radius = 1;
        Matrix<double> power = matrix;
        for (int squarings = 0; squarings <= Squarings; squarings++)
        {
            double norm = power.FrobeniusNorm();
            if (norm == 0)
            {
                return 0;
            }

            // Each power is scaled to a norm of 1, against underflow. The radius takes the matching root of the scale.
            radius *= RepeatedSquareRoot(norm, squarings);
            Matrix<double> scaled = power / norm;
            power = scaled * scaled;
        }

        return radius;
    }

    /// <summary>Unlike Math.Pow, square roots give the same bits on every machine.</summary>
    private static double RepeatedSquareRoot(double value, int times)
    {
        for (int i = 0; i < times; i++)
        {
            value = Math.Sqrt(value);
        }

        return value;
    }
}
