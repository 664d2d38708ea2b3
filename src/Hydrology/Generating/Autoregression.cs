using SfPlus.Hydrology.Fitting;

namespace SfPlus.Hydrology.Generating;

/// <summary>
/// A multisite autoregression that is ready to simulate. A year has twelve periods or one, counted from its start.
/// </summary>
/// <param name="Fits">The regressions, by period and site.</param>
/// <param name="NoiseFactors">
/// By period, the Cholesky factor of the shocks' correlation between sites. Its rows lie end to end, each as far as the
/// diagonal.
/// </param>
/// <param name="MeanLifts">
/// By period and site, how far the expected flow is lifted on average to keep its least margin. A simulation takes that
/// back, so that the mean is kept.
/// </param>
/// <param name="WarmUpYears">The years after which the starting state is forgotten.</param>
internal sealed record Autoregression(
    PeriodFit[][] Fits,
    double[][] NoiseFactors,
    double[][] MeanLifts,
    int WarmUpYears
)
{
    public int Periods => Fits.Length;

    public int Sites => Fits[0].Length;
}
