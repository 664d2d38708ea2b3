using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer;

internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// A hot loop: optimized from its first call, and compiled alone. The JIT stops inlining once a method has about
    /// 500 temporaries, so merging two such loops would turn their vector operators into calls.
    /// </summary>
    public const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
