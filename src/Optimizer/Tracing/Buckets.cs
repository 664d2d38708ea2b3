using System.Numerics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// A table in the precision of the lanes, with its span cut into equal buckets. A search starts from its place's
/// bucket.
/// </summary>
internal sealed class Buckets<TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    public Buckets(CurveTable table, int count)
    {
        static TNumber[] NumbersOf(CurvePiece piece) =>
            Array.ConvertAll([piece.From, piece.Value, piece.Slope, piece.Square, piece.Cube], TNumber.CreateChecked);

        Pieces = Array.ConvertAll(table.Pieces.ToArray(), NumbersOf);
        FirstX = Pieces[0][0];
        PerX = TNumber.CreateChecked((count - 1) / (table.LastX - table.FirstX));
        PieceBefore = new int[count];
        int before = 0;
        for (int bucket = 0; bucket < count; bucket++)
        {
            while (before + 1 < Pieces.Length && BucketOf(Pieces[before + 1][0], FirstX, PerX) < bucket)
            {
                before++;
            }

            PieceBefore[bucket] = before;
        }
    }

    /// <summary>By piece: where it begins, and the coefficients of its cubic.</summary>
    public TNumber[][] Pieces { get; }

    public TNumber FirstX { get; }

    /// <summary>The number of buckets in a unit of x.</summary>
    public TNumber PerX { get; }

    /// <summary>By bucket, the last piece that begins before it, or the first piece.</summary>
    public int[] PieceBefore { get; }

    /// <summary>NaN gives some number too, which may be out of range.</summary>
    [MethodImpl(Jit.Inline)]
    public static int BucketOf(TNumber x, TNumber firstX, TNumber perX) =>
        TNumber.ConvertToIntegerNative<int>((x - firstX) * perX);
}
