using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// Joins the sites' fits into one model. The residuals' own correlation leaves the sites' annual flows far too
/// independent, because a wet month upstream shows downstream in later months too. So each pair's noise correlation
/// keeps the record's shape over the year, and is shifted until a long simulation has the record's annual correlation.
/// </summary>
internal static class Calibration
{
    private const int Rounds = 8;

    /// <summary>The same draws in every round and on every node, whatever the study's seed.</summary>
    public static Noise FixedNoise()
    {
        var noise = new Noise();
        noise.Restart(long.MinValue, 0);
        return noise;
    }

    /// <summary>Adds the lanes in a fixed order, which Vector256.Sum does not promise.</summary>
    public static double Sum(Vector256<double> lanes) => lanes[0] + lanes[1] + lanes[2] + lanes[3];

    /// <summary>The model for fits by site and calendar month, or by site and the one year.</summary>
    public static Autoregression Of(PeriodFit[][] bySite, LocalFlows flows, int periods)
    {
        int sites = flows.Sites;
        int years = periods == 1 ? 6000 : 1000;
        PeriodFit[][] fits =
        [
            .. Enumerable
                .Range(0, periods)
                .Select(p => bySite.Select(site => site[Months.OfStep(flows.StartMonth, p) % periods]).ToArray()),
        ];
        var model = new Autoregression(
            fits,
            [.. fits.Select(_ => Array.Empty<double>())],
            [.. fits.Select(_ => new double[sites])],
            WarmUpYears(bySite)
        );
        if (sites == 0)
        {
            return model;
        }

        Matrix<double> target = Correlations([
            .. Enumerable.Range(0, sites).Select(site => flows.AnnualMeans(flows.Of(site))),
        ]);
        Matrix<double>[] noise = [.. fits.Select(ShockCorrelations)];
        var sample = new Vector256<double>[years * periods * sites];
        for (int round = 0; ; round++)
        {
            noise = [.. noise.Select(Repair)];
            model = model with { Mixing = [.. noise.Select(Factor)] };
            if (round == Rounds)
            {
                return model;
            }

            var run = new AutoregressionRun(model, years * periods);
            run.Simulate(FixedNoise(), sample);
            Matrix<double> error = target - Correlations(AnnualSums(sample, years, sites));
            noise = [.. noise.Select(matrix => (matrix + error).PointwiseMaximum(-1).PointwiseMinimum(1))];
            model = model with
            {
                Offsets = [.. run.Lifted.Select(lifted => Sum(lifted) / (years * Noise.Lanes)).Chunk(sites)],
            };
        }
    }

    /// <summary>Until under a thousandth of the starting state's missing variance is left.</summary>
    private static int WarmUpYears(PeriodFit[][] bySite)
    {
        double persistence = bySite.Select(ParFit.Persistence).DefaultIfEmpty().Max();
        int years = 2;
        for (double left = persistence * persistence; left > 1e-3; left *= persistence * persistence)
        {
            years++;
        }

        return years;
    }

    private static Matrix<double> ShockCorrelations(PeriodFit[] sites)
    {
        int[] shared =
        [
            .. sites
                .Where(fit => fit.Shocks.Count > 0)
                .Select(fit => fit.Shocks.Keys)
                .DefaultIfEmpty([])
                .Aggregate((a, b) => a.Intersect(b))
                .Order(),
        ];
        return Correlations([
            .. sites.Select(fit => shared.Select(index => fit.Shocks.GetValueOrDefault(index)).ToArray()),
        ]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] AnnualSums(Vector256<double>[] sample, int years, int sites)
    {
        int periods = sample.Length / sites / years;
        double[][] sums = [.. Enumerable.Range(0, sites).Select(_ => new double[years * Noise.Lanes])];
        for (int year = 0; year < years; year++)
        {
            for (int site = 0; site < sites; site++)
            {
                Vector256<double> sum = Vector256<double>.Zero;
                for (int period = 0; period < periods; period++)
                {
                    sum += sample[(year * periods + period) * sites + site];
                }

                sum.CopyTo(sums[site], year * Noise.Lanes);
            }
        }

        return sums;
    }

    /// <summary>Pearson's correlations of every pair. A constant series is uncorrelated with the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix<double> Correlations(double[][] series)
    {
        static double Dot(double[] a, double[] b)
        {
            double sum = 0;
            for (int k = 0; k < a.Length; k++)
            {
                sum += a[k] * b[k];
            }

            return sum;
        }

        double[][] centred =
        [
            .. series
                .Select(values => (Values: values, Mean: values.DefaultIfEmpty().Average()))
                .Select(one => Array.ConvertAll(one.Values, value => value - one.Mean)),
        ];
        double[] norms =
        [
            .. centred.Select(
                (values, i) =>
                    Dot(values, values) > 1e-20 * Dot(series[i], series[i])
                        ? Math.Sqrt(Dot(values, values))
                        : double.PositiveInfinity
            ),
        ];
        Matrix<double> correlations = Matrix<double>.Build.DenseIdentity(series.Length);
        for (int i = 0; i < series.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                correlations[i, j] = correlations[j, i] = Dot(centred[i], centred[j]) / (norms[i] * norms[j]);
            }
        }

        return correlations;
    }

    /// <summary>A nearby correlation matrix that is positive definite: raises the low eigenvalues, and rescales the diagonal.</summary>
    private static Matrix<double> Repair(Matrix<double> matrix)
    {
        Evd<double> eigen = matrix.Evd(Symmetricity.Symmetric);
        Matrix<double> rows = eigen.EigenVectors.MapIndexed(
            (_, j, value) => value * Math.Sqrt(Math.Max(eigen.EigenValues[j].Real, 1e-8)),
            Zeros.Include
        );
        Matrix<double> product = rows.TransposeAndMultiply(rows);
        return Matrix<double>.Build.Dense(matrix.RowCount, matrix.RowCount, (i, j) =>
            product[i, j] / Math.Sqrt(product[i, i] * product[j, j])
        );
    }

    private static double[] Factor(Matrix<double> correlation) =>
        [.. correlation.Cholesky().Factor.EnumerateRows().SelectMany((row, i) => row.Take(i + 1))];
}
