using static SfPlus.Files.PlantKeys;

namespace SfPlus.Files;

/// <summary>Warns of a plant's values that can be solved with, but are probably a slip or in the wrong unit.</summary>
internal static class PlantWarnings
{
    /// <summary>This is ρg in MW per m³/s and metre of head: a turbine of 100% efficiency.</summary>
    private const double PerfectProductivity = 0.00981;

    // Both are a little above the largest in the world.
    private const double HighestHeadM = 2000;
    private const double LargestVolumeHm3 = 250_000;

    /// <summary>The turbines' and the generators' power differ by more than this factor only in other units.</summary>
    private const double PowerMismatch = 10;

    public static void CheckDam(Plant plant, TableReader table)
    {
        if (TailwaterHold.IsNearTurbineFlow(plant))
        {
            table.Warn(Tailwater, TailwaterHold.Describe(plant));
        }

        CheckHead(plant, table);
        CheckCurves(plant, table);
        CheckPower(plant, table);
        CheckStorage(plant, table);

        if (!table.Has(Area) && plant.EvaporationMm.Any(depthMm => Math.Abs(depthMm) > 0))
        {
            table.Warn(Evaporation, $"{Evaporation} has no effect without {Area}. Add the lake's area.");
        }
    }

    public static void CheckLadder(Plant plant, TableReader table)
    {
        if (plant.LadderM3s.Length == Months.PerYear)
        {
            table.Warn(
                PlaceKeys.MinOutflow,
                $"{PlaceKeys.MinOutflow} is read as twelve rungs. For one rung by month, write [[Jan, …, Dec]]."
            );
        }
    }

    public static void WarnOfFractions(Key key, IEnumerable<double> percents, TableReader table)
    {
        if (table.Has(key) && percents.DefaultIfEmpty().Max() is > 0 and <= 1)
        {
            table.Warn(key, $"{key} never exceeds 1. Give percentages (80), not fractions (0.8).");
        }
    }

    /// <summary>The head at a volume, with the tailwater at its level for no outflow.</summary>
    private static double HeadM(Plant plant, double volumeHm3) => plant.LevelM.At(volumeHm3) - plant.TailwaterM.At(0);

    private static void CheckHead(Plant plant, TableReader table)
    {
        double emptyHeadM = HeadM(plant, plant.MinVolumeHm3);
        double fullHeadM = HeadM(plant, plant.MaxVolumeHm3);
        if (plant.Generates && plant.StopsWithoutHead && fullHeadM <= 0)
        {
            table.Warn(
                Tailwater,
                $"there is no head even when the lake is full, and so no energy. Give {Level} and {Tailwater} "
                    + "above one datum."
            );
        }
        else if (plant.Generates && !plant.StopsWithoutHead && emptyHeadM < 0 && !plant.HasPowerPool)
        {
            table.Warn(
                Tailwater,
                $"the head is negative ({emptyHeadM:F1} m) at the minimum volume, and so is the energy there. "
                    + $"Give {Level} and {Tailwater} in metres above one datum."
            );
        }

        if (plant.Generates && fullHeadM > HighestHeadM)
        {
            table.Warn(
                Level,
                $"the head is {fullHeadM:F0} m, more than any dam has. Check that {Level} takes the volume in hm³."
            );
        }
    }

    private static void CheckCurves(Plant plant, TableReader table)
    {
        WarnOfFall(Level, "the level falls as the lake fills", table);
        WarnOfFall(Area, "the area falls as the lake fills", table);
        WarnOfFall(Tailwater, "the tailwater falls as the outflow rises, so spill would gain head", table);
        if (plant.LevelM.Table is null && FirstFall(plant) is double volumeHm3)
        {
            table.Warn(
                Level,
                $"the level falls as the lake fills, from {volumeHm3:G4} hm³. "
                    + "Check that the coefficients start with the constant term, or give a table."
            );
        }

        // Below its power pool, a plant's turbines do not matter.
        double leastHeadM =
            Math.Max(plant.LevelM.At(plant.MinVolumeHm3), plant.MinPowerLevelM) - plant.TailwaterM.At(0);
        GivenCurve turbines = table.Read(MaxTurbine);
        if (
            LakeCurves.Shortness(MaxTurbine, turbines, Math.Max(leastHeadM, 0), HeadM(plant, plant.MaxVolumeHm3))
            is string shortness
        )
        {
            table.Warn(MaxTurbine, $"{shortness} Beyond that, the flow of that row is used.");
        }
    }

    private static void WarnOfFall(Key<GivenCurve> key, string fall, TableReader table)
    {
        TablePoint[] points = table.Read(key).Points;
        if (points.Skip(1).Where((point, before) => point.Y < points[before].Y).ToArray() is [TablePoint first, ..])
        {
            table.Warn(key, $"{fall}, at {first.Row}. Check that row.");
        }
    }

    /// <summary>The first volume from which a polynomial level falls, or null.</summary>
    private static double? FirstFall(Plant plant)
    {
        double[] volumesHm3 = plant.IsReservoir ? plant.LevelM.Samples(plant.MinVolumeHm3, plant.MaxVolumeHm3) : [];
        return volumesHm3
            .Zip(volumesHm3.Skip(1))
            .Where(step => plant.LevelM.At(step.Second) < plant.LevelM.At(step.First))
            .Select(step => (double?)step.First)
            .FirstOrDefault();
    }

    private static void CheckPower(Plant plant, TableReader table)
    {
        if (plant.ProductivityMwPerM3sM > PerfectProductivity)
        {
            table.Warn(
                Productivity,
                $"the productivity {plant.ProductivityMwPerM3sM} is above the physical limit of {PerfectProductivity}. "
                    + $"Give MW per m³/s and per metre of head: {PerfectProductivity} × efficiency."
            );
        }

        double turbineMw = plant.ProductivityMwPerM3sM * HeadM(plant, plant.MaxVolumeHm3) * plant.FullHeadTurbineM3s;
        bool isMismatched =
            turbineMw > PowerMismatch * plant.InstalledMw || turbineMw < plant.InstalledMw / PowerMismatch;

        // A negative head would explain the mismatch, and has a warning of its own.
        double headedHm3 = plant.StopsWithoutHead ? plant.MaxVolumeHm3 : plant.MinVolumeHm3;
        if (plant.Generates && HeadM(plant, headedHm3) > 0 && isMismatched)
        {
            table.Warn(
                Installed,
                $"{Installed} is {plant.InstalledMw}, but the turbines' flow at full head gives {turbineMw:G3} MW. "
                    + "Check the units of both."
            );
        }
    }

    private static void CheckStorage(Plant plant, TableReader table)
    {
        if (plant.MaxVolumeHm3 > LargestVolumeHm3)
        {
            table.Warn(
                MaxVolume,
                $"{MaxVolume} is {plant.MaxVolumeHm3}, more than any reservoir holds. Give hm³ (millions of m³)."
            );
        }

        if (plant.IsReservoir)
        {
            WarnOfFractions(MaxStorage, plant.MaxStoragePct, table);
        }

        if (plant.IsReservoir && table.Has(InitialStorage) && plant.InitialStoragePct is > 0 and < 1)
        {
            table.Warn(InitialStorage, $"{InitialStorage} is below 1. Give a percentage (80), not a fraction (0.8).");
        }
    }
}
