namespace SfPlus.Files;

/// <summary>What a first reading learns of a series file: all that is needed to give each row its place.</summary>
/// <param name="Numbers">The numbers of the series, in rising order.</param>
/// <param name="Months">The months that are kept of each series.</param>
/// <param name="DecimalMark">The file's decimal mark.</param>
internal sealed record SeriesSurvey(long[] Numbers, int Months, char DecimalMark)
{
    // Missing rows are reported one by one, unless over half are missing and more than this many. Then the columns
    // were probably mixed up, and the unpacked file could be far larger than the given one.
    private const long MostSlotsPerRow = 2;
    private const long SpareSlots = 100_000;

    /// <summary>Surveys the rows. The months are the longest series', unless fewer are wanted.</summary>
    public static SeriesSurvey Of(SeriesRows rows, int? wantedMonths, char? declaredMark, Problems problems)
    {
        var marks = new DecimalMarkSurvey();
        HashSet<long> numbers = [];
        int lastStep = 0;
        long rowCount = 0;
        char? separator = null;
        foreach (SeriesRow row in rows.Read())
        {
            numbers.Add(row.Series);
            lastStep = Math.Max(lastStep, row.Step);
            rowCount++;
            separator = row.Sheet.Separator;
            for (int plant = 0; plant < rows.PlantCount; plant++)
            {
                marks.Observe(row.Flow(plant), row.Sheet, row.Row.Number, row.ColumnName(plant));
            }
        }

        int months = wantedMonths ?? lastStep;
        RequireMonths(months, lastStep, problems);
        RequireRows(numbers.Count, months, rowCount, problems);
        return new SeriesSurvey([.. numbers.Order()], months, marks.Decide(declaredMark, separator, problems));
    }

    private static void RequireMonths(int months, int lastStep, Problems problems)
    {
        if (lastStep == 0)
        {
            // If every row was faulty, that is the cause.
            problems.ThrowIfAny();
            throw problems.Fatal(
                Place.Whole,
                "there are no series. Give a header of series, step and the plants' ids, "
                    + "and under it a row for each month of each series."
            );
        }

        if (months > lastStep)
        {
            problems.Add(
                Place.Whole,
                $"the series have {lastStep} months, but the horizon has {months}. "
                    + "Give fewer months, or longer series.",
                Setting.Months
            );
        }

        problems.ThrowIfAny();
    }

    private static void RequireRows(int seriesCount, int months, long rowCount, Problems problems)
    {
        long slots = (long)seriesCount * months;
        if (slots > Math.Min(int.MaxValue, MostSlotsPerRow * rowCount + SpareSlots))
        {
            throw problems.Fatal(
                Place.Whole,
                $"{seriesCount} series of {months} months need {slots} rows, and there are {rowCount}. "
                    + "Check the columns series and step."
            );
        }
    }
}
