using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>
/// How a series correlates with its own past. A partial autocorrelation is what is left at a lag once the values in
/// between have been regressed out.
/// </summary>
internal static class Correlogram
{
    /// <summary>The autocorrelations at lags 1 and up, with the whole series' mean and sum of squares.</summary>
    public static double[] Auto(double[] series, int lags)
    {
        double mean = series.Mean();
        double[] centred = Array.ConvertAll(series, value => value - mean);
        double SumOfProducts(int lag) => centred.Skip(lag).Zip(centred, (later, earlier) => later * earlier).Sum();

        double sumOfSquares = SumOfProducts(lag: 0);
        return [.. Enumerable.Range(1, lags).Select(lag => SumOfProducts(lag) / sumOfSquares)];
    }

    /// <summary>The partial autocorrelations, from the plain ones, by the Durbin-Levinson recursion.</summary>
    public static double[] Partial(double[] auto)
    {
        double[] partial = new double[auto.Length];

        // Each round extends the autoregression of one order to the next, whose last coefficient is the partial.
        double[] coefficients = [];
        for (int order = 0; order < auto.Length; order++)
        {
            double explained = 0;
            double explainedVariance = 0;
            for (int j = 0; j < order; j++)
            {
                explained += coefficients[j] * auto[order - 1 - j];
                explainedVariance += coefficients[j] * auto[j];
            }

            partial[order] = (auto[order] - explained) / (1 - explainedVariance);

            double[] extended = [.. coefficients, partial[order]];
            for (int j = 0; j < order; j++)
            {
                extended[j] -= partial[order] * coefficients[order - 1 - j];
            }

            coefficients = extended;
        }

        return partial;
    }

    /// <summary>
    /// The correlation of one calendar month, at the given indices of a series, with the month so many before it. The
    /// partial one is NaN if there are too few years for its regressions.
    /// </summary>
    public static (double Auto, double Partial) Periodic(double[] series, IEnumerable<int> indices, int lag)
    {
        int[] usable = [.. indices.Where(index => index >= lag)];
        double[] later = Array.ConvertAll(usable, index => series[index]);
        double[] earlier = Array.ConvertAll(usable, index => series[index - lag]);
        double auto = Correlation.Pearson(later, earlier);

        // Each regression has as many slopes as the lag. With two years or fewer to spare, its residuals say nothing.
        if (usable.Length <= lag + 2)
        {
            return (auto, double.NaN);
        }

        const double Intercept = 1;
        double[] MonthsBetween(int index) => Arrays.Tabulate(lag - 1, back => series[index - 1 - back]);
        double[][] regressors = Array.ConvertAll<int, double[]>(usable, index => [.. MonthsBetween(index), Intercept]);
        return (auto, Correlations.OrZero(Residuals(regressors, later), Residuals(regressors, earlier)));
    }

    private static double[] Residuals(double[][] regressors, double[] values)
    {
        double[] slopes = LeastSquares.Solve(regressors, values);
        return [.. values.Zip(regressors, (value, row) => value - Arrays.Dot(slopes, row))];
    }
}
