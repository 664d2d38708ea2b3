using System.Runtime.Intrinsics;

namespace SfPlus.Hydrology.Numerics;

/// <summary>
/// Arithmetic that gives the same bits on every machine, which matters because each node fits the model itself. The
/// last bit of Math.Log and Math.Exp depends on the C library, while their vector forms are managed code.
/// </summary>
internal static class Portable
{
    public static double Log(double x) => Vector256.Log(Vector256.Create(x))[0];

    public static double Exp(double x) => Vector256.Exp(Vector256.Create(x))[0];

    /// <summary>Adds the lanes in a fixed order, which Vector256.Sum does not promise.</summary>
    public static double Sum(Vector256<double> lanes) => lanes[0] + lanes[1] + lanes[2] + lanes[3];
}
