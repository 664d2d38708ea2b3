using System.Runtime.CompilerServices;

namespace SfPlus;

/// <summary>
/// One quantity as a function of another: a table if it has one, and otherwise a polynomial. <see cref="At"/> is its
/// definition. Code that can only handle a straight line must ask for one with <see cref="AsLine"/>.
/// </summary>
internal readonly record struct Curve(Polynomial Polynomial, CurveTable? Table = null)
{
    /// <summary><see cref="Samples"/> divides its interval into this many parts, unless told otherwise.</summary>
    private const int SampledParts = 256;

    public bool IsConstant => Table is null ? Polynomial.IsConstant : Table.AsLine is { Slope: 0 };

    /// <summary>Where the curve ends. It keeps its last value from there on.</summary>
    public double HeldFrom => Table?.LastX ?? Polynomial.HeldFrom;

    /// <summary>The curve as a straight line, if it is one. A table is one only between its ends.</summary>
    public Line? AsLine => Table is null ? Polynomial.AsLine : Table.AsLine;

    public static implicit operator Curve(Polynomial polynomial) => new(polynomial);

    /// <summary>Makes the polynomial with these coefficients, the constant first.</summary>
    public static Curve Of(params double[] coefficients) => Polynomial.Of(coefficients);

    public static Curve Of(CurveTable table) => new(Polynomial.Of(0), table);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x) => Table is null ? Polynomial.At(x) : Table.At(x);

    public double Slope(double x) => Table is null ? Polynomial.Slope(x) : Table.Near(x).Slope;

    /// <summary>Evenly spaced places on an interval, with those of a table's own points, in rising order.</summary>
    public double[] Samples(double from, double to, int parts = SampledParts)
    {
        IEnumerable<double> even = Enumerable.Range(0, parts + 1).Select(i => from + (to - from) * i / parts);
        return [.. even.Concat(PointsBetween(from, to)).Order()];
    }

    /// <summary>Finds the lowest and highest values on an interval, from its samples.</summary>
    public (double Lowest, double Highest) Range(double from, double to)
    {
        double[] values = Array.ConvertAll(Samples(from, to), At);
        return (values.Min(), values.Max());
    }

    /// <summary>Finds the slope that is furthest from zero on an interval, from its samples.</summary>
    public double SteepestSlope(double from, double to) =>
        AsLine?.Slope ?? Samples(from, to).Select(Slope).MaxBy(Math.Abs);

    /// <summary>Finds where a rising curve first reaches a value. It is an end of the interval if nowhere.</summary>
    public double PlaceOf(double value, double from, double to)
    {
        // A table's own point is found exactly, so that a lake that starts full is full to the last bit.
        foreach (double x in (double[])[from, .. PointsBetween(from, to), to])
        {
            if (At(x) == value)
            {
                return x;
            }
        }

        Curve curve = this;
        return Bisection.Narrow(x => curve.At(x) < value, from, to).FirstFailing;
    }

    private IEnumerable<double> PointsBetween(double from, double to) => Table?.Xs.Where(x => x > from && x < to) ?? [];
}
