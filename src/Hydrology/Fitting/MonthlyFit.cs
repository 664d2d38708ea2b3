using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>Fits each site's periodic autoregression and its orders, as in the thesis's section 4.2.2.</summary>
internal static class MonthlyFit
{
    /// <summary>The thesis's highest order.</summary>
    private const int HighestOrder = 6;

    /// <summary>An order is accepted if it leaves under this share of the residual variance of the one below.</summary>
    private const double Improvement = 0.975;

    /// <summary>A chosen order gives each coefficient at least this many years to learn from.</summary>
    private const int YearsPerCoefficient = 3;

    /// <summary>Even a pinned order stays this far below the number of years, so that residuals are left.</summary>
    private const int SpareYears = 4;

    /// <summary>The fits by site and calendar month. A notice is added for each site whose orders were cut.</summary>
    public static PeriodFit[][] Of(LocalFlows flows, bool withAnnualTerm, List<string> notices) =>
        Arrays.Tabulate(flows.Sites, site => FitSite(flows, site, withAnnualTerm, notices));

    private static PeriodFit[] FitSite(LocalFlows flows, int site, bool withAnnualTerm, List<string> notices)
    {
        var regression = new MonthlyRegression(flows, site);
        string plantId = flows.PlantId(site);
        int[] orders = flows.System.PinnedOrders.GetValueOrDefault(plantId)
            ?? Arrays.Tabulate(12, month => ChooseOrder(regression, month, flows.Years, withAnnualTerm));
        PeriodFit[] FitUpTo(int cap, bool annualTerm) =>
            Arrays.Tabulate(12, month => regression.Fit(month, Math.Min(orders[month], cap), annualTerm));

        int wanted = orders.Max();
        string Notice(int cap) =>
            $"plant '{plantId}': the fit of order {wanted} is unstable, so its orders are reduced to {cap} at most";

        for (int cap = Math.Min(wanted, flows.Years - SpareYears); cap >= 0; cap--)
        {
            PeriodFit[] fits = FitUpTo(cap, withAnnualTerm);
            if (Stability.IsStable(fits))
            {
                if (cap < wanted)
                {
                    notices.Add($"{Notice(cap)}.");
                }

                return fits;
            }
        }

        // At order 0 only the annual term can be unstable. Without it the months are independent.
        notices.Add($"{Notice(cap: 0)}, with no annual term.");
        return FitUpTo(cap: 0, annualTerm: false);
    }

    /// <summary>The highest order that improves enough on the one below it, or else 1.</summary>
    private static int ChooseOrder(MonthlyRegression regression, int month, int years, bool withAnnualTerm)
    {
        int annualCoefficients = withAnnualTerm ? 1 : 0;
        int highest = Math.Min(HighestOrder, years / YearsPerCoefficient - annualCoefficients);
        PeriodFit fit = regression.Fit(month, highest, withAnnualTerm);
        for (int order = highest; order > 1; order--)
        {
            PeriodFit below = regression.Fit(month, order - 1, withAnnualTerm);
            if (Stability.HasModestGain(fit) && fit.ResidualVariance < Improvement * below.ResidualVariance)
            {
                return order;
            }

            fit = below;
        }

        return 1;
    }
}
