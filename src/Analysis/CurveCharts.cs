using SfPlus.Analysis.Pages;

namespace SfPlus.Analysis;

/// <summary>Draws each plant's curves as the model has them, over the range in which it uses them.</summary>
internal static class CurveCharts
{
    /// <summary>More of a table's points would hide its line.</summary>
    private const int MostMarkedPoints = 40;

    /// <summary>A tailwater is drawn up to the record's largest flow, and no less far than this.</summary>
    private const double LeastFlowM3s = 1;

    private const string VolumeAxis = "Volume (hm³)";
    private const string LevelAxis = "Level (m)";

    public static IEnumerable<Chart> Of(Basin basin) =>
        basin.System.Plants.SelectMany(
            (plant, index) => OfPlant(plant, index + 1, LargestFlowM3s(basin.Record, index))
        );

    private static double LargestFlowM3s(InflowRecord record, int plant) =>
        Enumerable.Range(0, record.Length).Max(month => record.Flows[month * record.PlantCount + plant]);

    private static IEnumerable<Chart> OfPlant(Plant plant, int number, double largestFlowM3s)
    {
        Chart Finish(Plot plot, string name, Curve curve, string note = "") =>
            plot.ToChart($"{name}_{number}", $"{plant.Name}: {name}", $"{Describe(curve)}{note}");

        (double lowestM, double highestM) = plant.LevelM.Range(plant.MinVolumeHm3, plant.MaxVolumeHm3);
        if (plant.IsReservoir)
        {
            Plot level = Draw(plant.LevelM, plant.MinVolumeHm3, plant.MaxVolumeHm3, VolumeAxis, LevelAxis);
            if (plant.HasPowerPool)
            {
                level.Line(
                    "minimum power pool",
                    [plant.MinVolumeHm3, plant.MaxVolumeHm3],
                    [plant.MinPowerLevelM, plant.MinPowerLevelM]
                );
            }

            yield return Finish(level, "level", plant.LevelM);
            yield return Finish(
                Draw(plant.AreaKm2, plant.MinVolumeHm3, plant.MaxVolumeHm3, VolumeAxis, "Area (km²)"),
                "area",
                plant.AreaKm2
            );
        }

        if (plant.OutletCapacityM3s is CurveTable outlets)
        {
            var capacity = Curve.Of(outlets);
            yield return Finish(Draw(capacity, lowestM, highestM, LevelAxis, "Capacity (m³/s)"), "outlets", capacity);
        }

        if (!plant.Generates)
        {
            yield break;
        }

        double mostM3s = Math.Max(Math.Max(largestFlowM3s, plant.FullHeadTurbineM3s), LeastFlowM3s);
        Plot tailwater = Draw(plant.TailwaterM, 0, mostM3s, "Outflow (m³/s)", "Tailwater (m)");
        yield return Finish(
            tailwater,
            "tailwater",
            plant.TailwaterM,
            " It is drawn up to the record's or the turbines' largest flow."
        );

        (double lowestTailwaterM, double highestTailwaterM) = plant.TailwaterM.Range(0, mostM3s);
        double mostHeadM = highestM - lowestTailwaterM;
        double leastHeadM = Math.Min(Math.Max(lowestM - highestTailwaterM, 0), mostHeadM);
        yield return Finish(
            Draw(plant.MaxTurbineM3s, leastHeadM, mostHeadM, "Head (m)", "Largest flow (m³/s)"),
            "turbines",
            plant.MaxTurbineM3s
        );
    }

    private static Plot Draw(Curve curve, double from, double to, string xAxis, string yAxis)
    {
        double[] xs = [.. curve.Samples(from, to).Distinct()];
        Plot plot = new Plot(xAxis, yAxis).Line(label: null, xs, Array.ConvertAll(xs, curve.At));
        double[] points = [.. curve.Table?.Xs.Where(x => x >= from && x <= to) ?? []];
        return points.Length is > 0 and <= MostMarkedPoints
            ? plot.Dots(label: null, points, Array.ConvertAll(points, curve.At), ofLastLine: true)
            : plot;
    }

    private static string Describe(Curve curve)
    {
        if (curve.Table is not null)
        {
            return $"From a table. Its points are marked, if there are {MostMarkedPoints} at most.";
        }

        return curve.IsConstant ? "A constant." : "From a polynomial.";
    }
}
