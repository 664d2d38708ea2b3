namespace SfPlus.Files;

/// <summary>Checks that one plant's readings, sorted by month, have each month of the record once.</summary>
internal static class MonthChecks
{
    /// <summary>
    /// Reports repeats and gaps. The messages name no plant, so a fault of a whole row is shown once.
    /// </summary>
    public static void CheckConsecutive(List<Reading> readings, Problems problems)
    {
        foreach ((Reading before, Reading reading) in readings.Zip(readings.Skip(1)))
        {
            int monthsLater = reading.Month.Ordinal - before.Month.Ordinal;
            if (monthsLater == 0)
            {
                problems.Add(reading.RowPlace, DescribeRepeat(before, reading));
            }
            else if (monthsLater > 1)
            {
                problems.Add(reading.RowPlace, DescribeGap(before.Month, reading.Month));
            }
        }
    }

    /// <summary>Reports a plant whose readings begin after the record's first month, or end before its last.</summary>
    public static void CheckPeriod(
        List<Reading> readings,
        YearMonth first,
        YearMonth last,
        Plant plant,
        Problems problems
    )
    {
        if (readings.Count == 0)
        {
            problems.Add(Place.Whole, $"plant '{plant.Id}' has no flows. Fill them in.");
        }
        else if (readings[0].Month != first || readings[^1].Month != last)
        {
            problems.Add(
                readings[0].Place,
                $"plant '{plant.Id}' has flows from {readings[0].Month} to {readings[^1].Month}, "
                    + $"and others from {first} to {last}. Give all plants the same months."
            );
        }
    }

    private static string DescribeRepeat(Reading original, Reading repeat)
    {
        string remedy =
            original.Sheet == repeat.Sheet
                ? "Keep one row for each month; daily flows must be averaged first."
                : "Set inflows_sheet in the system file to the sheet to read.";
        return $"{repeat.Month} is repeated from {original.RowPlace}. {remedy}";
    }

    private static string DescribeGap(YearMonth before, YearMonth after)
    {
        YearMonth from = before.Plus(1);
        YearMonth to = after.Plus(-1);
        string missing = from == to ? $"{from} is missing" : $"{from} to {to} are missing";
        return $"{missing} before {after}. Add the flows, or cut the record at the gap.";
    }
}
