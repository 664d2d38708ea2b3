using System.Runtime.CompilerServices;

namespace SfPlus;

/// <summary>Tells a shortfall from the trace of one that a solver's tolerance leaves.</summary>
internal static class Shortfall
{
    /// <summary>
    /// A lack of up to this share of what is required is a trace. On rivers of every size, the solvers' traces lie far
    /// below it and true shortfalls far above.
    /// </summary>
    public const double TraceShare = 1e-4;

    /// <summary>
    /// A rule that passes a hard limit by up to this much in a month, which is a m³, has only rounded.
    /// </summary>
    public const double BreachTraceHm3 = 1e-6;

    /// <summary>Returns what a month's flow lacks of what is required, or exactly zero if that is a trace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double requiredM3s, double givenM3s)
    {
        double lackM3s = requiredM3s - givenM3s;
        return lackM3s > TraceShare * requiredM3s ? lackM3s : 0;
    }
}
