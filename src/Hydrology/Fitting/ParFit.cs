using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>Fits each site's autoregressions, as in the thesis's section 4.2.2.</summary>
internal static class ParFit
{
    private const int HighestOrder = 6;

    /// <summary>An order is accepted if it leaves less than this share of the residual variance of the order below.</summary>
    private const double Improvement = 0.975;

    /// <summary>A model that keeps more than this of a disturbance from year to year drifts too far to be trusted.</summary>
    private const double MostPersistence = 0.97;

    /// <summary>
    /// The most that a month's coefficients may add up to, without their signs. Larger ones come from months that the record
    /// ties almost exactly together, and cancel only there: on generated flows they explode.
    /// </summary>
    private const double MostGain = 3;

    /// <summary>By site and calendar month.</summary>
    public static PeriodFit[][] Monthly(LocalFlows flows, bool withAnnualTerm, List<string> notices) =>
        [.. Enumerable.Range(0, flows.Sites).Select(site => FitSite(flows, site, withAnnualTerm, notices))];

    /// <summary>By site: a first-order model whose coefficient is the record's lag-1 correlation.</summary>
    public static PeriodFit[][] Annual(LocalFlows flows) =>
        [
            .. Enumerable
                .Range(0, flows.Sites)
                .Select(site =>
                {
                    double[] years = flows.AnnualMeans(flows.Of(site));

                    // The mean is the whole record's, so that it is the mean of the monthly means.
                    double mean = Enumerable.Range(0, 12).Average(m => flows.InMonth(flows.Of(site), m).Mean());
                    var fit = PeriodFit.Of(
                        mean,
                        years.StandardDeviation(),
                        Enumerable.Range(0, 12).Average(m => flows.LowerBound(site, m))
                    );
                    double[] lag =
                    [
                        Math.Clamp(
                            LeastSquares.Correlation(years[..^1], years[1..]),
                            -MostPersistence,
                            MostPersistence
                        ),
                    ];
                    (int, double, double)[] steps =
                    [
                        .. Enumerable
                            .Range(1, years.Length - 1)
                            .Select(y => (y, lag[0] * fit.Standardize(years[y - 1]), fit.Standardize(years[y]))),
                    ];
                    return new[]
                    {
                        fit.Deviation > 0
                            ? WithNoise(fit with { Coefficients = lag, Lags = lag }, 1 - lag[0] * lag[0], steps)
                            : fit,
                    };
                }),
        ];

    /// <summary>The share of a disturbance that outlasts a year: the spectral radius of the year's transition.</summary>
    public static double Persistence(PeriodFit[] periods)
    {
        int size = Math.Max(1, periods.Max(fit => fit.Lags.Length));
        Matrix<double> year = Matrix<double>.Build.DenseIdentity(size);
        foreach (PeriodFit fit in periods)
        {
            year = Matrix<double>.Build.Dense(size, size, (i, j) => i == 0 ? fit.Lags.ElementAtOrDefault(j)
                    : i == j + 1 ? 1
                    : 0) * year;
        }

        // Gelfand's formula at the 1024th power. An eigenvalue routine can fail to converge on these near-nilpotent matrices.
        double radius = 1;
        for (int squarings = 0; squarings <= 10 && radius > 0; squarings++)
        {
            double norm = year.FrobeniusNorm();
            year = norm > 0 ? (year / norm) * (year / norm) : year;
            radius *= Enumerable.Range(0, squarings).Aggregate(norm, (root, _) => Math.Sqrt(root));
        }

        return radius;
    }

    /// <summary>A site's moments by calendar month, and its record standardized by them.</summary>
    public static (PeriodFit[] Moments, double[] Flows) Standardize(LocalFlows flows, int site)
    {
        double[] record = flows.Of(site);
        PeriodFit[] moments =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(m =>
                    PeriodFit.Of(
                        flows.InMonth(record, m).Mean(),
                        flows.InMonth(record, m).StandardDeviation(),
                        flows.LowerBound(site, m)
                    )
                ),
        ];
        return (moments, [.. record.Select((flow, index) => moments[flows.CalendarMonth(index)].Standardize(flow))]);
    }

    private static PeriodFit[] FitSite(LocalFlows flows, int site, bool withAnnualTerm, List<string> notices)
    {
        (PeriodFit[] moments, double[] standard) = Standardize(flows, site);
        PeriodFit Fit(int month, int order, bool annual) => Regress(flows, moments, standard, month, order, annual);

        // Each coefficient should have some three years to learn from.
        int highest = Math.Min(HighestOrder, flows.Years / 3 - (withAnnualTerm ? 1 : 0));
        int Choose(int month) =>
            Enumerable
                .Range(2, highest - 1)
                .LastOrDefault(
                    order =>
                        Fit(month, order, withAnnualTerm) is PeriodFit fit
                        && IsTame(fit)
                        && fit.ResidualVariance < Improvement * Fit(month, order - 1, withAnnualTerm).ResidualVariance,
                    1
                );

        string id = flows.System.Plants[flows.PlantOf[site]].Id;
        int[] wanted = flows.System.PinnedOrders.GetValueOrDefault(id) ?? [.. Enumerable.Range(0, 12).Select(Choose)];
        for (int cap = Math.Min(wanted.Max(), flows.Years - 4); ; cap--)
        {
            bool annual = withAnnualTerm && cap >= 0;
            PeriodFit[] fits = [.. wanted.Select((order, month) => Fit(month, Math.Clamp(cap, 0, order), annual))];
            if (Persistence(fits) < MostPersistence && fits.All(IsTame))
            {
                if (cap < wanted.Max())
                {
                    notices.Add(
                        $"plant '{id}': the fit of order {wanted.Max()} is unstable, so its orders are reduced to {Math.Max(cap, 0)} at most"
                            + (annual == withAnnualTerm ? "." : ", with no annual term.")
                    );
                }

                return fits;
            }
        }
    }

    private static bool IsTame(PeriodFit fit) => fit.Lags.Sum(Math.Abs) <= MostGain;

    /// <summary>Regresses a month on its predecessors, in every year that has them.</summary>
    private static PeriodFit Regress(
        LocalFlows flows,
        PeriodFit[] moments,
        double[] standard,
        int month,
        int order,
        bool withAnnualTerm
    )
    {
        if (moments[month].Deviation == 0)
        {
            return moments[month];
        }

        int[] indices =
        [
            .. Enumerable
                .Range(0, standard.Length)
                .Where(index => flows.CalendarMonth(index) == month && index >= (withAnnualTerm ? 12 : order)),
        ];

        // The last twelve months' mean, standardized, is itself a weighted sum of their standardized flows.
        double[] spread =
        [
            .. Enumerable.Range(1, withAnnualTerm ? 12 : 0).Select(lag => moments[(month + 12 - lag) % 12].Deviation),
        ];
        double Past(double[] weights, int index) =>
            weights.Select((weight, lag) => weight * standard[index - 1 - lag]).Sum();
        double deviation = Math.Max(1e-300, indices.Select(index => Past(spread, index)).StandardDeviation());

        double[][] rows =
        [
            .. indices.Select(index =>
                Enumerable
                    .Range(1, order)
                    .Select(lag => standard[index - lag])
                    .Concat(withAnnualTerm ? [Past(spread, index) / deviation] : [])
                    .ToArray()
            ),
        ];
        double[] solved = LeastSquares.Solve(rows, [.. indices.Select(index => standard[index])]);
        double[] lags = withAnnualTerm
            ? [.. spread.Select((weight, lag) => (lag < order ? solved[lag] : 0) + solved[^1] * weight / deviation)]
            : solved;
        (int Index, double Expected, double Actual)[] steps =
        [
            .. indices.Select(index => (index, Past(lags, index), standard[index])),
        ];
        PeriodFit fit = moments[month] with
        {
            Coefficients = solved[..order],
            AnnualCoefficient = withAnnualTerm ? solved[^1] : null,
            Lags = lags,
        };
        return WithNoise(
            fit,
            steps.Average(step => (step.Actual - step.Expected) * (step.Actual - step.Expected)),
            steps
        );
    }

    private static PeriodFit WithNoise(
        PeriodFit fit,
        double variance,
        (int Index, double Expected, double Actual)[] steps
    )
    {
        double leastRoom = Math.Max(1e-6, Math.Min(Math.Sqrt(variance), -fit.LowerBound) / 2);
        double Shock(double expected, double actual)
        {
            double room = Math.Max(expected - fit.LowerBound, leastRoom);
            double logVariance = Portable.Log(1 + variance / (room * room));

            // A flow right at its bound would be minus infinity. It counts as very dry.
            return logVariance > 0
                ? Math.Max(
                    -5,
                    (Portable.Log(Math.Max(actual - fit.LowerBound, 1e-300) / room) + logVariance / 2)
                        / Math.Sqrt(logVariance)
                )
                : 0;
        }

        return fit with
        {
            ResidualVariance = variance,
            LeastRoom = leastRoom,
            Shocks = steps.ToDictionary(step => step.Index, step => Shock(step.Expected, step.Actual)),
        };
    }
}
