using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Problem;

/// <summary>Moves the arrays of a group of cases into a machine, each case into its lane.</summary>
internal static class CaseLanes
{
    /// <summary>
    /// Spare lanes repeat the last case, since numbers that mean nothing can be slow to compute with.
    /// </summary>
    public static void Put(
        this Machine machine,
        Variable[] variables,
        ReadOnlySpan<Case> cases,
        Func<Case, double[]?> cells
    )
    {
        Arrays arrays = default;
        for (int lane = 0; lane < machine.Lanes; lane++)
        {
            arrays[lane] = cells(cases.InLane(lane));
        }

        machine.Put(variables, arrays[..machine.Lanes]);
    }

    public static Case InLane(this ReadOnlySpan<Case> cases, int lane) => cases[Math.Min(lane, cases.Length - 1)];

    [System.Runtime.CompilerServices.InlineArray(VectorShape.MostLanes)]
    private struct Arrays
    {
        private double[]? first;
    }
}
