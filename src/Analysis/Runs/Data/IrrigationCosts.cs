using SfPlus.Statistics;

namespace SfPlus.Analysis.Runs;

/// <summary>What irrigation costs the series around one quantile, at one point of a curve. NaN if unknown.</summary>
/// <param name="IrrigationM3s">Their median irrigation there, with that below the system.</param>
/// <param name="FromPrevious">The MW lost for each m³/s, from the point before.</param>
/// <param name="FromFirst">The same from the curve's first point.</param>
internal readonly record struct IrrigationCost(double IrrigationM3s, double FromPrevious, double FromFirst);

/// <summary>
/// Pairs the points of a Pareto curve series by series. A series' cost is the energy that it loses over the irrigation
/// that it gains. The cost at a quantile is the median cost of the series that rank near it at the curve's first point.
/// </summary>
internal sealed class IrrigationCosts(PointData[] curve, PointSeries[] seriesByPoint)
{
    /// <summary>
    /// Under a litre a second apart, two points differ by the solver's tolerance, and a slope is noise.
    /// </summary>
    public const double LeastStepM3s = 1e-3;

    /// <summary>The series within this share on each side of a quantile stand for it.</summary>
    private const double HalfBand = 0.05;

    public void AddToPoints(double[] quantiles)
    {
        int[] ranked = RankedAtFirstPoint();
        foreach (double quantile in quantiles)
        {
            int[] band = Band(ranked, quantile);
            foreach ((int place, PointData point) in curve.Index())
            {
                PointData previous = curve[Math.Max(0, place - 1)];
                point.IrrigationCosts[quantile] = new IrrigationCost(
                    MedianOver(band, series => IrrigationM3s(point, series)),
                    FromPrevious: MedianOver(band, series => CostOf(series, previous, point)),
                    FromFirst: MedianOver(band, series => CostOf(series, curve[0], point))
                );
            }
        }
    }

    private static int[] Band(int[] ranked, double quantile)
    {
        if (ranked.Length == 0)
        {
            return [];
        }

        int last = ranked.Length - 1;
        int low = (int)Math.Round(Math.Max(0, quantile - HalfBand) * last);
        int high = (int)Math.Round(Math.Min(1, quantile + HalfBand) * last);
        // In the series' own order, their values are read from memory much faster.
        int[] band = ranked[low..(high + 1)];
        Array.Sort(band);
        return band;
    }

    /// <summary>The series that have no value are passed over. An infinite median does not exist.</summary>
    private static double MedianOver(int[] band, Func<int, double> valueOf)
    {
        double[] values = Array.FindAll(Array.ConvertAll(band, valueOf.Invoke), value => !double.IsNaN(value));
        Array.Sort(values);
        double median = Quantiles.Of(values, 0.5);
        return double.IsFinite(median) ? median : double.NaN;
    }

    private int[] RankedAtFirstPoint()
    {
        SeriesValues energyMw = seriesByPoint[curve[0].Number].EnergyMw;
        int[] stored = new int[energyMw.Count];
        double[] keys = new double[energyMw.Count];
        int count = 0;
        for (int series = 0; series < energyMw.End; series++)
        {
            if (!double.IsNaN(energyMw[series]))
            {
                stored[count] = series;
                keys[count] = energyMw[series];
                count++;
            }
        }

        Array.Sort(keys, stored);
        return stored;
    }

    private double IrrigationM3s(PointData point, int series)
    {
        double byPlantsM3s = seriesByPoint[point.Number].IrrigationM3s?[series] ?? point.DemandM3s;
        return byPlantsM3s + point.BelowSystemM3s;
    }

    private double CostOf(int series, PointData from, PointData to)
    {
        double beforeMw = seriesByPoint[from.Number].EnergyMw[series];
        double afterMw = seriesByPoint[to.Number].EnergyMw[series];
        if (beforeMw == SeriesValues.NoSchedule || afterMw == SeriesValues.NoSchedule)
        {
            // To leave out the series that cannot bear the irrigation would make it look cheap.
            return double.PositiveInfinity;
        }

        double gainedM3s = IrrigationM3s(to, series) - IrrigationM3s(from, series);
        return Math.Abs(gainedM3s) > LeastStepM3s ? (beforeMw - afterMw) / gainedM3s : double.NaN;
    }
}
