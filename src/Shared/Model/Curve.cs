using System.Runtime.CompilerServices;

namespace SfPlus;

/// <summary>A polynomial of degree four at most. It keeps its value beyond <see cref="HeldFrom"/>.</summary>
internal readonly record struct Curve(
    double C0,
    double C1,
    double C2,
    double C3,
    double C4,
    double HeldFrom = double.PositiveInfinity
)
{
    /// <summary>Five times the Amazon's floods: a curve that behaves up to here needs no hold.</summary>
    private const double LargestFlowM3s = 2e6;

    public bool IsConstant => HeldFrom == 0 || (C1 == 0 && C2 == 0 && C3 == 0 && C4 == 0);

    public static Curve Of(params double[] coefficients)
    {
        double C(int power) => coefficients.ElementAtOrDefault(power);
        return new Curve(C(0), C(1), C(2), C(3), C(4));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x)
    {
        x = double.MinNative(HeldFrom, x);
        return C0 + x * (C1 + x * (C2 + x * (C3 + x * C4)));
    }

    public double Slope(double x) => x < HeldFrom ? C1 + x * (2 * C2 + x * (3 * C3 + x * 4 * C4)) : 0;

    /// <summary>The lowest and highest values on an interval, from 257 evenly spaced points.</summary>
    public (double Lowest, double Highest) Range(double from, double to)
    {
        Curve curve = this;
        double[] values = [.. Enumerable.Range(0, 257).Select(i => curve.At(from + (to - from) * i / 256))];
        return (values.Min(), values.Max());
    }

    /// <summary>
    /// This curve as a tailwater: held at its first peak, past which spilling would gain false head, or where it
    /// rises to <paramref name="drownedLevelM"/>, past which the head would be negative.
    /// </summary>
    public Curve AsTailwater(double drownedLevelM)
    {
        Curve curve = this;
        bool Stops(double flow) =>
            curve.Slope(flow) < 0 || (curve.C0 < drownedLevelM && curve.At(flow) >= drownedLevelM);

        double? rising = null;
        for (double flow = 1e-3; flow < LargestFlowM3s && !IsConstant; flow *= 1.01)
        {
            if (!Stops(flow))
            {
                rising = flow;
            }
            else if (rising is double low)
            {
                for (int i = 0; i < 60; i++)
                {
                    double middle = (low + flow) / 2;
                    (low, flow) = Stops(middle) ? (low, middle) : (middle, flow);
                }

                return this with
                {
                    HeldFrom = low,
                };
            }
        }

        return rising is null && !IsConstant ? this with { HeldFrom = 0 } : this;
    }
}
