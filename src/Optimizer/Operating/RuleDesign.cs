using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>A reservoir that a rule watches, with its least and its greatest volume.</summary>
internal sealed record WatchedLake(int Plant, double MinHm3, double MaxHm3)
{
    public static WatchedLake[] Of(ReservoirSystem system) =>
        [
            .. from plant in system.Plants.Index()
            where plant.Item.IsReservoir
            select new WatchedLake(plant.Index, plant.Item.MinVolumeHm3, plant.Item.MaxVolumeHm3),
        ];
}

/// <summary>A natural flow that a rule watches, with its mean and its standard deviation by calendar month.</summary>
/// <param name="Plants">The flow is the sum of these plants'.</param>
/// <param name="MeanM3s">The means.</param>
/// <param name="DeviationM3s">The standard deviations, none of which is zero.</param>
internal sealed record WatchedFlow(int[] Plants, double[] MeanM3s, double[] DeviationM3s)
{
    /// <summary>Measures a flow in some series, each of which has every calendar month.</summary>
    public static WatchedFlow Of(int[] plants, Horizon horizon, IReadOnlyList<double[]> series)
    {
        var sums = new (double Count, double Flow, double Square)[Months.PerYear];
        foreach (double[] naturalM3s in series)
        {
            foreach ((int step, int month) in horizon.Calendar.Index())
            {
                double flowM3s = SumAt(plants, naturalM3s.AsSpan(step * horizon.Plants.Length));
                sums[month] = (
                    sums[month].Count + 1,
                    sums[month].Flow + flowM3s,
                    sums[month].Square + flowM3s * flowM3s
                );
            }
        }

        double[] means = Array.ConvertAll(sums, sum => sum.Flow / sum.Count);
        double leastM3s = Math.Max(LeastDeviationShare * means.Max(Math.Abs), LeastFlowM3s);
        IEnumerable<double> variances = sums.Zip(means, (sum, mean) => sum.Square / sum.Count - mean * mean);
        return new WatchedFlow(
            plants,
            means,
            [.. variances.Select(each => Math.Sqrt(Math.Max(each, leastM3s * leastM3s)))]
        );
    }

    /// <summary>The flow in a month, in standard deviations from its mean, given the month's flows by plant.</summary>
    public double Standardized(int calendarMonth, ReadOnlySpan<double> naturalM3s) =>
        (SumAt(Plants, naturalM3s) - MeanM3s[calendarMonth]) / DeviationM3s[calendarMonth];

    private static double SumAt(int[] plants, ReadOnlySpan<double> naturalM3s)
    {
        double sum = 0;
        foreach (int plant in plants)
        {
            sum += naturalM3s[plant];
        }

        return sum;
    }
}

/// <summary>What an output of a learned rule decides.</summary>
internal enum OutputKind
{
    /// <summary>A lake's outflow.</summary>
    Outflow,

    /// <summary>The storage of a lake that is too small to regulate its outflow.</summary>
    Storage,

    /// <summary>The share of some minimum outflows for which the lakes are drawn down.</summary>
    FlowShare,

    /// <summary>The share of some demands that is supplied.</summary>
    DemandShare,
}

/// <summary>One output of a learned rule. Its decision is Base + Scale × the output, at each of its plants.</summary>
internal sealed record RuleOutput(OutputKind Kind, int[] Plants, double Base, double Scale)
{
    public bool Rations => Kind is OutputKind.FlowShare or OutputKind.DemandShare;
}

/// <summary>
/// What the learned rules of one system see and decide. Only their weights differ between grid points.
/// </summary>
/// <param name="Lakes">The reservoirs.</param>
/// <param name="Flows">The natural flow at each of them, and last the whole basin's.</param>
/// <param name="Outputs">The decisions.</param>
/// <param name="HiddenUnits">The size of the hidden layer.</param>
internal sealed record RuleDesign(WatchedLake[] Lakes, WatchedFlow[] Flows, RuleOutput[] Outputs, int HiddenUnits)
{
    /// <summary>The inputs begin with the storage of each lake, and that of them all.</summary>
    public int StorageInputs => Lakes.Length + 1;

    /// <summary>The flows come next, and last the memories of the basin's flow.</summary>
    public NetworkShape Shape => new(StorageInputs + Flows.Length + MemoryWeights.Length, HiddenUnits, Outputs.Length);

    /// <summary>Designs the rules that are to be trained on some series.</summary>
    public static RuleDesign For(Horizon horizon, IReadOnlyList<double[]> series)
    {
        WatchedLake[] lakes = WatchedLake.Of(horizon.System);
        int[][] watched =
        [
            .. lakes.Select(lake => new[] { lake.Plant }),
            horizon.PlantsWhere(plant => plant.Downstream < 0),
        ];
        WatchedFlow[] flows = [.. watched.Select(plants => WatchedFlow.Of(plants, horizon, series))];
        RuleOutput[] outputs =
        [
            .. lakes.Zip(flows, (lake, flow) => ReleaseOf(horizon.Plants[lake.Plant], flow)),
            .. RationsOf(Use.Of(horizon.Plants)),
        ];
        return new RuleDesign(lakes, flows, outputs, OperatingSettings.HiddenUnits);
    }

    private static RuleOutput ReleaseOf(Plant lake, WatchedFlow flow)
    {
        double meanM3s = Math.Max(flow.MeanM3s.Average(Math.Abs), LeastFlowM3s);
        double monthsOfFlow = lake.UsefulVolumeHm3 / (meanM3s * Months.Hm3PerM3sYear / Months.PerYear);
        return monthsOfFlow >= RegulatingMonths
            ? new RuleOutput(OutputKind.Outflow, flow.Plants, meanM3s, OutflowScale * meanM3s)
            : new RuleOutput(
                OutputKind.Storage,
                flow.Plants,
                lake.VolumeAt(StartTargetPct),
                StorageScale * lake.UsefulVolumeHm3
            );
    }

    /// <summary>Where there are many uses, those of one kind and priority are rationed alike.</summary>
    private static IEnumerable<RuleOutput> RationsOf(Use[] uses) =>
        from use in uses
        group use.Plant by (use.IsDemand, use.Priority, uses.Length <= MostSeparateUses ? use.Plant : 0) into alike
        let kind = alike.Key.IsDemand ? OutputKind.DemandShare : OutputKind.FlowShare
        select new RuleOutput(kind, [.. alike], Base: 1, RationScale);
}
