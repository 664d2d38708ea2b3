using System.Runtime.CompilerServices;
using MathNet.Numerics.Interpolation;

namespace SfPlus;

/// <summary>A curve at one place, with its slope and half its second derivative.</summary>
internal readonly record struct CurvePoint(double Value, double Slope, double HalfCurvature);

/// <summary>A stretch of a table: a cubic in the offset from where it begins.</summary>
internal readonly record struct CurvePiece(
    double From,
    double To,
    double Value,
    double Slope,
    double Square,
    double Cube
);

/// <summary>
/// A curve through the points of a table. Between two points it is the cubic of Fritsch and Butland's method (PCHIP),
/// which never overshoots them and has no corner for Newton's method to trip on. Beyond its ends it is flat.
/// </summary>
internal sealed class CurveTable
{
    /// <summary>With this many buckets for each point, a search seldom has a step to take from its bucket.</summary>
    private const int BucketsPerPoint = 32;

    /// <summary>A table that misses a line by no more than this share of its values misses it by rounding.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>One for each point. The last has no length, and makes the curve exact at its end.</summary>
    private readonly CurvePiece[] pieces;

    /// <summary>The table's span is cut into equal buckets. Each has a piece that begins before it.</summary>
    private readonly int[] pieceOfBucket;

    private readonly double bucketsPerX;

    private CurveTable(CurvePiece[] pieces)
    {
        this.pieces = pieces;
        FirstX = pieces[0].From;
        LastX = pieces[^1].From;
        Highest = pieces.Max(piece => piece.Value);
        AsLine = FindLine();

        pieceOfBucket = new int[BucketsPerPoint * pieces.Length];
        bucketsPerX = (pieceOfBucket.Length - 1) / (LastX - FirstX);
        int piece = 0;
        for (int bucket = 0; bucket < pieceOfBucket.Length; bucket++)
        {
            while (piece + 1 < pieces.Length && BucketOf(pieces[piece + 1].From) < bucket)
            {
                piece++;
            }

            pieceOfBucket[bucket] = piece;
        }
    }

    public double FirstX { get; }

    public double LastX { get; }

    /// <summary>Its largest value, which is that of one of its points.</summary>
    public double Highest { get; }

    /// <summary>The places of its points, in rising order.</summary>
    public IEnumerable<double> Xs => pieces.Select(piece => piece.From);

    /// <summary>The line that it follows between its ends, if it follows one.</summary>
    public Line? AsLine { get; }

    /// <summary>The solver's lanes make their own copy of these.</summary>
    public ReadOnlySpan<CurvePiece> Pieces => pieces;

    /// <summary>Makes the curve through two or more points, whose places rise.</summary>
    public static CurveTable Through(double[] xs, double[] ys)
    {
        IInterpolation interpolation =
            xs.Length == 2 ? LinearSpline.InterpolateSorted(xs, ys) : CubicSpline.InterpolatePchipSorted(xs, ys);
        double[] slopes = Array.ConvertAll(xs, interpolation.Differentiate);

        // The library does not show its coefficients. They follow from the values and slopes at a piece's ends.
        var pieces = new CurvePiece[xs.Length];
        for (int i = 0; i < xs.Length - 1; i++)
        {
            double width = xs[i + 1] - xs[i];
            double chord = (ys[i + 1] - ys[i]) / width;
            double square = (3 * chord - 2 * slopes[i] - slopes[i + 1]) / width;
            double cube = (slopes[i] + slopes[i + 1] - 2 * chord) / (width * width);
            pieces[i] = new CurvePiece(From: xs[i], To: xs[i + 1], ys[i], slopes[i], square, cube);
        }

        pieces[^1] = new CurvePiece(From: xs[^1], To: double.PositiveInfinity, ys[^1], slopes[^1], Square: 0, Cube: 0);
        return new CurveTable(pieces);
    }

    /// <summary>The same curve, without the pieces that lie wholly outside an interval.</summary>
    public CurveTable Within(double from, double to)
    {
        int first = Math.Clamp(Array.FindLastIndex(pieces, piece => piece.From <= from), 0, pieces.Length - 2);
        int last = Math.Clamp(pieces.Count(piece => piece.From < to), first + 1, pieces.Length - 1);
        CurvePiece end = pieces[last] with { To = double.PositiveInfinity, Square = 0, Cube = 0 };
        return new CurveTable([.. pieces[first..last], end]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x)
    {
        double within = Clamp(x);
        ref readonly CurvePiece piece = ref PieceAt(within);
        double offset = within - piece.From;
        return piece.Value + offset * (piece.Slope + offset * (piece.Square + offset * piece.Cube));
    }

    /// <summary>Gives the same value as <see cref="At"/>, with its derivatives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CurvePoint Near(double x)
    {
        double within = Clamp(x);
        ref readonly CurvePiece piece = ref PieceAt(within);
        double offset = within - piece.From;

        // This is Horner's scheme, applied three times.
        double cubePart = offset * piece.Cube;
        double value2 = piece.Square + cubePart;
        double value1 = piece.Slope + offset * value2;
        double value = piece.Value + offset * value1;
        double slope1 = value2 + cubePart;
        return within == x
            ? new CurvePoint(value, Slope: value1 + offset * slope1, HalfCurvature: slope1 + cubePart)
            : new CurvePoint(value, Slope: 0, HalfCurvature: 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Line TangentAt(double x)
    {
        CurvePoint point = Near(x);
        return Line.Through(x, point.Value, point.Slope);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Clamp(double x) => double.MinNative(double.MaxNative(x, FirstX), LastX);

    /// <summary>NaN too gives some bucket.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint BucketOf(double x)
    {
        int bucket = double.ConvertToIntegerNative<int>((x - FirstX) * bucketsPerX);
        return Math.Min((uint)bucket, (uint)pieceOfBucket.Length - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly CurvePiece PieceAt(double x)
    {
        // The last piece has no end, so the search stays within the array.
        ref CurvePiece piece = ref pieces[pieceOfBucket[BucketOf(x)]];
        while (x >= piece.To)
        {
            piece = ref Unsafe.Add(ref piece, 1);
        }

        return ref piece;
    }

    private Line? FindLine()
    {
        double slope = (pieces[^1].Value - pieces[0].Value) / (LastX - FirstX);
        var line = Line.Through(FirstX, pieces[0].Value, slope);
        double rounding = RoundingShare * pieces.Max(piece => Math.Abs(piece.Value));

        // The points beyond a table that was cut short still bend its last pieces, so the slopes must agree too.
        bool Follows(CurvePiece piece) =>
            Math.Abs(piece.Value - line.At(piece.From)) <= rounding
            && Math.Abs(piece.Slope - slope) * (LastX - FirstX) <= rounding * pieces.Length;

        return pieces.All(Follows) ? line : null;
    }
}
