using SfPlus.Optimizer;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>A system of polynomials against tables that are sampled from them, on the default study's cases.</summary>
internal static class TableBenchmarks
{
    private const int PlantSeries = 4000;
    private const int Rows = 30;

    /// <summary>A tailwater's table goes up to this many times the turbines' flow.</summary>
    private const double FloodsPerTurbineFlow = 5;

    /// <summary>A curved area is larger than the line by this share of its range, when its lake is half full.</summary>
    private const double AreaBow = 0.1;

    public static void Run(string systemPath)
    {
        var basin = Basin.Load(systemPath);
        double[][] series = DefaultStudy.Series(basin, PlantSeries / basin.System.Plants.Count);
        Func<double> SecondsWith(Func<Plant, Plant> change)
        {
            ReservoirSystem system = basin.System with { Plants = [.. basin.System.Plants.Select(change)] };
            var solver = new CaseSolver(system, new Formulation());
            return () => Time(() => solver.Solve(series, DefaultStudy.Grid));
        }

        double[] seconds = Medians(
            rounds: 9,
            SecondsWith(plant => plant),
            SecondsWith(plant => WithTables(plant, areaBow: 0)),
            SecondsWith(plant => WithTables(plant, AreaBow))
        );
        double microseconds = 1e6 * seconds[0] / (series.Length * DefaultStudy.Grid.Length);
        Console.WriteLine($"{basin.System.Name}: {microseconds:0} µs a case with polynomials");
        Console.WriteLine($"with every curve as a table of {Rows} rows: {seconds[1] / seconds[0]:0.00} times that");
        Console.WriteLine($"with curved areas as well: {seconds[2] / seconds[0]:0.00} times that");
    }

    private static Plant WithTables(Plant plant, double areaBow)
    {
        double fullHeadM = plant.LevelM.At(plant.MaxVolumeHm3) - plant.TailwaterM.At(0);
        double floodM3s = FloodsPerTurbineFlow * plant.MaxTurbineM3s.At(fullHeadM);
        double areaRangeKm2 = plant.AreaKm2.At(plant.MaxVolumeHm3) - plant.AreaKm2.At(plant.MinVolumeHm3);
        double AreaKm2(double volumeHm3)
        {
            double share = (volumeHm3 - plant.MinVolumeHm3) / plant.UsefulVolumeHm3;
            return plant.AreaKm2.At(volumeHm3) + 4 * share * (1 - share) * areaBow * areaRangeKm2;
        }

        return plant with
        {
            LevelM = Sampled(plant.LevelM.At, plant.MinVolumeHm3, plant.MaxVolumeHm3) ?? plant.LevelM,
            AreaKm2 = Sampled(AreaKm2, plant.MinVolumeHm3, plant.MaxVolumeHm3) ?? plant.AreaKm2,
            TailwaterM = Sampled(plant.TailwaterM.At, from: 0, floodM3s) ?? plant.TailwaterM,
            MaxTurbineM3s = Sampled(plant.MaxTurbineM3s.At, from: 0, fullHeadM) ?? plant.MaxTurbineM3s,
        };
    }

    /// <summary>It is null for an empty interval, such as the volumes of a run-of-river plant.</summary>
    private static Curve? Sampled(Func<double, double> curve, double from, double to)
    {
        double[] xs = [.. Enumerable.Range(0, Rows).Select(row => from + (to - from) * row / (Rows - 1))];
        return to > from ? Curve.Of(CurveTable.Through(xs, [.. xs.Select(curve)])) : null;
    }
}
