using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>Reaches a single case's number within a vector.</summary>
internal static class Lane
{
    [MethodImpl(Jit.Inline)]
    public static int Count<T>()
        where T : unmanaged, ILanes<T> => Unsafe.SizeOf<T>() / sizeof(double);

    [MethodImpl(Jit.Inline)]
    public static ref double Of<T>(ref T vector, int lane)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(lane >= 0 && lane < Count<T>());
        return ref Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);
    }
}
