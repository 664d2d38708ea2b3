using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology.Disaggregating;

/// <summary>Simulates annual flows and divides them among the months, with one series in each lane.</summary>
/// <param name="annual">The simulation of the annual flows, for the dropped years and those kept.</param>
/// <param name="donors">The recorded years that lend their patterns.</param>
/// <param name="sites">Each site's patterns.</param>
/// <param name="monthBeforeStartM3s">By site, the flow that the first year follows.</param>
/// <param name="years">The years to keep.</param>
/// <param name="droppedYears">The years to generate before those.</param>
internal sealed class DisaggregationRun(
    AutoregressionRun annual,
    Donors donors,
    SitePatterns[] sites,
    double[] monthBeforeStartM3s,
    int years,
    int droppedYears
) : ISimulation
{
    /// <summary>Mean flows, by year and site.</summary>
    private readonly Vector256<double>[] annualM3s = new Vector256<double>[(droppedYears + years) * sites.Length];

    /// <summary>By site, the flow in the last month so far.</summary>
    private readonly Vector256<double>[] lastMonthM3s = new Vector256<double>[sites.Length];

    /// <summary>The months of the site and year in hand.</summary>
    private readonly Vector256<double>[] monthsM3s = new Vector256<double>[12];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Simulate(Noise noise, Vector256<double>[] flowsM3s)
    {
        annual.Simulate(noise, annualM3s);
        for (int site = 0; site < sites.Length; site++)
        {
            lastMonthM3s[site] = Vector256.Create(monthBeforeStartM3s[site]);
        }

        Span<int> donorByLane = stackalloc int[Noise.Lanes];
        for (int year = 0; year < droppedYears + years; year++)
        {
            ReadOnlySpan<Vector256<double>> yearM3s = annualM3s.AsSpan(year * sites.Length, sites.Length);
            donors.Choose(yearM3s, noise.Uniform(), donorByLane);

            // A dropped year is written in the place of the first year kept, which then overwrites it.
            int firstStep = 12 * Math.Max(0, year - droppedYears);
            DivideYear(yearM3s, donorByLane, flowsM3s.AsSpan(firstStep * sites.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DivideYear(
        ReadOnlySpan<Vector256<double>> yearM3s,
        ReadOnlySpan<int> donorByLane,
        Span<Vector256<double>> byMonthAndSite
    )
    {
        for (int site = 0; site < sites.Length; site++)
        {
            sites[site].Divide(yearM3s[site], lastMonthM3s[site], donorByLane, monthsM3s);
            lastMonthM3s[site] = monthsM3s[^1];
            for (int month = 0; month < 12; month++)
            {
                byMonthAndSite[month * sites.Length + site] = monthsM3s[month];
            }
        }
    }
}
