namespace SfPlus.Files;

/// <summary>
/// Reads an inflow record, which must have one flow for every plant in every month from first to last.
/// </summary>
internal sealed class RecordReader
{
    private const string NoFlows = "there are no flows under the header. Add a row for each month.";
    private const string KindRemedy = "If the flows are local ones, set inflows_kind = \"local\" in the system file.";
    private const string UnitRemedy = "Check inflows_unit in the system file.";

    private readonly ReservoirSystem system;
    private readonly RecordFormat format;
    private readonly Problems problems;
    private readonly RecordScan scan;

    private RecordReader(ReservoirSystem system, RecordFormat format, Problems problems)
    {
        this.system = system;
        this.format = format;
        this.problems = problems;
        scan = new RecordScan(system, format.Unit, problems);
    }

    private IEnumerable<Reading> AllReadings => scan.Readings.SelectMany(readings => readings);

    public static InflowRecord Read(
        InputFile file,
        ReservoirSystem system,
        RecordFormat format,
        List<string> warnings
    ) => new RecordReader(system, format, new Problems(file.Name, warnings)).Read(file);

    private InflowRecord Read(InputFile file)
    {
        char? separator = RecordLayouts.Read(file, format.Sheet, scan);
        ReportMissingPlants();
        char decimalMark = DecideDecimalMark(separator);
        (YearMonth first, YearMonth last) = FindPeriod();
        double[] flows = Tabulate(first, last, decimalMark);
        problems.ThrowIfAny();

        int plantCount = system.Plants.Count;
        if (format.IsLocal)
        {
            for (int offset = 0; offset < flows.Length; offset += plantCount)
            {
                system.ToNatural(flows.AsSpan(offset, plantCount));
            }
        }

        var record = new InflowRecord(file.Name, first, plantCount, flows);
        new ScaleWarnings(KindRemedy, UnitRemedy).Check(record, system, problems);
        return record;
    }

    /// <summary>Reports each plant that has no readings, and throws if no plant has any.</summary>
    private void ReportMissingPlants()
    {
        if (!AllReadings.Any())
        {
            // An error so far is the cause. Without one, the first plant's message stands for them all.
            problems.ThrowIfAny();
            bool isNamed = scan.Labels.Any(label => scan.Plants.Find(label) == 0);
            throw problems.Fatal(Place.Whole, isNamed ? NoFlows : scan.Plants.DescribeMissing(plant: 0, scan.Labels));
        }

        foreach ((int plant, List<Reading> readings) in scan.Readings.Index())
        {
            if (readings.Count == 0)
            {
                problems.Add(Place.Whole, scan.Plants.DescribeMissing(plant, scan.Labels));
            }
        }
    }

    private char DecideDecimalMark(char? separator)
    {
        var survey = new DecimalMarkSurvey();
        foreach (Reading reading in AllReadings)
        {
            survey.Observe(reading.Cell, reading.Sheet, reading.Row, reading.Column);
        }

        return survey.Decide(format.DecimalMark, separator, problems);
    }

    /// <summary>
    /// The months of the first and last flows. Blanks outside them are an unfinished year, not a gap.
    /// </summary>
    private (YearMonth First, YearMonth Last) FindPeriod()
    {
        IEnumerable<Reading> filled = AllReadings.Where(reading => !reading.Cell.IsEmpty);
        if (!filled.Any())
        {
            throw problems.Fatal(Place.Whole, NoFlows);
        }

        var first = YearMonth.FromOrdinal(filled.Min(reading => reading.Month.Ordinal));
        var last = YearMonth.FromOrdinal(filled.Max(reading => reading.Month.Ordinal));
        if (last.Ordinal - first.Ordinal >= Limits.RecordMonths)
        {
            throw problems.Fatal(
                Place.Whole,
                $"the record runs from {first} to {last}, over the limit of {Limits.RecordMonths} months. "
                    + "Check its dates."
            );
        }

        return (first, last);
    }

    /// <summary>The flows in m³/s, by month and then by plant. They are still of the record's kind.</summary>
    private double[] Tabulate(YearMonth first, YearMonth last, char decimalMark)
    {
        int plantCount = system.Plants.Count;
        double[] flows = new double[(last.Ordinal - first.Ordinal + 1) * plantCount];
        foreach ((int plant, List<Reading> readings) in scan.Readings.Index())
        {
            // This plant has been reported as missing.
            if (readings.Count == 0)
            {
                continue;
            }

            readings.RemoveAll(reading =>
                reading.Month.Ordinal < first.Ordinal || reading.Month.Ordinal > last.Ordinal
            );
            readings.Sort((one, other) => (one.Month.Ordinal, one.Row).CompareTo((other.Month.Ordinal, other.Row)));
            MonthChecks.CheckConsecutive(readings, problems);
            MonthChecks.CheckPeriod(readings, first, last, system.Plants[plant], problems);

            double[] values = ParseValues(readings, decimalMark);
            foreach ((Reading reading, double value) in readings.Zip(values))
            {
                int step = reading.Month.Ordinal - first.Ordinal;
                flows[step * plantCount + plant] = format.Unit.ToM3s(value, calendarMonth: reading.Month.Month - 1);
            }
        }

        return flows;
    }

    /// <summary>One plant's numbers, in the record's unit. Those that are faulty or doubtful are reported.</summary>
    private double[] ParseValues(List<Reading> readings, char decimalMark)
    {
        double[] values = [.. readings.Select(reading => NumberText.Parse(reading.Cell, decimalMark))];
        foreach (int faulty in FlowValues.FindFaulty(values))
        {
            Reading reading = readings[faulty];
            string fault = FlowValues.DescribeFault(reading.Cell, values[faulty], decimalMark);
            problems.Add(reading.Place, $"{reading.Month}: {fault}");
        }

        if (FlowValues.FindOutlier(values) is int outlier)
        {
            Reading reading = readings[outlier];
            problems.Warn(reading.Place, $"{reading.Month}: {FlowValues.DescribeOutlier(values[outlier])}");
        }

        if (!format.IsLocal && FlowValues.FindNegative(values) is int negative)
        {
            problems.Warn(readings[negative].Place, $"the natural flow is negative ({values[negative]}). {KindRemedy}");
        }

        return values;
    }
}
