namespace SfPlus.Files;

/// <summary>What a first reading learns of a series file: all that is needed to give each flow its place.</summary>
internal sealed class SeriesSurvey
{
    // Missing flows are reported one by one, unless over half are missing and more than this many. Then the columns
    // were probably mixed up, and the unpacked file could be far larger than the given one.
    private const long MostSlotsPerFlow = 2;
    private const long SpareSlots = 100_000;

    private readonly Problems problems;

    /// <summary>The first and last months of each series whose rows have no steps, as ordinals.</summary>
    private readonly Dictionary<long, (int First, int Last)> spans = [];

    /// <summary>The calendar month of step 1 by the first row that has a month, and where that row is.</summary>
    private (int Month, Place Place)? dated;

    public SeriesSurvey(SeriesRows rows, SeriesRequest request, int systemStartMonth, Problems problems)
    {
        this.problems = problems;
        var marks = new DecimalMarkSurvey();
        HashSet<long> numbers = [];
        long[] flowsByPlant = new long[rows.Plants.Count];
        int lastStep = 0;
        char? separator = null;
        foreach (SeriesValue value in rows.Read())
        {
            numbers.Add(value.Series);
            flowsByPlant[value.Plant]++;
            lastStep = Math.Max(lastStep, value.Time.Step ?? 0);
            separator = value.Column.Sheet.Separator;
            marks.Observe(value.Cell, value.Column.Sheet, value.Row.Number, value.Column.Header);
            ObserveTime(value);
        }

        foreach ((long series, (int first, int last)) in spans)
        {
            lastStep = Math.Max(lastStep, last - first + 1);
            ObserveStart(YearMonth.FromOrdinal(first).Month, new Place($"series {series}"));
        }

        WithoutFlows = [.. Enumerable.Range(0, flowsByPlant.Length).Where(plant => flowsByPlant[plant] == 0)];
        RequirePlants(rows, flowsByPlant);
        Numbers = [.. numbers.Order()];
        Months = request.Months ?? lastStep;
        StartMonth = ChooseStartMonth(request.StartMonth, systemStartMonth);
        RequireMonths(lastStep, flowsByPlant.Where(flows => flows > 0).Min());
        DecimalMark = marks.Decide(request.DecimalMark, separator, problems);
    }

    /// <summary>The numbers of the series, in rising order.</summary>
    public long[] Numbers { get; }

    /// <summary>The months that are kept of each series: those of the longest, unless fewer are wanted.</summary>
    public int Months { get; }

    /// <summary>The calendar month of step 1, from 1.</summary>
    public int StartMonth { get; }

    public char DecimalMark { get; }

    /// <summary>The sites that the file has no flows for, upstream first. No water joins at them.</summary>
    public int[] WithoutFlows { get; }

    public int StepOf(SeriesValue value) =>
        value.Time.Step ?? value.Time.Month!.Value.Ordinal - spans[value.Series].First + 1;

    private static string MonthName(int month) => SfPlus.Months.Name(month - 1);

    private void ObserveTime(SeriesValue value)
    {
        if (value.Time is { Step: null, Month: YearMonth month })
        {
            (int first, int last) = spans.GetValueOrDefault(value.Series, (month.Ordinal, month.Ordinal));
            spans[value.Series] = (Math.Min(first, month.Ordinal), Math.Max(last, month.Ordinal));
        }
        else if (value.Time is { Step: int step, Month: YearMonth ofStep })
        {
            // The whole years that are added keep the count positive.
            int start = SfPlus.Months.OfStep(ofStep.Month, Limits.HorizonMonths - (step - 1)) + 1;
            if (start != dated?.Month)
            {
                ObserveStart(start, value.RowPlace);
            }
        }
    }

    private void ObserveStart(int month, Place place)
    {
        dated ??= (month, place);
        if (month != dated.Value.Month)
        {
            throw problems.Fatal(
                place,
                $"by these dates step 1 is in {MonthName(month)}, but by those of {dated.Value.Place} it is in "
                    + $"{MonthName(dated.Value.Month)}. Begin all series in the same month, with a row for each month."
            );
        }
    }

    private int ChooseStartMonth(int? wanted, int ofSystem)
    {
        if (dated is not (int month, Place place))
        {
            return wanted ?? ofSystem;
        }

        if (wanted is int other && other != month)
        {
            problems.Add(
                place,
                $"the series begin in {MonthName(month)}, but the study begins in {MonthName(other)}. "
                    + "Begin a study in the series' month, or correct their dates.",
                Setting.StartMonth
            );
        }
        else if (wanted is null && month != ofSystem)
        {
            problems.Warn(
                place,
                $"the series begin in {MonthName(month)}, so the horizon does too. The lakes' initial storage is "
                    + $"still that which the system file gives for {MonthName(ofSystem)}."
            );
        }

        return month;
    }

    private void RequirePlants(SeriesRows rows, long[] flowsByPlant)
    {
        // If every row was faulty, that is the cause.
        problems.ThrowIfAny();
        if (flowsByPlant.Sum() == 0 && !rows.Labels.Any(label => TableWords.Series.Contains(Names.Fold(label))))
        {
            throw problems.Fatal(
                Place.Whole,
                "there are no series. Give a header of series, step and the plants' ids, and under it a row for each "
                    + "month of each series; or a column of dates, and a numbered column for each series of a "
                    + "named plant."
            );
        }

        foreach (int plant in WithoutFlows.Where(rows.Plants.System.NeedsFlows))
        {
            problems.Add(Place.Whole, rows.Plants.DescribeMissing(plant, rows.Labels));
        }

        problems.ThrowIfAny();
    }

    private void RequireMonths(int lastStep, long flowsOfOnePlant)
    {
        if (Months > lastStep)
        {
            problems.Add(
                Place.Whole,
                $"the series have {lastStep} months, but the horizon has {Months}. "
                    + "Give fewer months, or longer series.",
                Setting.Months
            );
        }

        long slots = (long)Numbers.Length * Months;
        if (
            Months > Limits.HorizonMonths
            || slots > Math.Min(int.MaxValue, MostSlotsPerFlow * flowsOfOnePlant + SpareSlots)
        )
        {
            problems.Add(
                Place.Whole,
                $"{Numbers.Length} series of {Months} months need {slots} rows, and there are {flowsOfOnePlant}. "
                    + $"A series may have {Limits.HorizonMonths} months at most. "
                    + "Check the columns of series, steps and dates."
            );
        }

        problems.ThrowIfAny();
    }
}
