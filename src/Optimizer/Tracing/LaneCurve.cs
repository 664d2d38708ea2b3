namespace SfPlus.Optimizer.Tracing;

/// <summary>A curve's value, its slope and half its second derivative, in every lane.</summary>
internal readonly record struct LanePoint(Real Value, Real Slope, Real HalfCurvature);

/// <summary>Evaluates a curve in every lane. It gives what <see cref="Curve.At"/> gives, but for rounding.</summary>
internal sealed class LaneCurve(Tape tape, Curve curve)
{
    private readonly PieceSearch? search = curve is { Table: CurveTable table, AsLine: null } ? new(tape, table) : null;

    public LaneCurve(Tape tape, CurveTable table)
        : this(tape, Curve.Of(table)) { }

    public Real At(Real x) => Near(x).Value;

    public LanePoint Near(Real x) => Seek(x)();

    /// <summary>
    /// Begins to evaluate it, and returns the means to finish. Several tables are read fastest if all are begun before
    /// any is finished.
    /// </summary>
    public Func<LanePoint> Seek(Real x)
    {
        if (curve.IsConstant)
        {
            return () => new LanePoint(curve.At(0), Slope: 0, HalfCurvature: 0);
        }

        if (curve.Table is not CurveTable table)
        {
            return () => NearOnPolynomial(curve.Polynomial, x);
        }

        Real within = Real.Clamp(x, table.FirstX, table.LastX);
        search?.Seek(within);
        return () => NearInTable(table, x, within);
    }

    private static LanePoint NearOnPolynomial(Polynomial polynomial, Real x)
    {
        (double c0, double c1, double c2, double c3, double c4, double heldFrom) = polynomial;
        LanePoint point = Horner(Real.Min(x, heldFrom), c0, c1, c2, c3, c4);
        Real isFree = polynomial.IsHeld ? Real.IfLess(x, heldFrom, 1, 0) : 1;
        return new LanePoint(point.Value, isFree * point.Slope, isFree * point.HalfCurvature);
    }

    /// <summary>Applies Horner's scheme three times over, to coefficients that begin with the constant.</summary>
    private static LanePoint Horner(Real x, params Real[] coefficients)
    {
        Real value = 0;
        Real slope = 0;
        Real halfCurvature = 0;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            halfCurvature = slope + halfCurvature * x;
            slope = value + slope * x;
            value = coefficients[power] + value * x;
        }

        return new LanePoint(value, slope, halfCurvature);
    }

    private LanePoint NearInTable(CurveTable table, Real x, Real within)
    {
        LanePoint point;
        if (search is null)
        {
            (double intercept, double slope) = table.AsLine!.Value;
            point = Horner(within, intercept, slope);
        }
        else
        {
            (Real from, Real[] coefficients) = search.Piece;
            point = Horner(within - from, coefficients);
        }

        Real isWithin = Real.IfLess(0, Real.Abs(x - within), 0, 1);
        return new LanePoint(point.Value, isWithin * point.Slope, isWithin * point.HalfCurvature);
    }
}
