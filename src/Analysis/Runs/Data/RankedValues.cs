using SfPlus.Statistics;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// One figure of all the series at a grid point, in order. Those with no schedule rank lowest, so a quantile that falls
/// among them does not exist. The others are the survivors.
/// </summary>
internal sealed class RankedValues
{
    private readonly Sampling sampling;
    private readonly Dictionary<double, Estimate> ofAll = [];
    private readonly Dictionary<double, Estimate> ofSurvivors = [];

    /// <param name="sorted">All the values, sorted.</param>
    /// <param name="bySeries">The same by series, which is not kept.</param>
    /// <param name="sampling">How the series depend on each other.</param>
    /// <param name="quantiles">Those whose intervals will be asked for.</param>
    public RankedValues(double[] sorted, SeriesValues bySeries, Sampling sampling, double[] quantiles)
    {
        this.sampling = sampling;
        All = sorted;
        double[][] byRefit =
        [
            .. Enumerable
                .Range(0, sampling.Refits)
                .Select(refit => bySeries.Sorted(first: refit, bySeries.End, step: sampling.Refits))
                .Where(values => values.Length > 0),
        ];

        double mean = MeanOf(Survivors);
        Deviation = DeviationOf(Survivors, mean);
        Mean =
            sampling.Refits > 0
                ? RefitInterval.Statistic(mean, byRefit.Select(values => MeanOf(SeriesValues.Survivors(values))))
                : Estimate.Mean(mean, Deviation, sampling.IndependentAmong(Survivors.Length));

        double[][] survivorsByRefit = [.. byRefit.Select(values => SeriesValues.Survivors(values).ToArray())];
        foreach (double quantile in quantiles)
        {
            ofAll[quantile] = EstimateQuantile(All, byRefit, quantile);
            ofSurvivors[quantile] =
                Survivors.Length == All.Length
                    ? ofAll[quantile]
                    : EstimateQuantile(Survivors, [.. survivorsByRefit.Where(values => values.Length > 0)], quantile);
        }
    }

    public double[] All { get; }

    public ReadOnlySpan<double> Survivors => SeriesValues.Survivors(All);

    /// <summary>Of the survivors.</summary>
    public Estimate Mean { get; }

    /// <summary>The survivors' standard deviation.</summary>
    public double Deviation { get; }

    public Estimate QuantileOfAll(double quantile) => ofAll[quantile];

    public Estimate QuantileOfSurvivors(double quantile) => ofSurvivors[quantile];

    private static double MeanOf(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    private static double DeviationOf(ReadOnlySpan<double> values, double mean)
    {
        double squares = 0;
        foreach (double value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        return values.Length < 2 ? double.NaN : Math.Sqrt(squares / (values.Length - 1));
    }

    private Estimate EstimateQuantile(ReadOnlySpan<double> sorted, double[][] sortedByRefit, double quantile)
    {
        double value = Quantiles.Of(sorted, quantile);
        if (!double.IsFinite(value))
        {
            return Estimate.None;
        }

        if (sampling.Refits == 0)
        {
            return Estimate.Quantile(sorted, quantile, (int)sampling.IndependentAmong(sorted.Length));
        }

        // To pass over the refits in which the quantile does not exist would leave out the driest.
        double[] byRefit = [.. sortedByRefit.Select(values => Quantiles.Of(values, quantile))];
        return byRefit.All(double.IsFinite)
            ? RefitInterval.Statistic(value, byRefit)
            : Estimate.None with
            {
                Value = value,
            };
    }
}
