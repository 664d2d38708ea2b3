namespace SfPlus.Files;

/// <summary>A plant's flows, and how they were found.</summary>
internal sealed record ReadPlant(PlantFlows Flows, FlowSource Source);

/// <summary>
/// Reads one file of a record: finds each plant's gauges, and turns their readings into monthly m³/s.
/// </summary>
internal sealed class GaugeReader(FileScan scan, PlantLabels plants, RecordFormat format, Problems problems)
{
    private readonly GaugeChoice choice = new(scan, plants, problems);
    private readonly UnitsAround unitsAround = new(scan, plants);
    private readonly Dictionary<Gauge, ChosenUnit> units = [];

    /// <summary>
    /// The plants that have flows in the file. The others are reported, but for sites that need none.
    /// </summary>
    public Dictionary<int, ReadPlant> Read(int[] sought)
    {
        if (!scan.Tables.Any() && scan.FindBareHeader() is Place header)
        {
            problems.Add(
                header,
                "there is no column of dates, or no row under the header. "
                    + "Add a column 'date' with months such as 1975-05, or columns 'year' and 'month'."
            );
            return [];
        }

        int[] gauged = Array.FindAll(sought, plant => plants.System.NeedsFlows(plant) || choice.HasAnyFor(plant));
        Dictionary<int, Gauge[]> chosen = gauged.ToDictionary(
            plant => plant,
            plant => choice.For(plant, isAlone: gauged.Length == 1)
        );
        Gauge[] used = [.. chosen.Values.SelectMany(gauges => gauges)];

        // A table none of whose rows could be read has no gauge, and its faults are then the cause.
        IEnumerable<FlowTable> unread = scan.Tables.Where(table => table.Gauges.Count == 0 && used.Length == 0);
        ReportTables([.. used.Select(gauge => gauge.Table).Union(unread)]);
        char decimalMark = DecideDecimalMark(used);
        Dictionary<int, ReadPlant> read = chosen
            .Where(each => each.Value.Length > 0)
            .ToDictionary(each => each.Key, each => ReadPlant(plants[each.Key], each.Value, decimalMark));
        UnitChoice.CheckAssumed(
            units.Select(each => (new Place(each.Key.Description), each.Value)),
            UnitChoice.KeyRemedy,
            problems
        );
        return read;
    }

    private void ReportTables(FlowTable[] tables)
    {
        foreach (FlowTable table in tables)
        {
            problems.HasCorrections |= table.HasJoinedWords;
            table.Faults.ForEach(fault => problems.Add(fault.Place, fault.Message));
            table.Warnings.ForEach(warning => problems.Warn(warning.Place, warning.Message));
        }

        // The months of faulty rows would be reported again, as gaps.
        if (tables.Any(table => table.Faults.Count > 0))
        {
            problems.ThrowIfAny();
        }
    }

    private char DecideDecimalMark(Gauge[] used)
    {
        var survey = new DecimalMarkSurvey();
        foreach (Gauge gauge in used)
        {
            foreach (Reading reading in gauge.Readings)
            {
                survey.Observe(reading.Cell, gauge.Table.Sheet, gauge.RowOf(reading), gauge.ColumnOf(reading));
            }
        }

        FlowTable? table = used.FirstOrDefault()?.Table;
        char? ofAgency = table is null ? null : Agencies.DecimalMarkOf(table.Header);
        return survey.Decide(format.DecimalMark, table?.Sheet.Separator, problems, usual: ofAgency);
    }

    private ReadPlant ReadPlant(Plant plant, Gauge[] gauges, char decimalMark)
    {
        List<MonthFlow> months = [];
        bool isDaily = false;
        foreach (Gauge gauge in gauges)
        {
            Stamp[] timeline = gauge.Table.Timeline.Resolve(format.YearNaming, problems);
            Stamp[] stamps = [.. gauge.Readings.Select(reading => timeline[reading.Entry])];
            isDaily = DailyMeans.AreDaily(stamps);

            FlowUnit unit = ChooseUnit(plant, gauge, isDaily ? UnitPeriod.Day : UnitPeriod.Month);
            double[] values = ParseValues(gauge, stamps, decimalMark);

            // A negative month is warned of later, but a code such as -1 would vanish into a mean.
            if (isDaily && !format.IsLocal && FlowValues.FindNegative(values) is int negative)
            {
                problems.Warn(
                    gauge.PlaceOf(gauge.Readings[negative]),
                    $"the flow is negative, here and on {values.Count(value => value < 0) - 1} other days, and counts "
                        + "in the means. If it is a code for a missing value, empty those cells."
                );
            }

            IEnumerable<MonthFlow> ofGauge = isDaily
                ? DailyMeans.Of(gauge, stamps, values, problems)
                : gauge.Readings.Select((reading, index) => Monthly(gauge, reading, stamps[index], values[index]));
            months.AddRange(ofGauge.Select(flow => flow with { M3s = unit.ToM3s(flow.Value, flow.Month.Month - 1) }));
        }

        var flows = new PlantFlows(plant, months, problems);
        NoteLevels(flows, gauges);
        KindWarnings.CheckLabels(gauges[0], format.IsLocal, plants.System, problems);
        return new ReadPlant(
            flows,
            new FlowSource(scan.FileName, choice.Describe(gauges[0]), units[gauges[0]], isDaily)
        );
    }

    private FlowUnit ChooseUnit(Plant plant, Gauge gauge, UnitPeriod step)
    {
        FlowUnit? declared = plant.InflowsUnit is string own ? FlowUnit.Named(own) : format.Unit;
        ChosenUnit chosen = new UnitChoice(declared, step, problems).Choose(gauge.Units, unitsAround.Of(gauge));
        if (chosen.IsAssumed && Agencies.UsesOtherUnit(gauge.Table.Header))
        {
            problems.Add(
                gauge.Table.Sheet.At(gauge.Table.Header.Number),
                "this header is the USGS's, whose flows are in cfs unless they were converted, and no unit is stated. "
                    + $"Set {TopKeys.InflowsUnit} in the system file."
            );
        }

        units[gauge] = chosen;
        return chosen.Unit;
    }

    private static MonthFlow Monthly(Gauge gauge, Reading reading, Stamp stamp, double value) =>
        new(stamp.YearMonth, value, gauge, reading)
        {
            Lack = double.IsNaN(value) ? FlowValues.DescribeLack(reading.Cell) : null,
        };

    /// <summary>A gauge's numbers, with NaN for each that is missing. A spoilt number is reported.</summary>
    private double[] ParseValues(Gauge gauge, Stamp[] stamps, char decimalMark)
    {
        double[] values = [.. gauge.Readings.Select(reading => NumberText.Parse(reading.Cell, decimalMark))];
        foreach (int faulty in FlowValues.FindFaulty(values).ToArray())
        {
            Reading reading = gauge.Readings[faulty];
            if (!FlowValues.MarksMissing(reading.Cell, values[faulty]))
            {
                string fault = FlowValues.DescribeFault(reading.Cell, values[faulty], decimalMark);
                problems.Add(gauge.PlaceOf(reading), $"{stamps[faulty].YearMonth}: {fault}");
            }

            values[faulty] = double.NaN;
        }

        return values;
    }

    private void NoteLevels(PlantFlows flows, Gauge[] gauges)
    {
        int best = gauges.Max(gauge => gauge.Labels.Level);
        if (gauges.Any(gauge => gauge.Labels.Level < best))
        {
            int lower = flows.Present.Count(flow => flow.Gauge.Labels.Level < best);
            problems.Warn(
                Place.Whole,
                $"plant '{flows.Plant.Id}' takes consistency level {best} where it has a flow, "
                    + $"and a lower level in {Plural.Count(lower, "month")}."
            );
        }
    }
}
