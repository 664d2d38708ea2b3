using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Vectors;

/// <summary>The two ways in which hot code asks to be compiled.</summary>
internal static class Jit
{
    /// <summary>Marks a piece of a hot loop, which must not cost a call.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Marks a hot loop, which is optimized from its first call and compiled alone. The JIT stops inlining once a
    /// method has too many temporaries, so merging two such loops would turn their vector operators into calls.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
