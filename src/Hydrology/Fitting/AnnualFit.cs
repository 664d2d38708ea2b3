using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>Fits each site's annual flows with a first-order autoregression.</summary>
internal static class AnnualFit
{
    /// <summary>The fits by site and period, as a monthly fit has them. The only period is the year.</summary>
    public static PeriodFit[][] Of(LocalFlows flows) =>
        Arrays.Tabulate<PeriodFit[]>(flows.Sites, site => [FitSite(flows, site)]);

    private static PeriodFit FitSite(LocalFlows flows, int site)
    {
        double[] years = flows.AnnualMeans(site);

        // The mean includes the months outside the whole years, so that it agrees with the monthly means.
        double meanM3s = Arrays.Tabulate(12, month => flows.InMonth(site, month).Mean()).Average();
        double lowerBoundM3s = Arrays.Tabulate(12, month => flows.LowerBound(site, month)).Average();
        var moments = PeriodFit.FromMoments(meanM3s, years.StandardDeviation(), lowerBoundM3s);
        if (moments.DeviationM3s == 0)
        {
            return moments;
        }

        int[] following =
        [
            .. Enumerable.Range(0, years.Length).Where(year => flows.HasPast(flows.StartOfYear(year), 12)),
        ];

        // With the lag-1 correlation r as its coefficient and 1 − r² as its noise, the model keeps r and the variance.
        double correlation = Correlations.OrZero(
            following.Select(year => years[year - 1]),
            following.Select(year => years[year])
        );
        double coefficient = Math.Clamp(correlation, -Stability.MostPersistence, Stability.MostPersistence);
        double residualVariance = 1 - coefficient * coefficient;

        double[] standardized = Array.ConvertAll(years, moments.Standardize);
        IEnumerable<Prediction> predictions = following.Select(year => new Prediction(
            year,
            coefficient * standardized[year - 1],
            standardized[year]
        ));
        PeriodFit fit = moments with { Coefficients = [coefficient], LagWeights = [coefficient] };
        return NoiseFit.AddTo(fit, residualVariance, predictions);
    }
}
