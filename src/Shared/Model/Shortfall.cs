using System.Runtime.CompilerServices;

namespace SfPlus;

/// <summary>Tells a shortfall from the trace of one that a solver's tolerance leaves.</summary>
internal static class Shortfall
{
    /// <summary>A litre a second is a trace, within the two shares below.</summary>
    private const double TraceM3s = 1e-3;

    /// <summary>This share of what is required is always a trace, so that a large river has a larger one.</summary>
    private const double LeastTraceShare = 1e-4;

    /// <summary>More than this share never is, so that a brook's shortfalls count too.</summary>
    private const double MostTraceShare = 1e-2;

    /// <summary>Returns what a month's flow lacks of what is required, or exactly zero if that is a trace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Of(double requiredM3s, double givenM3s)
    {
        double lackM3s = requiredM3s - givenM3s;
        double atMost = double.MinNative(TraceM3s, MostTraceShare * requiredM3s);
        double traceM3s = double.MaxNative(atMost, LeastTraceShare * requiredM3s);
        return lackM3s > traceM3s ? lackM3s : 0;
    }
}
