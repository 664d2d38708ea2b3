namespace SfPlus.Files;

/// <summary>Reads an inflow record, and insists on one flow for every plant in every month from the first to the last.</summary>
internal static class RecordReader
{
    public static InflowRecord Read(InputFile file, ReservoirSystem system, List<string> warnings)
    {
        var problems = new Problems(file.Name, warnings);
        (List<Reading>[] byPlant, char? separator) = Gather(file, system, problems);
        var style = new NumberStyle();
        Array.ForEach(byPlant, readings =>
            readings.ForEach(reading => style.Observe(reading.Cell, reading.Sheet, reading.Row, reading.Column))
        );
        char decimalMark = style.Decide(system.RecordFormat.DecimalMark, separator, problems);

        // Blank months before the first flow and after the last are an unfinished year, not a gap.
        IEnumerable<int> filled = byPlant
            .SelectMany(readings => readings)
            .Where(reading => !reading.Cell.IsEmpty)
            .Select(reading => reading.Month.Ordinal);
        (int first, int last) = (filled.DefaultIfEmpty().Min(), filled.DefaultIfEmpty().Max());
        if (last == 0 || last - first >= Limits.RecordMonths)
        {
            problems.Add(
                0,
                last == 0
                    ? "there are no flows under the header. Add a row for each month."
                    : $"the record runs from {YearMonth.FromOrdinal(first)} to {YearMonth.FromOrdinal(last)}, over the limit of {Limits.RecordMonths} months. Check its dates."
            );
            problems.ThrowIfAny();
        }

        int plants = system.Plants.Count;
        double[] flows = new double[(last - first + 1) * plants];
        foreach ((int u, List<Reading> ordered) in byPlant.Index().Where(site => site.Item.Count > 0))
        {
            ordered.RemoveAll(reading => reading.Month.Ordinal < first || reading.Month.Ordinal > last);
            ordered.Sort((one, other) => (one.Month.Ordinal, one.Row).CompareTo((other.Month.Ordinal, other.Row)));
            CheckMonths(ordered, first, last, system.Plants[u], problems);
            foreach (
                (Reading reading, double value) in ordered.Zip(
                    Values(ordered, decimalMark, system.RecordFormat.IsLocal, problems)
                )
            )
            {
                flows[(reading.Month.Ordinal - first) * plants + u] = system.RecordFormat.ToM3s(
                    value,
                    reading.Month.Month - 1
                );
            }
        }

        problems.ThrowIfAny();
        for (int offset = 0; system.RecordFormat.IsLocal && offset < flows.Length; offset += plants)
        {
            system.ToNatural(flows.AsSpan(offset, plants));
        }

        WarnOfScale(flows, system, problems);
        return new InflowRecord(file.Name, YearMonth.FromOrdinal(first), plants, flows);
    }

    private static (List<Reading>[] Readings, char? Separator) Gather(
        InputFile file,
        ReservoirSystem system,
        Problems problems
    )
    {
        var plants = new PlantColumns(system);
        var layouts = new RecordLayouts(system, plants, problems);
        (long cells, char? separator) = (0, null);
        foreach (Sheet sheet in SheetReader.Read(file.Name, new MemoryStream(file.Bytes)))
        {
            if (
                sheet.Name is null
                || system.RecordFormat.Sheet is not string wanted
                || Names.Fold(wanted) == Names.Fold(sheet.Name)
            )
            {
                List<Row> rows =
                [
                    .. sheet.Rows.TakeWhile(row => (cells += row.Cells.Length + 4) <= Limits.RecordCells),
                ];
                if (cells > Limits.RecordCells)
                {
                    throw new InputException(
                        $"{file.Name}: the table is over the limit of {Limits.RecordCells:N0} cells. Give monthly flows, for this system's plants only."
                    );
                }

                separator = sheet.Separator;
                layouts.Read(sheet, rows);
            }
        }

        if (cells == 0)
        {
            throw new InputException(
                system.RecordFormat.Sheet is string name && separator is null
                    ? $"{file.Name}: there is no sheet {Names.Quote(name)} with anything in it. Correct inflows_sheet in the system file."
                    : $"{file.Name}: the file is empty. Give a table with a date and a column of flows for each plant."
            );
        }

        HashSet<int> found = [.. Enumerable.Range(0, system.Plants.Count).Where(u => layouts.Readings[u].Count > 0)];
        foreach (
            int plant in Enumerable
                .Range(0, system.Plants.Count)
                .Where(plant => !found.Contains(plant) && (found.Count > 0 || !problems.Any))
        )
        {
            problems.Add(
                0,
                found.Count == 0 && layouts.Labels.Any(label => plants.Find(label) == plant)
                    ? "there are no flows under the header. Add a row for each month."
                    : plants.Missing(plant, layouts.Labels)
            );
        }

        if (found.Count == 0)
        {
            problems.ThrowIfAny();
        }

        return (layouts.Readings, separator);
    }

    private static void CheckMonths(List<Reading> ordered, int first, int last, Plant plant, Problems problems)
    {
        static string Span(int from, int to) =>
            from == to
                ? $"{YearMonth.FromOrdinal(from)} is"
                : $"{YearMonth.FromOrdinal(from)} to {YearMonth.FromOrdinal(to)} are";

        // These messages leave the plant out, so that a fault of a whole row is shown once.
        foreach ((Reading before, Reading reading) in ordered.Zip(ordered.Skip(1)))
        {
            int gap = reading.Month.Ordinal - before.Month.Ordinal;
            string place = reading.Sheet.Place(reading.Row);
            if (gap == 0)
            {
                string remedy =
                    before.Sheet == reading.Sheet
                        ? "Keep one row for each month; daily flows must be averaged first."
                        : "Set inflows_sheet in the system file to the sheet to read.";
                problems.Add(0, $"{reading.Month} is repeated from {before.Sheet.Place(before.Row)}. {remedy}", place);
            }
            else if (gap > 1)
            {
                problems.Add(
                    0,
                    $"{Span(before.Month.Ordinal + 1, reading.Month.Ordinal - 1)} missing before {reading.Month}. Add the flows, or cut the record at the gap.",
                    place
                );
            }
        }

        if (ordered.Count == 0)
        {
            problems.Add(0, $"plant '{plant.Id}' has no flows. Fill them in.");
        }
        else if (ordered[0].Month.Ordinal > first || ordered[^1].Month.Ordinal < last)
        {
            problems.Add(
                0,
                $"plant '{plant.Id}' has flows from {ordered[0].Month} to {ordered[^1].Month}, and others from {YearMonth.FromOrdinal(first)} to "
                    + $"{YearMonth.FromOrdinal(last)}. Give all plants the same months.",
                ordered[0].Place
            );
        }
    }

    private static double[] Values(List<Reading> readings, char decimalMark, bool isLocal, Problems problems)
    {
        double[] values = [.. readings.Select(reading => NumberStyle.Parse(reading.Cell, decimalMark))];
        double[] plain = [0, .. values.Where(value => double.IsFinite(value) && !NumberStyle.LooksLikeCode(value))];
        (double lowest, double highest) = (plain.Min(), plain.Max());
        foreach ((Reading reading, double value) in readings.Zip(values))
        {
            // A river can carry 9999 m³/s. It is a code only where it stands far outside the site's other flows.
            if (
                !(Math.Abs(value) < Limits.Magnitude)
                || (NumberStyle.LooksLikeCode(value) && (value < 2 * lowest || value > 2 * highest))
            )
            {
                problems.Add(
                    0,
                    $"{reading.Month}: {NumberStyle.Complaint(reading.Cell, value, decimalMark)}",
                    reading.Place
                );
            }
        }

        // Against the tenth largest, so that a few slips cannot hide each other and an ephemeral river's floods pass.
        double usual = plain.OrderDescending().ElementAtOrDefault(9);
        if (
            usual > 0
            && plain.Length > 60
            && Array.FindIndex(values, value => value > 10 * usual) is int extreme and >= 0
        )
        {
            problems.Warn(
                0,
                $"{readings[extreme].Month}: {values[extreme]} is over ten times this site's other large flows. Check its decimal mark.",
                readings[extreme].Place
            );
        }

        if (!isLocal && Array.FindIndex(values, value => value < 0) is int negative and >= 0)
        {
            problems.Warn(
                0,
                $"the natural flow is negative ({values[negative]}). If the flows are local ones, set inflows_kind = \"local\" in the system file.",
                readings[negative].Place
            );
        }

        return values;
    }

    private static void WarnOfScale(double[] flows, ReservoirSystem system, Problems problems)
    {
        int plants = system.Plants.Count;
        double[] natural =
        [
            .. Enumerable
                .Range(0, plants)
                .Select(u => Enumerable.Range(0, flows.Length / plants).Average(month => flows[month * plants + u])),
        ];
        double[] local = [.. natural];
        system.ToLocal(local);
        foreach ((int u, Plant plant) in system.Plants.Index())
        {
            if (
                plant.Generates
                && !PlantReader.IsHeldEarly(plant)
                && plant.TailwaterM.HeldFrom < 1.5 * flows.Where((_, cell) => cell % plants == u).Max()
            )
            {
                problems.Warn(0, $"plant '{plant.Id}': {PlantReader.DescribeHold(plant)}");
            }

            double turbines = plant.FullHeadTurbineM3s;
            if (natural[u] >= 0 && local[u] < -natural[u])
            {
                problems.Warn(
                    0,
                    $"plant '{plant.Id}' has under half the flow of the plants above it. If the flows are local ones, set inflows_kind = \"local\" in the system file."
                );
            }
            else if (plant.Generates && natural[u] > 30 * turbines)
            {
                problems.Warn(
                    0,
                    $"plant '{plant.Id}' has a mean flow of {natural[u]:F0} m³/s, and turbines for {turbines:F0}. Check inflows_unit in the system file."
                );
            }
        }
    }
}
