namespace SfPlus.Analysis.Runs;

/// <summary>How well one plant's minimum flow, or its demand, is met in a set of series.</summary>
/// <param name="Point">The grid point.</param>
/// <param name="Results">The set of series.</param>
/// <param name="Index">The plant's index.</param>
/// <param name="IsDemand">Whether it is the demand, rather than the first rung's flow.</param>
internal sealed record PlaceReliability(PointData Point, PlantResults Results, int Index, bool IsDemand)
{
    public Plant Plant => Horizon.Plants[Index];

    public string Use => IsDemand ? "demand" : "minimum flow";

    /// <summary>What is required, by step.</summary>
    public double[] MonthlyM3s =>
        IsDemand
            ? [.. Horizon.OfPlant(Horizon.DemandM3s, Index).Select(flowM3s => Point.IrrigationFactor * flowM3s)]
            : [.. Horizon.Calendar.Select(month => Plant.LadderM3s[0][month])];

    public double RequiredM3s => Horizon.MeanOfSteps(MonthlyM3s);

    /// <summary>The share of the series that are never short. An infeasible one counts as short.</summary>
    public Estimate OfSeries => Results.Outcomes.ShareOf(Tally.NeverShort);

    /// <summary>The share of the optimal cases' months that are not short.</summary>
    public double OfMonths => 1 - Tally.ShortMonths.Value / Horizon.Steps;

    /// <summary>The share of the water required that the optimal cases give.</summary>
    public double OfVolume => 1 - ShortM3s / RequiredM3s;

    public double ShortM3s => Tally.ShortM3s.Value;

    private Horizon Horizon => Point.Run.Horizon;

    private ShortfallTally Tally => IsDemand ? Results.ByPlant[Index].Demand : Results.ByPlant[Index].Flow;

    /// <summary>Every flow and demand that asks for water, at each grid point whose plants are known.</summary>
    public static IEnumerable<PlaceReliability> All(RunData run) =>
        run.Plants.SelectMany(results => At(run.Points[results.Point], results));

    private static IEnumerable<PlaceReliability> At(PointData point, PlantResults results)
    {
        for (int plant = 0; plant < results.ByPlant.Length; plant++)
        {
            var flow = new PlaceReliability(point, results, plant, IsDemand: false);
            PlaceReliability[] uses = [flow, flow with { IsDemand = true }];
            foreach (PlaceReliability use in uses.Where(use => use.RequiredM3s > 0))
            {
                yield return use;
            }
        }
    }
}
