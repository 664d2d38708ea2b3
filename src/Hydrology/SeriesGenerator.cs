using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology;

/// <summary>
/// Makes synthetic series. Each depends only on the model, the seed and its own number. An instance serves one thread.
/// </summary>
public sealed class SeriesGenerator
{
    private readonly ISimulation simulation;
    private readonly NaturalFlowSum naturalFlowSum;
    private readonly Noise noise = new();
    private readonly long seed;

    // Series are made in blocks of four, one in each lane. These hold a block, by step and then by site or by plant.
    private readonly Vector256<double>[] blockLocalM3s;
    private readonly Vector256<double>[] blockNaturalM3s;
    private long heldBlock = -1;

    internal SeriesGenerator(
        IFlowProcess process,
        bool conditioned,
        NaturalFlowSum naturalFlowSum,
        long seed,
        int months
    )
    {
        this.naturalFlowSum = naturalFlowSum;
        this.seed = seed;

        // A process makes whole years. The months past the horizon are not used.
        int years = (months + 11) / 12;
        simulation = process.Prepare(years, conditioned);
        blockLocalM3s = new Vector256<double>[12 * years * naturalFlowSum.Sites];
        blockNaturalM3s = new Vector256<double>[months * naturalFlowSum.Plants];
    }

    /// <summary>
    /// Fills in a series' natural flows in m³/s, by month and then by plant. Consecutive numbers are the fastest to ask
    /// for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Generate(long series, Span<double> naturalM3s)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(series);
        ArgumentOutOfRangeException.ThrowIfNotEqual(naturalM3s.Length, blockNaturalM3s.Length);
        long block = series / Noise.Lanes;
        if (block != heldBlock)
        {
            noise.Restart(seed, firstSeries: block * Noise.Lanes);
            simulation.Simulate(noise, blockLocalM3s);
            naturalFlowSum.AddUp(blockLocalM3s, blockNaturalM3s);
            heldBlock = block;
        }

        int lane = (int)(series % Noise.Lanes);
        ReadOnlySpan<double> fromLane = MemoryMarshal.Cast<Vector256<double>, double>(blockNaturalM3s)[lane..];
        for (int cell = 0; cell < naturalM3s.Length; cell++)
        {
            naturalM3s[cell] = fromLane[cell * Noise.Lanes];
        }
    }
}
