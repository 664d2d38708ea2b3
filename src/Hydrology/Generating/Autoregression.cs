using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Generating;

/// <summary>A multisite autoregression ready to simulate, with periods counted from the start of the year: twelve, or one.</summary>
/// <param name="Fits">By period and site.</param>
/// <param name="Mixing">By period: the rows of the Cholesky factor of the noise's correlation, end to end.</param>
/// <param name="Offsets">By period and site: what the guard on the lower bound adds on average, and is taken back.</param>
/// <param name="WarmUpYears">The years after which the starting state is forgotten.</param>
internal sealed record Autoregression(PeriodFit[][] Fits, double[][] Mixing, double[][] Offsets, int WarmUpYears)
{
    public int Periods => Fits.Length;

    public int Sites => Fits[0].Length;
}

/// <summary>Simulates an autoregression for so many steps: after the given past (by site, oldest first), or after a warm-up.</summary>
internal sealed class AutoregressionRun
{
    private readonly Autoregression model;
    private readonly int sites;
    private readonly int warmUp;
    private readonly int total;

    /// <summary>Standardized flows by step and site, after a year of history.</summary>
    private readonly Vector256<double>[] standard;
    private readonly Vector256<double>[] normals;

    public AutoregressionRun(Autoregression model, int steps, double[][]? past = null)
    {
        (this.model, sites) = (model, model.Sites);
        warmUp = past is null ? model.WarmUpYears * model.Periods : 0;
        total = warmUp + steps;
        standard = new Vector256<double>[(model.Periods + total) * sites];
        normals = new Vector256<double>[(total * sites + 1) / 2 * 2];
        Lifted = new Vector256<double>[model.Periods * sites];
        for (int cell = 0; past is not null && cell < model.Periods * sites; cell++)
        {
            standard[cell] = Vector256.Create(
                model.Fits[cell / sites][cell % sites].Standardize(past[cell % sites][cell / sites])
            );
        }
    }

    /// <summary>By period and site: all that the guard has added so far.</summary>
    public Vector256<double>[] Lifted { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Simulate(Noise noise, Vector256<double>[] flows)
    {
        noise.FillNormal(normals);
        for (int t = 0, period = 0; t < total; t++, period = period + 1 == model.Periods ? 0 : period + 1)
        {
            (PeriodFit[] fits, double[] mixing, double[] offsets) = (
                model.Fits[period],
                model.Mixing[period],
                model.Offsets[period]
            );
            for (int site = 0, entry = 0, cell = (model.Periods + t) * sites; site < sites; site++, cell++)
            {
                PeriodFit fit = fits[site];
                (Vector256<double> shock, Vector256<double> expected) = (
                    Vector256<double>.Zero,
                    Vector256.Create(-offsets[site] - fit.LowerBound)
                );
                foreach (Vector256<double> normal in normals.AsSpan(t * sites, site + 1))
                {
                    shock += normal * mixing[entry++];
                }

                for (int lag = fit.Lags.Length; lag > 0; lag--)
                {
                    expected += standard[cell - lag * sites] * fit.Lags[lag - 1];
                }

                // Three-parameter lognormal noise: mean zero, the residual variance, and no flow below the bound.
                // Where the autoregression alone comes too near that bound, a guard lifts it.
                Vector256<double> room = Vector256.MaxNative(expected, Vector256.Create(fit.LeastRoom));
                Vector256<double> logVariance = Vector256.Log(
                    Vector256<double>.One + Vector256.Create(fit.ResidualVariance) / (room * room)
                );
                standard[cell] =
                    Vector256.Create(fit.LowerBound)
                    + room * Vector256.Exp(Vector256.Sqrt(logVariance) * shock - 0.5 * logVariance);
                if (t >= warmUp)
                {
                    Lifted[period * sites + site] += room - expected;
                    flows[(t - warmUp) * sites + site] = Vector256.Create(fit.Mean) + standard[cell] * fit.Deviation;
                }
            }
        }
    }
}
