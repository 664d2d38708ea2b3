using System.Runtime.Intrinsics;

namespace SfPlus.Hydrology;

/// <summary>Each node fits the model itself, so the fit avoids Math.Log and Math.Exp, whose last bit depends on the C library.</summary>
internal static class Portable
{
    public static double Log(double x) => Vector256.Log(Vector256.Create(x))[0];

    public static double Exp(double x) => Vector256.Exp(Vector256.Create(x))[0];
}
