using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;

namespace SfPlus.Hydrology;

/// <summary>
/// A record as local flows. A site is a plant whose local flow varies from year to year; the other plants keep their
/// monthly values, and need no model.
/// </summary>
internal sealed class LocalFlows
{
    /// <summary>Fewer years than this leave a monthly regression with next to no degrees of freedom.</summary>
    public const int LeastYears = 10;

    private readonly double[][] byPlant;
    private readonly double[][] meanByPlant;
    private readonly double[] leastNatural;
    private readonly int[] siteOf;
    private readonly int[] downstream;

    public LocalFlows(ReservoirSystem system, InflowRecord record, int startMonth)
    {
        (System, Record, StartMonth) = (system, record, startMonth);
        FirstYearOffset = (startMonth - record.First.Month + 12) % 12;
        Years = Math.Max(0, record.Length - FirstYearOffset) / 12;
        if (Years < LeastYears)
        {
            throw new InputException(
                $"{record.Source}: the record holds {Years} whole years from {Months.Name(startMonth - 1)}, and a stochastic model needs "
                    + $"{LeastYears} or more. Give a longer record, or run it as it is with --historical."
            );
        }

        int plants = record.PlantCount;
        double[] local = [.. record.Flows];
        for (int offset = 0; offset < local.Length; offset += plants)
        {
            system.ToLocal(local.AsSpan(offset, plants));
        }

        byPlant = [.. Enumerable.Range(0, plants).Select(u => Column(local, plants, u))];
        meanByPlant =
        [
            .. byPlant.Select(flows => Enumerable.Range(0, 12).Select(m => InMonth(flows, m).Mean()).ToArray()),
        ];
        leastNatural = [.. Enumerable.Range(0, plants).Select(u => Natural(u).Min() < 0 ? double.NegativeInfinity : 0)];
        downstream = [.. system.Plants.Select(plant => plant.Downstream)];

        // A difference of two natural flows carries their rounding, which is not variation.
        PlantOf =
        [
            .. Enumerable
                .Range(0, plants)
                .Where(u =>
                    Enumerable
                        .Range(0, 12)
                        .Any(m => InMonth(byPlant[u], m).StandardDeviation() > 1e-10 * Natural(u).MaximumAbsolute())
                ),
        ];
        siteOf = [.. Enumerable.Range(0, plants).Select(u => Array.IndexOf(PlantOf, u))];
    }

    public ReservoirSystem System { get; }

    public InflowRecord Record { get; }

    /// <summary>The first month of a year, from 1 for January.</summary>
    public int StartMonth { get; }

    /// <summary>The months of the record before its first whole year.</summary>
    public int FirstYearOffset { get; }

    public int Years { get; }

    /// <summary>The plant of each site.</summary>
    public int[] PlantOf { get; }

    public int Sites => PlantOf.Length;

    public static double[] Column(double[] table, int columns, int column) =>
        [.. Enumerable.Range(0, table.Length / columns).Select(row => table[row * columns + column])];

    /// <summary>A site's local flows, month after month.</summary>
    public double[] Of(int site) => byPlant[PlantOf[site]];

    public double[] Natural(int plant) => Column(Record.Flows, Record.PlantCount, plant);

    public int CalendarMonth(int index) => Months.OfStep(Record.First.Month, index);

    /// <summary>The values, of a series aligned with the record, that fall in one calendar month.</summary>
    public double[] InMonth(double[] series, int calendarMonth) =>
        [.. series.Where((_, index) => CalendarMonth(index) == calendarMonth)];

    /// <summary>The whole years of a series aligned with the record, as twelve months each.</summary>
    public double[][] WholeYears(double[] series) => [.. series.Skip(FirstYearOffset).Take(12 * Years).Chunk(12)];

    public double[] AnnualMeans(double[] series) => [.. WholeYears(series).Select(year => year.Average())];

    /// <summary>The least that a site's flow can be: zero, unless its record goes below that.</summary>
    public double LowerBound(int site, int calendarMonth)
    {
        double[] flows = InMonth(Of(site), calendarMonth);
        return Of(site).Min() >= 0 ? 0 : Math.Min(0, flows.Min() - flows.StandardDeviation());
    }

    /// <summary>Adds the sites' flows (by step and site) down the river, keeping each natural flow at zero or more if its record is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToNatural(Vector256<double>[] local, Vector256<double>[] natural)
    {
        Array.Clear(natural);
        for (int t = 0, row = 0; row < natural.Length; t++, row += siteOf.Length)
        {
            int month = Months.OfStep(StartMonth, t);
            for (int u = 0; u < siteOf.Length; u++)
            {
                Vector256<double> own =
                    siteOf[u] >= 0 ? local[t * Sites + siteOf[u]] : Vector256.Create(meanByPlant[u][month]);
                natural[row + u] = Vector256.Max(natural[row + u] + own, Vector256.Create(leastNatural[u]));
                if (downstream[u] >= 0)
                {
                    natural[row + downstream[u]] += natural[row + u];
                }
            }
        }
    }
}
