using MathNet.Numerics;

namespace SfPlus.Newave;

/// <summary>A table of points on one of a deck's curves, and how far it strays from that curve between them.</summary>
internal sealed record SampledCurve(double[] Xs, double[] Ys, double LargestError)
{
    /// <summary>The points are chosen among this many even places, at which the error is measured too.</summary>
    private const int Places = 401;

    /// <summary>More would not fit on a line that a person can read.</summary>
    private const int MostPoints = 24;

    /// <summary>
    /// Begins with the ends, and adds the place of the largest error until that is within a tolerance.
    /// </summary>
    public static SampledCurve Of(Func<double, double> function, double from, double to, double tolerance)
    {
        double[] places = Generate.LinearSpaced(Places, from, to);
        SortedSet<double> chosen = [places[0], places[^1]];
        while (true)
        {
            double[] xs = [.. chosen];
            double[] ys = Array.ConvertAll(xs, x => function(x));
            var table = CurveTable.Through(xs, ys);
            double Error(double x) => Math.Abs(table.At(x) - function(x));

            double worst = places.MaxBy(Error);
            if (Error(worst) <= tolerance || chosen.Count == MostPoints || !chosen.Add(worst))
            {
                return new SampledCurve(xs, ys, Error(worst));
            }
        }
    }

    public static SampledCurve Constant(double value, double error) => new(Xs: [0], Ys: [value], error);
}
