namespace SfPlus.Files;

/// <summary>
/// Makes a record, which has one flow for every plant in every month from first to last, of its files.
/// </summary>
internal sealed class RecordReader
{
    private const string KindRemedy = "If the flows are local ones, set inflows_kind = \"local\" in the system file.";
    private const string UnitRemedy = "Check inflows_unit in the system file.";

    private readonly ReservoirSystem system;
    private readonly RecordFormat format;
    private readonly Problems problems;

    private RecordReader(SystemDefinition definition, Problems problems)
    {
        (system, format) = definition;
        this.problems = problems;
    }

    public static RecordAccount Read(RecordFiles files, SystemDefinition definition, List<string> warnings) =>
        new RecordReader(definition, new Problems(files.Name, warnings)).Read(files);

    private RecordAccount Read(RecordFiles files)
    {
        SortedDictionary<int, ReadPlant> byPlace = ReadPlants(files);
        ReadPlant[] read = [.. byPlace.Values];
        PlantFlows[] plants = [.. read.Select(plant => plant.Flows)];
        var period = CommonPeriod.Of(plants, problems);
        double[][] observed = Array.ConvertAll(plants, plant => Tabulate(plant, period));
        problems.ThrowIfAny();

        double[][] filled = FillGaps(plants, observed, period.First);
        PlantAccount Account(ReadPlant plant, int index)
        {
            IEnumerable<int> estimated = Enumerable
                .Range(0, period.Length)
                .Where(step => double.IsNaN(observed[index][step]));
            return new PlantAccount(
                plant.Flows.Plant,
                plant.Source,
                plant.Flows.First,
                plant.Flows.Last,
                filled[index],
                [.. estimated]
            );
        }

        Dictionary<int, double[]> filledByPlace = byPlace.Keys.Zip(filled).ToDictionary();
        var record = new InflowRecord(
            files.Name,
            period.First,
            system.Plants.Count,
            ToNatural(filledByPlace, period.Length)
        );
        var account = new RecordAccount(record, [.. read.Select(Account)])
        {
            IsLocal = format.IsLocal,
            IsCorrected = problems.HasCorrections,
        };
        new ScaleWarnings(KindRemedy, UnitRemedy).Check(record, system, problems);
        if (format.IsLocal)
        {
            double[] none = new double[period.Length];
            KindWarnings.CheckLocal(
                [.. system.Plants.Select((_, place) => filledByPlace.GetValueOrDefault(place, none))],
                system,
                problems
            );
        }

        return account;
    }

    /// <summary>The places that have flows, by their index.</summary>
    private SortedDictionary<int, ReadPlant> ReadPlants(RecordFiles files)
    {
        var labels = new PlantLabels(system);
        Dictionary<int, ReadPlant> ReadFile(IGrouping<InputFile, int> file)
        {
            var scan = new FileScan(file.Key, format.Sheet, labels);
            return new GaugeReader(scan, labels, format, problems.About(scan.FileName)).Read([.. file]);
        }

        Dictionary<int, ReadPlant> read = files.Groups.SelectMany(ReadFile).ToDictionary();

        // With some plants missing, the gaps of the others are still worth reporting.
        if (Enumerable.Range(0, labels.Count).Except(read.Keys).Any(system.NeedsFlows))
        {
            foreach (
                PlantFlows plant in read.Values.Select(each => each.Flows).Where(flows => flows.Present.Length > 0)
            )
            {
                Tabulate(plant, new CommonPeriod(plant.First, plant.Last));
            }
        }

        problems.ThrowIfAny();
        return new SortedDictionary<int, ReadPlant>(read);
    }

    /// <summary>
    /// A plant's m³/s in each month of the period, with NaN in its gaps. Doubtful flows are reported.
    /// </summary>
    private double[] Tabulate(PlantFlows plant, CommonPeriod period)
    {
        MonthFlow[] present = [.. plant.Present.Where(flow => period.Holds(flow.Month))];
        double[] flowsM3s = [.. Enumerable.Repeat(double.NaN, period.Length)];
        foreach (MonthFlow flow in present)
        {
            flowsM3s[flow.Month.Ordinal - period.First.Ordinal] = flow.M3s;
        }

        Gaps.Report(plant, flowsM3s, period.First, format.FillMonths);

        double[] presentM3s = [.. present.Select(flow => flow.M3s)];
        if (FlowValues.FindOutlier(presentM3s) is int outlier)
        {
            MonthFlow flow = present[outlier];
            plant.Problems.Warn(flow.Place, $"{flow.Month}: {FlowValues.DescribeOutlier(flow.Value)}");
        }

        if (!format.IsLocal && FlowValues.FindNegative(presentM3s) is int negative)
        {
            MonthFlow flow = present[negative];
            plant.Problems.Warn(flow.Place, $"the natural flow is negative ({flow.Value}). {KindRemedy}");
        }

        return flowsM3s;
    }

    private double[][] FillGaps(PlantFlows[] plants, double[][] observed, YearMonth first)
    {
        if (!observed.Any(flows => flows.Any(double.IsNaN)))
        {
            return observed;
        }

        var filling = new GapFilling(observed, first);
        double[][] filled =
        [
            .. observed.Select((flows, plant) => flows.Any(double.IsNaN) ? filling.Fill(plant, flows) : flows),
        ];
        foreach ((PlantFlows plant, double[] flows) in plants.Zip(filled))
        {
            if (Array.FindIndex(flows, double.IsNaN) is >= 0 and int step)
            {
                plant.Problems.Add(
                    Place.Whole,
                    $"plant '{plant.Plant.Id}' has no flow in {first.Plus(step)}, nor in that month of any other year, "
                        + "so it cannot be estimated. Fill in the flow."
                );
            }
        }

        problems.ThrowIfAny();
        return filled;
    }

    /// <summary>The natural flows by month and then by plant. No water joins at a site that has no flows.</summary>
    private double[] ToNatural(Dictionary<int, double[]> byPlace, int months)
    {
        int places = system.Plants.Count;
        double[] flows = new double[places * months];
        for (int step = 0; step < months; step++)
        {
            Span<double> month = flows.AsSpan(step * places, places);
            for (int place = 0; place < places; place++)
            {
                if (byPlace.TryGetValue(place, out double[]? given))
                {
                    month[place] = given[step];
                }
                else if (!format.IsLocal)
                {
                    system.PassThrough(place, month);
                }
            }

            if (format.IsLocal)
            {
                system.ToNatural(month);
            }
        }

        return flows;
    }
}
