using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Generating;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Disaggregating;

/// <summary>
/// Generates annual flows, and divides each year among its months by the method of fragments. A donor, which is a year
/// of the record that was about as wet, lends its monthly pattern to all the sites at once.
/// </summary>
internal sealed class Disaggregation : IFlowProcess
{
    /// <summary>The years in each lane. The four lanes measure a mean to 0.8% of its standard deviation.</summary>
    private const int SampleYears = 4000;

    /// <summary>The rounds that correct both the deviations and the means.</summary>
    private const int FullRounds = 4;

    /// <summary>Correcting a deviation disturbs the mean, so the last rounds settle the means alone.</summary>
    private const int MeanRounds = 2;

    private readonly Autoregression annual;
    private readonly LocalFlows flows;
    private readonly Donors donors;
    private readonly SitePatterns[] sites;

    public Disaggregation(Autoregression annual, LocalFlows flows)
    {
        this.annual = annual;
        this.flows = flows;
        donors = new Donors(flows, annual, SampleYears);
        sites = Arrays.Tabulate(flows.Sites, site => new SitePatterns(flows, site, donors.YearsDriestFirst));
        CorrectPatterns();
    }

    public ISimulation Prepare(int years, bool conditioned)
    {
        if (conditioned)
        {
            double[][] lastYearM3s = Arrays.Tabulate<double[]>(sites.Length, site => [flows.LastYear(site).Average()]);
            double[] lastMonthM3s = Arrays.Tabulate(sites.Length, site => flows.LastYear(site)[^1]);
            var continued = new AutoregressionRun(annual, years, lastYearM3s);
            return new DisaggregationRun(continued, donors, sites, lastMonthM3s, years, droppedYears: 0);
        }

        // One more year is generated and dropped, so that the first year kept follows a random month.
        var warmedUp = new AutoregressionRun(annual, years + 1);
        double[] usualLastMonthM3s = Array.ConvertAll(sites, site => site.MeanOfLastMonthM3s);
        return new DisaggregationRun(warmedUp, donors, sites, usualLastMonthM3s, years, droppedYears: 1);
    }

    /// <summary>Dividing the years shifts the monthly moments, so they are corrected on a long simulation.</summary>
    private void CorrectPatterns()
    {
        var sample = new Vector256<double>[12 * SampleYears * sites.Length];
        ISimulation simulation = Prepare(SampleYears, conditioned: false);
        for (int round = 0; round < FullRounds + MeanRounds; round++)
        {
            simulation.Simulate(Noise.ForCalibration(), sample);
            Moments[] simulated = MomentsByColumn(sample, columns: 12 * sites.Length);
            for (int month = 0; month < 12; month++)
            {
                for (int site = 0; site < sites.Length; site++)
                {
                    sites[site].Correct(month, simulated[month * sites.Length + site], meanOnly: round >= FullRounds);
                }
            }
        }
    }

    /// <summary>The moments of each column of a sample with a row for each year, over all the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Moments[] MomentsByColumn(Vector256<double>[] sample, int columns)
    {
        var sums = new Vector256<double>[columns];
        var sumsOfSquares = new Vector256<double>[columns];
        for (int year = 0; year < SampleYears; year++)
        {
            for (int column = 0; column < columns; column++)
            {
                Vector256<double> flow = sample[year * columns + column];
                sums[column] += flow;
                sumsOfSquares[column] += flow * flow;
            }
        }

        const int Count = SampleYears * Noise.Lanes;
        var moments = new Moments[columns];
        for (int column = 0; column < columns; column++)
        {
            double mean = Portable.Sum(sums[column]) / Count;
            double variance = Portable.Sum(sumsOfSquares[column]) / Count - mean * mean;
            moments[column] = new Moments(mean, Math.Sqrt(Math.Max(0, variance)));
        }

        return moments;
    }
}
