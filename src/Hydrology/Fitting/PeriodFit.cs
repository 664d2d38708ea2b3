namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// One site's regression for one period, which is a calendar month or the whole year. It works on standardized flows:
/// the flow less the period's mean, over its standard deviation.
/// </summary>
/// <param name="MeanM3s">The period's mean flow.</param>
/// <param name="DeviationM3s">Its standard deviation, which is zero for a constant period.</param>
/// <param name="LowerBound">The least standardized flow.</param>
internal sealed record PeriodFit(double MeanM3s, double DeviationM3s, double LowerBound)
{
    /// <summary>The coefficients on the periods before, the latest first. Their number is the order.</summary>
    public double[] Coefficients { get; init; } = [];

    /// <summary>The coefficient on the standardized mean of the last twelve months, if that is a regressor.</summary>
    public double? AnnualCoefficient { get; init; }

    /// <summary>
    /// The whole weight of each period before, the latest first: the coefficients, with the annual one spread over its
    /// twelve months. A simulation needs only these.
    /// </summary>
    public double[] LagWeights { get; init; } = [];

    public double ResidualVariance { get; init; }

    /// <summary>
    /// The residuals as the standard normals that would have generated them. The key is the month's index in the
    /// record or, for an annual fit, the year's.
    /// </summary>
    public IReadOnlyDictionary<int, double> Shocks { get; init; } = new Dictionary<int, double>();

    /// <summary>
    /// The least margin, which is how far the expected flow lies above the lower bound. With a smaller one the noise
    /// would be all but zero, with rare huge floods.
    /// </summary>
    public double LeastMargin { get; init; } = 1;

    /// <summary>A fit that has its moments, and as yet no regression.</summary>
    public static PeriodFit FromMoments(double meanM3s, double deviationM3s, double lowerBoundM3s)
    {
        if (deviationM3s > LocalFlows.RoundingShare * Math.Abs(meanM3s))
        {
            return new PeriodFit(meanM3s, deviationM3s, (lowerBoundM3s - meanM3s) / deviationM3s);
        }

        // A bound of -1 gives a constant period a margin of 1, so that it is simulated like any other and stays at 0.
        return new PeriodFit(meanM3s, DeviationM3s: 0, LowerBound: -1);
    }

    public double Standardize(double flowM3s) => DeviationM3s > 0 ? (flowM3s - MeanM3s) / DeviationM3s : 0;
}
