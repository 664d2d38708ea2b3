namespace SfPlus.Hydrology.Fitting;

/// <summary>One site's regression for one calendar month, or for the year. Flows are standardized by their mean and deviation.</summary>
/// <param name="Mean">In m³/s.</param>
/// <param name="Deviation">In m³/s; zero for a constant month.</param>
/// <param name="LowerBound">The least standardized flow.</param>
internal sealed record PeriodFit(double Mean, double Deviation, double LowerBound)
{
    /// <summary>On the months before, the latest first.</summary>
    public double[] Coefficients { get; init; } = [];

    /// <summary>On the standardized mean of the last twelve months, if that is a regressor.</summary>
    public double? AnnualCoefficient { get; init; }

    /// <summary>The coefficients with the annual one spread over its twelve months.</summary>
    public double[] Lags { get; init; } = [];

    public double ResidualVariance { get; init; }

    /// <summary>The residuals as the standard normals that would have generated them, by their index in the record or its years.</summary>
    public IReadOnlyDictionary<int, double> Shocks { get; init; } = new Dictionary<int, double>();

    /// <summary>The least that the expected flow stays above its bound. Nearer, the noise would be all but zero, with rare huge floods.</summary>
    public double LeastRoom { get; init; } = 1;

    public static PeriodFit Of(double mean, double deviation, double lowerBoundM3s) =>
        deviation > 1e-10 * Math.Abs(mean)
            ? new(mean, deviation, (lowerBoundM3s - mean) / deviation)
            : new(mean, 0, -1);

    public double Standardize(double flow) => Deviation > 0 ? (flow - Mean) / Deviation : 0;
}
