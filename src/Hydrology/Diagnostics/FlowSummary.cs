using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>The monthly moments and annual flows of stretches of natural flow, such as series or a record.</summary>
/// <param name="system">The system whose flows they are.</param>
/// <param name="startMonth">The first month of a year, from 1 for January.</param>
internal sealed class FlowSummary(ReservoirSystem system, int startMonth)
{
    /// <summary>Two pairs always lie on a line, so a correlation needs three.</summary>
    private const int LeastPairs = 3;

    private readonly int plants = system.Plants.Count;

    /// <summary>The indices of the years that follow another year of their own stretch.</summary>
    private readonly List<int> followingYears = [];

    /// <summary>The moments of the natural flows, by plant and calendar month.</summary>
    public RunningStatistics[][] Natural { get; } = ByPlantAndMonth(system);

    /// <summary>The moments of the local flows, by plant and calendar month.</summary>
    public RunningStatistics[][] Local { get; } = ByPlantAndMonth(system);

    /// <summary>By plant, the mean natural flow of each whole year, stretch after stretch.</summary>
    public List<double>[] AnnualM3s { get; } = Arrays.Tabulate(system.Plants.Count, _ => new List<double>());

    /// <summary>Adds a stretch of flows by month and then by plant. Its first month is from 1 for January.</summary>
    public void Add(double[] naturalM3s, int firstMonth)
    {
        AddMonths(naturalM3s, firstMonth);
        AddYears(naturalM3s, firstMonth);
    }

    /// <summary>The correlation of a plant's annual flow with the next year's, or NaN if years are too few.</summary>
    public double LagOneCorrelation(int plant)
    {
        if (followingYears.Count < LeastPairs)
        {
            return double.NaN;
        }

        IEnumerable<double> earlier = followingYears.Select(year => AnnualM3s[plant][year - 1]);
        IEnumerable<double> later = followingYears.Select(year => AnnualM3s[plant][year]);
        return Correlation.Pearson(earlier, later);
    }

    /// <summary>The correlation of the annual flows of every pair of plants.</summary>
    public Matrix<double> CrossCorrelations() => Correlations.OfPairs([.. AnnualM3s.Select(years => years.ToArray())]);

    private static RunningStatistics[][] ByPlantAndMonth(ReservoirSystem system) =>
        Arrays.Tabulate(system.Plants.Count, _ => Arrays.Tabulate(12, _ => new RunningStatistics()));

    private void AddMonths(double[] naturalM3s, int firstMonth)
    {
        Span<double> local = stackalloc double[plants];
        for (int step = 0; step < naturalM3s.Length / plants; step++)
        {
            ReadOnlySpan<double> natural = naturalM3s.AsSpan(step * plants, plants);
            natural.CopyTo(local);
            system.ToLocal(local);
            int month = Months.OfStep(firstMonth, step);
            for (int plant = 0; plant < plants; plant++)
            {
                Natural[plant][month].Push(natural[plant]);
                Local[plant][month].Push(local[plant]);
            }
        }
    }

    private void AddYears(double[] naturalM3s, int firstMonth)
    {
        int firstYear = AnnualM3s[0].Count;
        int monthsBeforeFirstYear = (startMonth - firstMonth + 12) % 12;
        for (int plant = 0; plant < plants; plant++)
        {
            double[] monthly = Arrays.Column(naturalM3s, plants, plant);
            AnnualM3s[plant].AddRange(Arrays.AnnualMeans(monthly.Skip(monthsBeforeFirstYear)));
        }

        for (int year = firstYear + 1; year < AnnualM3s[0].Count; year++)
        {
            followingYears.Add(year);
        }
    }
}
