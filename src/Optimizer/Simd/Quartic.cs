using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

internal static unsafe class Quartic<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>A curve's value, slope and half its second derivative, by Horner's scheme applied three times.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Evaluate(Curve* curve, T x, out T value, out T slope, out T halfBend)
    {
        T top = curve->C4;
        T value3 = T.MulAdd(top, x, curve->C3);
        T value2 = T.MulAdd(value3, x, curve->C2);
        T value1 = T.MulAdd(value2, x, curve->C1);
        T slope2 = T.MulAdd(top, x, value3);
        T slope1 = T.MulAdd(slope2, x, value2);
        value = T.MulAdd(value1, x, curve->C0);
        slope = T.MulAdd(slope1, x, value1);
        halfBend = T.MulAdd(T.MulAdd(top, x, slope2), x, slope1);
    }
}
