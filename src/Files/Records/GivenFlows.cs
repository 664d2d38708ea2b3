namespace SfPlus.Files;

/// <summary>
/// Makes a record of flows that are held in memory, and checks it as a record from a file is checked.
/// </summary>
internal static class GivenFlows
{
    private const string Source = "the given flows";
    private const string KindRemedy = "If the flows are local ones, add to each those of all the plants above it.";
    private const string UnitRemedy = "Check that the flows are in m³/s.";

    public static InflowRecord ToRecord(
        ReservoirSystem system,
        YearMonth first,
        IReadOnlyDictionary<string, double[]> naturalM3s,
        List<string> warnings
    )
    {
        var problems = new Problems(Source, warnings);
        CheckFirstMonth(first, problems);
        CheckIds(system, naturalM3s, problems);
        problems.ThrowIfAny();

        int months = system.Plants.Max(plant => naturalM3s.GetValueOrDefault(plant.Id)?.Length ?? 0);
        if (months is 0 or > Limits.RecordMonths)
        {
            throw problems.Fatal(Place.Whole, $"there are {months} months. Give from 1 to {Limits.RecordMonths}.");
        }

        int plantCount = system.Plants.Count;
        double[] flows = new double[months * plantCount];
        foreach ((int index, Plant plant) in system.Plants.Index())
        {
            if (naturalM3s.GetValueOrDefault(plant.Id) is not double[] values)
            {
                for (int step = 0; step < months; step++)
                {
                    system.PassThrough(index, flows.AsSpan(step * plantCount, plantCount));
                }

                continue;
            }

            CheckValues(plant, values, first, months, problems);
            for (int step = 0; step < values.Length; step++)
            {
                flows[step * plantCount + index] = values[step];
            }
        }

        problems.ThrowIfAny();
        var record = new InflowRecord(Source, first, plantCount, flows);
        new ScaleWarnings(KindRemedy, UnitRemedy).Check(record, system, problems);
        return record;
    }

    private static void CheckFirstMonth(YearMonth first, Problems problems)
    {
        if (first.Year is < 1 or > DateText.LastYear || first.Month is < 1 or > Months.PerYear)
        {
            problems.Add(
                Place.Whole,
                $"the first month is {first}. Give a year from 1 to {DateText.LastYear}, and a month from 1 to 12."
            );
        }
    }

    /// <summary>
    /// Reports the plants without flows. Flows under other ids are ignored, like a file's other columns.
    /// </summary>
    private static void CheckIds(
        ReservoirSystem system,
        IReadOnlyDictionary<string, double[]> naturalM3s,
        Problems problems
    )
    {
        string[] otherIds = [.. naturalM3s.Keys.Except(system.Plants.Select(plant => plant.Id))];
        foreach (
            Plant plant in system.Plants.Where(
                (plant, index) => naturalM3s.GetValueOrDefault(plant.Id) is null && system.NeedsFlows(index)
            )
        )
        {
            string? nearest = Names.Nearest(plant.Id, otherIds);
            string hint = nearest is null ? "" : $"Did you mean {Names.Quote(nearest)} for it? ";
            problems.Add(Place.Whole, $"plant '{plant.Id}' has no flows. {hint}Give them under the plant's id.");
        }
    }

    private static void CheckValues(Plant plant, double[] values, YearMonth first, int months, Problems problems)
    {
        Place At(int step) => new($"plant '{plant.Id}', {first.Plus(step)}");

        if (values.Length < months)
        {
            problems.Add(
                Place.Whole,
                $"plant '{plant.Id}' has {values.Length} months, and another has {months}. "
                    + "Give all plants the same months."
            );
        }

        foreach (int faulty in FlowValues.FindFaulty(values))
        {
            double value = values[faulty];
            string fault = FlowValues.LooksLikeCode(value)
                ? $"{FlowValues.DescribeCode($"{value}")} Fill in the flow."
                : $"{value} is not a flow. Give a finite number, in m³/s.";
            problems.Add(At(faulty), fault);
        }

        if (FlowValues.FindOutlier(values) is int outlier)
        {
            problems.Warn(At(outlier), FlowValues.DescribeOutlier(values[outlier]));
        }

        if (FlowValues.FindNegative(values) is int negative)
        {
            problems.Warn(At(negative), $"the natural flow is negative ({values[negative]}). {KindRemedy}");
        }
    }
}
