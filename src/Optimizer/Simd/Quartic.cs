using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>Evaluates a polynomial in every lane. This is the only solver code that reads its coefficients.</summary>
internal static unsafe class Quartic<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Gives the polynomial's value, slope and half its second derivative, by Horner's scheme applied three times. It
    /// takes no notice of a hold.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static void Evaluate(Polynomial* curve, T x, out T value, out T slope, out T halfCurvature)
    {
        T top = curve->C4;
        T value3 = T.MulAdd(top, x, curve->C3);
        T value2 = T.MulAdd(value3, x, curve->C2);
        T value1 = T.MulAdd(value2, x, curve->C1);
        T slope2 = T.MulAdd(top, x, value3);
        T slope1 = T.MulAdd(slope2, x, value2);
        value = T.MulAdd(value1, x, curve->C0);
        slope = T.MulAdd(slope1, x, value1);
        halfCurvature = T.MulAdd(T.MulAdd(top, x, slope2), x, slope1);
    }

    /// <summary>Gives the same for a tailwater, which is flat beyond its hold.</summary>
    [MethodImpl(Jit.Inline)]
    public static void EvaluateTailwater(Polynomial* curve, T outflow, out T value, out T slope, out T halfCurvature)
    {
        Debug.Assert(curve->HeldFrom >= 0, "A hold below zero would undo the clamp.");

        // Early iterates can have negative outflows, where the curve means nothing.
        T heldFrom = curve->HeldFrom;
        T clamped = T.Min(T.Max(outflow, 0.0), heldFrom);
        Evaluate(curve, clamped, out value, out T unheldSlope, out T unheldHalfCurvature);
        slope = T.IfLess(outflow, heldFrom, unheldSlope, 0.0);
        halfCurvature = T.IfLess(outflow, heldFrom, unheldHalfCurvature, 0.0);
    }
}
