using static SfPlus.Files.PlaceKeys;
using static SfPlus.Files.PlantKeys;

namespace SfPlus.Files;

/// <summary>
/// Refuses a plant whose keys contradict each other. A value that is wrong by itself is NaN here, and each test is
/// written so that NaN passes, because that value has been reported already.
/// </summary>
internal static class PlantChecks
{
    /// <summary>A fitted line that ends at no area may pass below it by the rounding of its coefficients.</summary>
    private const double RoundingKm2 = 1e-6;

    /// <summary>
    /// Where a hm³ of mean volume evaporates two, more water at a month's start leaves less at its end. A table may
    /// come near that at the very bottom of its lake. A line has its slope everywhere, so half of it is already a slip.
    /// </summary>
    private const double MostLossOfTable = 1.8;
    private const double MostLossOfLine = 1;

    public static void CheckDam(Plant plant, TableReader table)
    {
        CheckStorage(plant, table);
        CheckArea(plant, table);
        CheckEvaporation(plant, table);
        CheckPassage(plant, table);
    }

    private static void CheckStorage(Plant plant, TableReader table)
    {
        if (plant.MinVolumeHm3 > plant.MaxVolumeHm3)
        {
            table.Fail(
                Given(MinVolume, table),
                $"{Describe(MinVolume, plant.MinVolumeHm3, table)} is above "
                    + $"{Describe(MaxVolume, plant.MaxVolumeHm3, table)}. "
                    + "Swap or correct them."
            );
        }

        if (FirstMonthAbove(plant.MinStoragePct, plant.MaxStoragePct) is int month)
        {
            table.Fail(
                Given(MinStorage, table),
                $"in {Months.Name(month)}, {Describe(MinStorage, plant.MinStoragePct[month], table)} "
                    + $"is above {Describe(MaxStorage, plant.MaxStoragePct[month], table)}. Correct one."
            );
        }
    }

    public static void CheckOutflows(Plant plant, TableReader table)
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

    /// <summary>A table's rows have been checked one by one, so only a line can still be negative.</summary>
    private static void CheckArea(Plant plant, TableReader table)
    {
        double volumeHm3 = new[] { plant.MinVolumeHm3, plant.MaxVolumeHm3 }.MinBy(plant.AreaKm2.At);
        if (plant.AreaKm2.At(volumeHm3) is < -RoundingKm2 and double areaKm2)
        {
            table.FailUnlessStored(
                Area,
                $"{Area} is negative, {areaKm2:G4} km² at {volumeHm3:G6} hm³, so evaporation would create water. "
                    + "Give the area as a table, or correct the line."
            );
        }
    }

    private static void CheckEvaporation(Plant plant, TableReader table)
    {
        bool isTable = plant.AreaKm2.Table is not null;
        double km2PerHm3 =
            isTable && !plant.IsReservoir ? 0 : plant.AreaKm2.SteepestSlope(plant.MinVolumeHm3, plant.MaxVolumeHm3);
        double mostLoss = (isTable ? MostLossOfTable : MostLossOfLine) * Plant.MmKm2PerHm3;
        int month = Array.FindIndex(plant.EvaporationMm, depthMm => Math.Abs(km2PerHm3 * depthMm) >= mostLoss);
        if (month >= 0)
        {
            string remedy = isTable
                ? "Check the units, or raise the lake's least volume above the steepest rows of its table."
                : $"Give {Area} in km² from the volume in hm³, and {Evaporation} in mm.";
            table.Fail(
                Area,
                $"in {Months.Name(month)}, each hm³ stored would gain or lose over 1 hm³ by evaporation. {remedy}"
            );
        }
    }

    /// <summary>What must pass must be able to.</summary>
    private static void CheckPassage(Plant plant, TableReader table)
    {
        double outletsM3s = plant.OutletCapacityM3s?.Highest ?? double.PositiveInfinity;
        double[] mostM3s = [.. plant.MaxOutflowM3s.Select(flowM3s => Math.Min(flowM3s, outletsM3s))];
        if (FirstMonthAbove(plant.BypassM3s, mostM3s) is int month)
        {
            table.Fail(
                Bypass,
                $"in {Months.Name(month)}, {Bypass} ({plant.BypassM3s[month]}) is above the most that the dam may pass "
                    + $"({mostM3s[month]}). Correct one."
            );
        }

        if (FirstMonthAbove(plant.LadderM3s[0], Months.All(outletsM3s)) is int first)
        {
            table.Fail(
                OutletCapacity,
                $"in {Months.Name(first)}, {MinOutflow} ({plant.LadderM3s[0][first]}) is above {OutletCapacity} at "
                    + "every "
                    + $"level ({outletsM3s} at most). Correct one."
            );
        }
    }

    /// <summary>A key, or its alternative if the table has that.</summary>
    private static Key Given(Key key, TableReader table) =>
        key.Alternative is Key other && table.Has(other) ? other : key;

    private static string Describe(Key key, double value, TableReader table) =>
        Given(key, table) == key ? $"{key} ({value})" : $"{key.Alternative}";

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
