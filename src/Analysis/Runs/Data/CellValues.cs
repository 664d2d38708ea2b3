using System.Runtime.CompilerServices;

namespace SfPlus.Analysis.Runs;

/// <summary>One quantity of the schedules of some cases, for every plant and month.</summary>
internal sealed class CellValues(Horizon horizon)
{
    /// <summary>By case, and then by cell.</summary>
    private readonly List<double[]> cases = [];

    public int Cases => cases.Count;

    public void AddCase(ReadOnlySpan<double> byCell) => cases.Add(byCell.ToArray());

    /// <summary>One plant's values in some steps of every case, sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Sorted(int plant, params int[] steps)
    {
        double[] values = new double[cases.Count * steps.Length];
        for (int place = 0; place < values.Length; place++)
        {
            (int number, int stepPlace) = Math.DivRem(place, steps.Length);
            values[place] = cases[number][steps[stepPlace] * horizon.Plants.Length + plant];
        }

        Array.Sort(values);
        return values;
    }

    /// <summary>The sum over the plants in each step of every case, sorted.</summary>
    public double[] SortedTotals() =>
        [.. cases.SelectMany(byCell => byCell.Chunk(horizon.Plants.Length)).Select(byPlant => byPlant.Sum()).Order()];
}
