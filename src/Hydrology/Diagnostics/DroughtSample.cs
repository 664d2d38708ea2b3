using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>Each plant's droughts in many stretches of natural flow.</summary>
/// <param name="meansM3s">The record's mean flows, by plant and calendar month.</param>
/// <param name="startMonth">The first month of every stretch, from 1 for January.</param>
/// <param name="yieldShare">The yield that storage must keep up, as a share of the plant's mean flow.</param>
internal sealed class DroughtSample(double[][] meansM3s, int startMonth, double yieldShare)
{
    private readonly List<Droughts>[] byPlant = Arrays.Tabulate(meansM3s.Length, _ => new List<Droughts>());

    /// <summary>Adds a stretch of flows by month and then by plant.</summary>
    public void Add(double[] naturalM3s)
    {
        for (int plant = 0; plant < byPlant.Length; plant++)
        {
            double[] flowsM3s = Arrays.Column(naturalM3s, byPlant.Length, plant);
            double yieldM3s = yieldShare * meansM3s[plant].Average();
            byPlant[plant].Add(Droughts.Of(flowsM3s, startMonth, meansM3s[plant], yieldM3s));
        }
    }

    /// <summary>One measure of a plant's droughts in each stretch, from the mildest to the worst.</summary>
    public double[] Sorted(int plant, Func<Droughts, double> measure) => [.. byPlant[plant].Select(measure).Order()];
}
