using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// Joins the sites' fits into one model. The residuals' own correlation leaves the sites' annual flows far too
/// independent, because a wet month upstream shows downstream in later months too. So each pair's noise correlation
/// keeps the record's shape over the year, and is shifted until a long simulation has the record's annual correlation.
/// </summary>
internal static class Calibration
{
    /// <summary>The number is fixed, so that the cost is bounded even where the target cannot be reached.</summary>
    private const int Rounds = 8;

    /// <summary>The years in each lane. The four lanes measure a correlation to 0.016 or better.</summary>
    private const int MonthlySampleYears = 1000;

    /// <summary>A year of the annual model is one step and not twelve, so it can afford more of them.</summary>
    private const int AnnualSampleYears = 6000;

    /// <summary>A run starts at the means, with no variance. It warms up until no more than this is missing.</summary>
    private const double MissingVarianceShare = 1e-3;

    /// <summary>Lags reach back up to a year, so only from the second year on do they all reach random flows.</summary>
    private const int LeastWarmUpYears = 2;

    /// <summary>The model for fits by site and calendar month.</summary>
    public static Autoregression Monthly(PeriodFit[][] bySite, LocalFlows flows)
    {
        PeriodFit[] InPeriod(int period) => [.. bySite.Select(site => site[Months.OfStep(flows.StartMonth, period)])];

        return Calibrate(Arrays.Tabulate(12, InPeriod), WarmUpYears(bySite), flows, MonthlySampleYears);
    }

    /// <summary>The model for fits by site, each with the year as its only period.</summary>
    public static Autoregression Annual(PeriodFit[][] bySite, LocalFlows flows)
    {
        PeriodFit[] year = [.. bySite.Select(site => site.Single())];
        return Calibrate([year], WarmUpYears(bySite), flows, AnnualSampleYears);
    }

    private static Autoregression Calibrate(PeriodFit[][] byPeriod, int warmUpYears, LocalFlows flows, int years)
    {
        int sites = flows.Sites;
        double[][] zeros = Arrays.Tabulate(byPeriod.Length, _ => new double[sites]);
        if (sites == 0)
        {
            return new Autoregression(byPeriod, NoiseFactors: zeros, MeanLifts: zeros, warmUpYears);
        }

        Matrix<double> target = Correlations.OfPairs(Arrays.Tabulate(sites, flows.AnnualMeans));
        Matrix<double>[] noise = [.. byPeriod.Select(ShockCorrelations).Select(Correlations.MakePositiveDefinite)];
        var model = new Autoregression(byPeriod, Array.ConvertAll(noise, Factor), MeanLifts: zeros, warmUpYears);
        var sample = new Vector256<double>[years * model.Periods * sites];
        for (int round = 0; round < Rounds; round++)
        {
            var run = new AutoregressionRun(model, years);
            run.Simulate(Noise.ForCalibration(), sample);

            Matrix<double> shortfall = target - Correlations.OfPairs(AnnualSums(sample, model, years));
            noise = Array.ConvertAll(noise, correlations => Shift(correlations, shortfall));
            IEnumerable<double> meanLifts = run.TotalLifts.Select(total => Portable.Sum(total) / (years * Noise.Lanes));
            model = model with
            {
                NoiseFactors = Array.ConvertAll(noise, Factor),
                MeanLifts = [.. meanLifts.Chunk(sites)],
            };
        }

        return model;
    }

    private static int WarmUpYears(PeriodFit[][] bySite)
    {
        double persistence = bySite.Select(Stability.Persistence).DefaultIfEmpty().Max();
        double yearlyDecay = persistence * persistence;
        int years = LeastWarmUpYears;
        for (double missing = yearlyDecay; missing > MissingVarianceShare; missing *= yearlyDecay)
        {
            years++;
        }

        return years;
    }

    /// <summary>The correlations of one period's shocks between sites, over the years that they all have.</summary>
    private static Matrix<double> ShockCorrelations(PeriodFit[] bySite)
    {
        // A site that is constant in this period has no shocks. It gets zeros, and so no correlation.
        PeriodFit[] varying = [.. bySite.Where(fit => fit.Shocks.Count > 0)];
        bool AllHave(int index) => varying.All(fit => fit.Shocks.ContainsKey(index));
        int[] shared = varying.Length == 0 ? [] : [.. varying[0].Shocks.Keys.Where(AllHave).Order()];
        double[] SharedShocks(PeriodFit fit) => Array.ConvertAll(shared, index => fit.Shocks.GetValueOrDefault(index));

        return Correlations.OfPairs(Array.ConvertAll(bySite, SharedShocks));
    }

    /// <summary>By site, the sum over the periods of each simulated year, with the lanes taken as more years.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] AnnualSums(Vector256<double>[] sample, Autoregression model, int years)
    {
        int sites = model.Sites;
        int periods = model.Periods;
        double[][] sums = Arrays.Tabulate(sites, _ => new double[years * Noise.Lanes]);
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

    /// <summary>Adds to a correlation matrix, and makes the sum a valid one again.</summary>
    private static Matrix<double> Shift(Matrix<double> correlations, Matrix<double> by) =>
        Correlations.MakePositiveDefinite((correlations + by).PointwiseMaximum(-1).PointwiseMinimum(1));

    /// <summary>The rows of the Cholesky factor, end to end, each as far as the diagonal.</summary>
    private static double[] Factor(Matrix<double> correlations) =>
        [.. correlations.Cholesky().Factor.EnumerateRows().SelectMany((row, i) => row.Take(i + 1))];
}
