using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>The standardized flow that a regression expects at an index of the record, and the recorded one.</summary>
internal readonly record struct Prediction(int Index, double Expected, double Actual)
{
    public double Residual => Actual - Expected;
}

/// <summary>
/// Fits a regression's noise, which is three-parameter lognormal. With m the margin of the expected flow above the
/// bound, v the residual variance and ε a standard normal shock, the flow is
/// bound + m exp(σ ε − σ²/2), where σ² = ln(1 + v/m²). It has the expected mean and the variance v.
/// </summary>
internal static class NoiseFit
{
    /// <summary>Keeps the margin positive, as a divisor must be, where a regression leaves no residual.</summary>
    private const double SmallestMargin = 1e-6;

    /// <summary>Stands in for zero under a logarithm.</summary>
    private const double NearlyZero = 1e-300;

    /// <summary>A flow at its bound would have a shock of minus infinity. It counts as this very dry one.</summary>
    private const double DriestShock = -5;

    /// <summary>The fit with its residual variance, its least margin and the shocks of its record.</summary>
    public static PeriodFit AddTo(PeriodFit fit, double residualVariance, IEnumerable<Prediction> predictions)
    {
        // Half the noise's deviation, but no more than half the way from the bound to the mean, which is at zero.
        double leastMargin = Math.Min(Math.Sqrt(residualVariance), -fit.LowerBound) / 2;
        PeriodFit noisy = fit with
        {
            ResidualVariance = residualVariance,
            LeastMargin = Math.Max(SmallestMargin, leastMargin),
        };
        return noisy with { Shocks = predictions.ToDictionary(one => one.Index, one => Shock(noisy, one)) };
    }

    /// <summary>Solves the flow's equation for ε.</summary>
    private static double Shock(PeriodFit fit, Prediction prediction)
    {
        double margin = Math.Max(prediction.Expected - fit.LowerBound, fit.LeastMargin);
        double logVariance = Portable.Log(1 + fit.ResidualVariance / (margin * margin));
        if (logVariance > 0)
        {
            double aboveBound = Math.Max(prediction.Actual - fit.LowerBound, NearlyZero);
            double shock = (Portable.Log(aboveBound / margin) + logVariance / 2) / Math.Sqrt(logVariance);
            return Math.Max(DriestShock, shock);
        }

        return 0;
    }
}
