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

    public static void Check(Plant plant, TableReader table)
    {
        if (TailwaterHold.IsNearTurbineFlow(plant))
        {
            table.Warn(Tailwater, TailwaterHold.Describe(plant));
        }

        CheckHead(plant, table);
        CheckPower(plant, table);
        CheckStorage(plant, table);

        if (!table.Has(Area) && plant.EvaporationMm.Any(depthMm => Math.Abs(depthMm) > 0))
        {
            table.Warn(Evaporation, $"{Evaporation} has no effect without {Area}. Add the lake's area.");
        }

        if (plant.LadderM3s.Length == Months.PerYear)
        {
            table.Warn(
                MinOutflow,
                $"{MinOutflow} is read as twelve rungs. For one rung by month, write [[Jan, …, Dec]]."
            );
        }
    }

    /// <summary>The head at a volume, with the tailwater at its level for no outflow.</summary>
    private static double HeadM(Plant plant, double volumeHm3) => plant.LevelM.At(volumeHm3) - plant.TailwaterM.C0;

    private static void CheckHead(Plant plant, TableReader table)
    {
        double emptyHeadM = HeadM(plant, plant.MinVolumeHm3);
        double fullHeadM = HeadM(plant, plant.MaxVolumeHm3);
        if (plant.Generates && emptyHeadM < 0)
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

        if (fullHeadM < emptyHeadM)
        {
            table.Warn(
                Level,
                "the level falls as the lake fills. Check that the coefficients start with the constant term."
            );
        }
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
        if (plant.Generates && HeadM(plant, plant.MinVolumeHm3) > 0 && isMismatched)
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

        if (plant.IsReservoir && plant.MaxStoragePct.Max() is > 0 and <= 1)
        {
            table.Warn(MaxStorage, $"{MaxStorage} never exceeds 1. Give percentages (80), not fractions (0.8).");
        }

        if (plant.IsReservoir && plant.InitialStoragePct is > 0 and < 1)
        {
            table.Warn(InitialStorage, $"{InitialStorage} is below 1. Give a percentage (80), not a fraction (0.8).");
        }
    }
}
