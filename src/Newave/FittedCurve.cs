using MathNet.Numerics;

namespace SfPlus.Newave;

/// <summary>A polynomial that stands in for a deck's function, and its largest error at the points fitted.</summary>
internal sealed record FittedCurve(Curve Curve, double LargestError)
{
    /// <summary>Fits by least squares. With too few distinct points for the degree, the fit is their mean.</summary>
    public static FittedCurve Of(Func<double, double> function, double[] points, int degree)
    {
        bool isConstant = degree == 0 || points.Distinct().Count() <= degree;
        Curve curve = isConstant ? Curve.Of(points.Average(function)) : LeastSquares(function, points, degree);
        return new FittedCurve(curve, points.Max(point => Math.Abs(curve.At(point) - function(point))));
    }

    private static Curve LeastSquares(Func<double, double> function, double[] points, int degree)
    {
        // The axis is scaled to end at 1, so that the powers of a large flow stay well conditioned.
        double scale = points.Max();
        double[] scaledPoints = [.. points.Select(point => point / scale)];
        double[] scaledTerms = Fit.Polynomial(scaledPoints, [.. points.Select(function)], degree);
        return Curve.Of([.. scaledTerms.Select((term, power) => term / Math.Pow(scale, power))]);
    }
}
