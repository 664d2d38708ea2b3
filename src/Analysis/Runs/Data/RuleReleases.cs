using SfPlus.Optimizer;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// What a rule releases at a lake in a calendar month, from each of <see cref="RuleReleases.StoragesPct"/>.
/// </summary>
internal sealed record ReleaseCurve(
    Plant Lake,
    int CalendarMonth,
    Wetness Wetness,
    double NaturalM3s,
    double[] OutflowsM3s
);

/// <summary>Draws a rule out as curves that an operator can read.</summary>
internal static class RuleReleases
{
    public static readonly double[] StoragesPct = [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100];

    /// <summary>A rule is shown a month after this many that were just as wet, which nearly fills its memory.</summary>
    private const int PastMonths = 24;

    /// <summary>
    /// Finds the curves of every lake, in each calendar month that some series have, and at each wetness.
    /// </summary>
    public static ReleaseCurve[] Of(Horizon horizon, OperatingRule rule, GridPoint point, double[][] series)
    {
        int[] months = [.. horizon.Calendar.Distinct().Order()];
        int[] StepsIn(int month) =>
            [.. Enumerable.Range(0, horizon.Steps).Where(step => horizon.Calendar[step] == month)];

        List<ReleaseCurve> curves = [];
        foreach (Wetness wetness in Wetness.All)
        {
            Dictionary<int, double[]> flowsM3s = months.ToDictionary(
                month => month,
                month => wetness.MeanFlowsM3s(horizon, series, StepsIn(month))
            );
            int pastMonths = months.Length == Months.PerYear ? PastMonths : 0;
            foreach (int month in months)
            {
                IEnumerable<int> upToMonth = Enumerable
                    .Range(month, pastMonths + 1)
                    .Select(each => each % Months.PerYear);
                Horizon alone = OperatingRule.HorizonOf(
                    horizon.System,
                    horizon.Formulation with
                    {
                        Months = 1,
                        StartMonth = month + 1,
                    }
                );
                double[][] outflowsM3s = ReleaseProbe.OutflowsM3s(
                    alone,
                    rule,
                    point,
                    [.. upToMonth.SelectMany(each => flowsM3s[each])],
                    StoragesPct
                );
                curves.AddRange(
                    from lake in horizon.PlantsWhere(plant => plant.IsReservoir)
                    let ofLake = Array.ConvertAll(outflowsM3s, byPlant => byPlant[lake])
                    select new ReleaseCurve(horizon.Plants[lake], month, wetness, flowsM3s[month][lake], ofLake)
                );
            }
        }

        return
        [
            .. curves.OrderBy(curve => Array.IndexOf(horizon.Plants, curve.Lake)).ThenBy(curve => curve.CalendarMonth),
        ];
    }
}
