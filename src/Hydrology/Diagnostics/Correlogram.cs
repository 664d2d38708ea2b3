using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Diagnostics;

internal static class Correlogram
{
    /// <summary>The autocorrelations at lags 1 and up, with the whole series' mean and sum of squares.</summary>
    public static double[] Auto(double[] series, int lags)
    {
        double mean = series.Mean();
        double Products(int lag) => series.Skip(lag).Select((value, i) => (value - mean) * (series[i] - mean)).Sum();
        double squares = Products(0);
        return [.. Enumerable.Range(1, lags).Select(lag => Products(lag) / squares)];
    }

    /// <summary>The partial autocorrelations, by the Durbin-Levinson recursion.</summary>
    public static double[] Partial(double[] auto)
    {
        double[] partial = new double[auto.Length];
        double[] coefficients = [];
        for (int k = 0; k < auto.Length; k++)
        {
            double[] known = coefficients;
            double last = partial[k] =
                (auto[k] - known.Select((phi, j) => phi * auto[k - 1 - j]).Sum())
                / (1 - known.Select((phi, j) => phi * auto[j]).Sum());
            coefficients = [.. known.Select((phi, j) => phi - last * known[k - 1 - j]), last];
        }

        return partial;
    }

    /// <summary>
    /// The correlation of one month, at the given indices of a standardized series, with the month so many before: plain, and
    /// with the months between them regressed out.
    /// </summary>
    public static (double Auto, double Partial) Periodic(double[] standard, IEnumerable<int> indices, int lag)
    {
        int[] usable = [.. indices.Where(index => index >= lag)];
        double[][] between =
        [
            .. usable.Select(index =>
                Enumerable.Range(1, lag - 1).Select(back => standard[index - back]).Append(1).ToArray()
            ),
        ];
        double[] Unexplained(double[] values)
        {
            double[] slopes = LeastSquares.Solve(between, values);
            return [.. values.Select((value, row) => value - slopes.Zip(between[row], (slope, x) => slope * x).Sum())];
        }

        (double[] later, double[] earlier) = (
            [.. usable.Select(index => standard[index])],
            [.. usable.Select(index => standard[index - lag])]
        );
        return (
            Correlation.Pearson(later, earlier),
            usable.Length > lag + 2 ? LeastSquares.Correlation(Unexplained(later), Unexplained(earlier)) : double.NaN
        );
    }
}
