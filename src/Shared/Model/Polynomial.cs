using System.Runtime.CompilerServices;

namespace SfPlus;

/// <summary>The polynomial C0 + C1·x + … + C4·x⁴, which keeps its value beyond <see cref="HeldFrom"/>.</summary>
internal readonly record struct Polynomial(
    double C0,
    double C1,
    double C2,
    double C3,
    double C4,
    double HeldFrom = double.PositiveInfinity
)
{
    /// <summary>The search for a tailwater's hold starts at a litre a second.</summary>
    private const double SmallestFlowM3s = 1e-3;

    /// <summary>It ends at five times the Amazon's floods: a curve that behaves up to there needs no hold.</summary>
    private const double LargestFlowM3s = 2e6;

    /// <summary>It tries flows that are 1% apart.</summary>
    private const double SearchRatio = 1.01;

    public bool IsConstant => HeldFrom == 0 || (C1 == 0 && C2 == 0 && C3 == 0 && C4 == 0);

    public bool IsHeld => !double.IsPositiveInfinity(HeldFrom);

    /// <summary>This as a straight line, or null if it is anything else.</summary>
    public Line? AsLine => C2 == 0 && C3 == 0 && C4 == 0 && !IsHeld ? new Line(Intercept: C0, Slope: C1) : null;

    /// <summary>Makes the curve with these coefficients, the constant first.</summary>
    public static Polynomial Of(params double[] coefficients)
    {
        double C(int power) => coefficients.ElementAtOrDefault(power);
        return new Polynomial(C(0), C(1), C(2), C(3), C(4));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x)
    {
        x = double.MinNative(HeldFrom, x);
        return C0 + x * (C1 + x * (C2 + x * (C3 + x * C4)));
    }

    public double Slope(double x) => x < HeldFrom ? C1 + x * (2 * C2 + x * (3 * C3 + x * 4 * C4)) : 0;

    /// <summary>
    /// Returns this curve as a tailwater: held at its first peak, past which spilling would gain false head, or where
    /// it rises to <paramref name="drownedLevelM"/>, past which the head would be negative.
    /// </summary>
    public Polynomial AsTailwater(double drownedLevelM)
    {
        if (IsConstant)
        {
            return this;
        }

        double? lastGoodFlow = null;
        for (double flow = SmallestFlowM3s; flow < LargestFlowM3s; flow *= SearchRatio)
        {
            if (!Misbehaves(flow, drownedLevelM))
            {
                lastGoodFlow = flow;
            }
            else if (lastGoodFlow is not null)
            {
                return this with { HeldFrom = LastGoodFlow(lastGoodFlow.Value, flow, drownedLevelM) };
            }
        }

        // A curve that is good nowhere is held from the start.
        return lastGoodFlow is null ? this with { HeldFrom = 0 } : this;
    }

    private bool Misbehaves(double flow, double drownedLevelM) =>
        Slope(flow) < 0 || (C0 < drownedLevelM && At(flow) >= drownedLevelM);

    private double LastGoodFlow(double good, double bad, double drownedLevelM)
    {
        Polynomial curve = this;
        return Bisection.Narrow(flow => !curve.Misbehaves(flow, drownedLevelM), good, bad).LastHolding;
    }
}
