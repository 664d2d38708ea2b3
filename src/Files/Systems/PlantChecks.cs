using static SfPlus.Files.PlantKeys;

namespace SfPlus.Files;

/// <summary>
/// Refuses a plant whose keys contradict each other. A value that is wrong by itself is NaN here, and each test is
/// written so that NaN passes, because that value has been reported already.
/// </summary>
internal static class PlantChecks
{
    public static void Check(Plant plant, TableReader table)
    {
        CheckStorage(plant, table);
        CheckOutflows(plant, table);
        CheckEvaporation(plant, table);
    }

    private static void CheckStorage(Plant plant, TableReader table)
    {
        if (plant.MinVolumeHm3 > plant.MaxVolumeHm3)
        {
            table.Fail(
                MinVolume,
                $"{MinVolume} ({plant.MinVolumeHm3}) is above {MaxVolume} ({plant.MaxVolumeHm3}). Swap or correct them."
            );
        }

        if (FirstMonthAbove(plant.MinStoragePct, plant.MaxStoragePct) is int month)
        {
            table.Fail(
                MinStorage,
                $"in {Months.Name(month)}, {MinStorage} ({plant.MinStoragePct[month]}) "
                    + $"is above {MaxStorage} ({plant.MaxStoragePct[month]}). Correct one."
            );
        }
    }

    private static void CheckOutflows(Plant plant, TableReader table)
    {
        double[][] ladder = plant.LadderM3s;
        if (FirstMonthAbove(ladder[0], plant.MaxOutflowM3s) is int month)
        {
            table.Fail(
                MaxOutflow,
                $"in {Months.Name(month)}, {MinOutflow} ({ladder[0][month]}) "
                    + $"is above {MaxOutflow} ({plant.MaxOutflowM3s[month]}). Correct one."
            );
        }

        IEnumerable<int> laterRungs = Enumerable.Range(1, ladder.Length - 1);
        if (laterRungs.Any(rung => FirstMonthAbove(ladder[rung], ladder[rung - 1]) is not null))
        {
            table.Fail(
                MinOutflow,
                $"{MinOutflow} rises from one rung to the next. List the rungs from the strictest down; "
                    + "for flows by month, write a rung as its own list: [[Jan, …, Dec], 0]."
            );
        }
    }

    private static void CheckEvaporation(Plant plant, TableReader table)
    {
        double km2PerHm3 = plant.AreaKm2.C1;
        int month = Array.FindIndex(plant.EvaporationMm, depthMm => Math.Abs(km2PerHm3 * depthMm) >= Plant.MmKm2PerHm3);
        if (month >= 0)
        {
            table.Fail(
                Area,
                $"in {Months.Name(month)}, each hm³ stored would gain or lose over 1 hm³ by evaporation. "
                    + $"Give {Area} in km² from the volume in hm³, and {Evaporation} in mm."
            );
        }
    }

    /// <summary>The first calendar month in which the values exceed their limits, or null.</summary>
    private static int? FirstMonthAbove(double[] values, double[] limits)
    {
        for (int month = 0; month < Months.PerYear; month++)
        {
            if (values[month] > limits[month])
            {
                return month;
            }
        }

        return null;
    }
}
