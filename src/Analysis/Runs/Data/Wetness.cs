namespace SfPlus.Analysis.Runs;

/// <summary>A fifth of some months, when they are ranked by the natural flow of the whole basin.</summary>
/// <param name="Name">What reports call it.</param>
/// <param name="Centre">The share of the months that are drier than its middle.</param>
internal sealed record Wetness(string Name, double Centre)
{
    public static readonly Wetness Normal = new("normal", Centre: 0.5);

    public static readonly Wetness[] All = [new("dry", Centre: 0.2), Normal, new("wet", Centre: 0.8)];

    private const double HalfWidth = 0.1;

    /// <summary>Averages the flows by plant of its months, at least one, among some steps of some series.</summary>
    public double[] MeanFlowsM3s(Horizon horizon, double[][] series, IEnumerable<int> steps)
    {
        int plants = horizon.Plants.Length;
        int[] outlets = horizon.PlantsWhere(plant => plant.Downstream < 0);
        ArraySegment<double>[] ranked =
        [
            .. from naturalM3s in series
            from step in steps
            let month = new ArraySegment<double>(naturalM3s, step * plants, plants)
            orderby outlets.Sum(outlet => month[outlet])
            select month,
        ];
        int first = (int)((Centre - HalfWidth) * ranked.Length);
        int end = (int)Math.Ceiling((Centre + HalfWidth) * ranked.Length);
        return [.. Enumerable.Range(0, plants).Select(plant => ranked[first..end].Average(month => month[plant]))];
    }
}
