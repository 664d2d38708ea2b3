using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Generating;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Disaggregating;

/// <summary>
/// Chooses the year of the record that lends its monthly pattern to a generated year. A donor is known by its rank in
/// the total flow of all the sites, from 0 for the driest.
/// </summary>
internal sealed class Donors
{
    private readonly int count;

    /// <summary>How many ranks to either side a choice may stray: √n, as is usual for nearest neighbours.</summary>
    private readonly int neighbours;

    /// <summary>The totals that part the generated years into equally likely classes, one for each donor.</summary>
    private readonly double[] classEdgesM3s;

    /// <summary>Ranks the record's years, and finds the classes from a simulation of the annual model.</summary>
    public Donors(LocalFlows flows, Autoregression annual, int sampleYears)
    {
        count = flows.Years;
        neighbours = (int)Math.Sqrt(count);
        double[][] annualBySite = Arrays.Tabulate(flows.Sites, flows.AnnualMeans);
        YearsDriestFirst = [.. Enumerable.Range(0, count).OrderBy(year => annualBySite.Sum(site => site[year]))];

        double[] totalsM3s = SortedTotals(annual, sampleYears);
        classEdgesM3s = Arrays.Tabulate(count - 1, edge => totalsM3s[(edge + 1) * totalsM3s.Length / count]);
    }

    /// <summary>By donor, its place among the record's whole years.</summary>
    public int[] YearsDriestFirst { get; }

    /// <summary>Draws each lane's donor from the neighbours of its year's class.</summary>
    /// <param name="yearM3s">The generated year's mean flow at each site.</param>
    /// <param name="uniform">A draw from [0, 1).</param>
    /// <param name="donorByLane">Receives the donors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(ReadOnlySpan<Vector256<double>> yearM3s, Vector256<double> uniform, Span<int> donorByLane)
    {
        Vector256<double> totalM3s = Total(yearM3s);
        for (int lane = 0; lane < Noise.Lanes; lane++)
        {
            int found = Array.BinarySearch(classEdgesM3s, totalM3s[lane]);
            int ownClass = found < 0 ? ~found : found;
            int offset = (int)(uniform[lane] * (2 * neighbours + 1)) - neighbours;
            donorByLane[lane] = Reflect(ownClass + offset);
        }
    }

    private static double[] SortedTotals(Autoregression annual, int years)
    {
        var sample = new Vector256<double>[years * annual.Sites];
        new AutoregressionRun(annual, years).Simulate(Noise.ForCalibration(), sample);
        double[] totalsM3s = new double[years * Noise.Lanes];
        for (int year = 0; year < years; year++)
        {
            Total(sample.AsSpan(year * annual.Sites, annual.Sites)).CopyTo(totalsM3s, year * Noise.Lanes);
        }

        Array.Sort(totalsM3s);
        return totalsM3s;
    }

    private static Vector256<double> Total(ReadOnlySpan<Vector256<double>> bySite)
    {
        Vector256<double> total = Vector256<double>.Zero;
        foreach (Vector256<double> flow in bySite)
        {
            total += flow;
        }

        return total;
    }

    /// <summary>Mirrors a rank past either end. Unlike clamping, that leaves all donors equally likely.</summary>
    private int Reflect(int rank)
    {
        if (rank < 0)
        {
            return -1 - rank;
        }

        return rank < count ? rank : 2 * count - 1 - rank;
    }
}
