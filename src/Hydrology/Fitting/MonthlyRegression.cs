using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>One site's record, standardized by calendar month, and the regression of a month on those before.</summary>
internal sealed class MonthlyRegression
{
    /// <summary>Keeps a divisor positive where the annual term does not vary.</summary>
    private const double NearlyZero = 1e-300;

    private readonly LocalFlows flows;

    /// <summary>By calendar month.</summary>
    private readonly PeriodFit[] moments;

    public MonthlyRegression(LocalFlows flows, int site)
    {
        this.flows = flows;
        moments = Arrays.Tabulate(12, month => MomentsOf(flows, site, month));
        Standardized = [.. flows.OfSite(site).Select((flow, i) => moments[flows.CalendarMonth(i)].Standardize(flow))];
    }

    /// <summary>The site's standardized flows, month after month.</summary>
    public double[] Standardized { get; }

    /// <summary>Regresses a calendar month on its predecessors, in every year that has them.</summary>
    public PeriodFit Fit(int month, int order, bool withAnnualTerm)
    {
        if (moments[month].DeviationM3s == 0)
        {
            return moments[month];
        }

        int monthsNeeded = withAnnualTerm ? 12 : order;
        int[] indices = [.. flows.IndicesOf(month).Where(index => flows.HasPast(index, monthsNeeded))];
        PeriodFit fit = withAnnualTerm ? RegressWithAnnualTerm(month, order, indices) : Regress(month, order, indices);

        Prediction[] predictions = Array.ConvertAll(indices, index => new Prediction(
            index,
            Expected: WeightedPast(fit.LagWeights, index),
            Actual: Standardized[index]
        ));
        double residualVariance = predictions.Average(prediction => prediction.Residual * prediction.Residual);
        return NoiseFit.AddTo(fit, residualVariance, predictions);
    }

    private static PeriodFit MomentsOf(LocalFlows flows, int site, int month)
    {
        double[] recorded = flows.InMonth(site, month);
        return PeriodFit.FromMoments(recorded.Mean(), recorded.StandardDeviation(), flows.LowerBound(site, month));
    }

    private PeriodFit Regress(int month, int order, int[] indices)
    {
        double[] coefficients = Slopes(indices, index => Past(order, index));
        return moments[month] with { Coefficients = coefficients, LagWeights = coefficients };
    }

    private PeriodFit RegressWithAnnualTerm(int month, int order, int[] indices)
    {
        // The last twelve months' total departs from its mean by the sum of their standardized flows, each times its
        // month's deviation. The annual term is that sum, standardized in turn.
        double[] deviations = Arrays.Tabulate(12, lag => moments[(month + 11 - lag) % 12].DeviationM3s);
        IEnumerable<double> totals = indices.Select(index => WeightedPast(deviations, index));
        double totalDeviation = Math.Max(NearlyZero, totals.StandardDeviation());
        double AnnualTerm(int index) => WeightedPast(deviations, index) / totalDeviation;

        double[] slopes = Slopes(indices, index => [.. Past(order, index), AnnualTerm(index)]);
        double[] coefficients = slopes[..order];
        double annualCoefficient = slopes[^1];
        double LagWeight(int lag) =>
            coefficients.ElementAtOrDefault(lag) + annualCoefficient * deviations[lag] / totalDeviation;

        return moments[month] with
        {
            Coefficients = coefficients,
            AnnualCoefficient = annualCoefficient,
            LagWeights = Arrays.Tabulate(12, LagWeight),
        };
    }

    private double[] Slopes(int[] indices, Func<int, double[]> regressorsAt) =>
        LeastSquares.Solve([.. indices.Select(regressorsAt)], [.. indices.Select(index => Standardized[index])]);

    /// <summary>The standardized flows of the months before an index, the latest first.</summary>
    private double[] Past(int months, int index) => Arrays.Tabulate(months, lag => Standardized[index - 1 - lag]);

    private double WeightedPast(double[] weights, int index) => Arrays.Dot(weights, Past(weights.Length, index));
}
