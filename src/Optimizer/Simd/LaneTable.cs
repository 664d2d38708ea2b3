using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>A curve's value, slope and half its second derivative, in every lane.</summary>
internal struct CurveLanes<T>
    where T : unmanaged, ILanes<T>
{
    public T Value;
    public T Slope;
    public T HalfCurvature;
}

/// <summary>
/// Evaluates a table in every lane. Each lane finds its own piece, and the pieces are then worked as one.
/// </summary>
internal sealed unsafe class LaneTable<T>
    where T : unmanaged, ILanes<T>
{
    // A piece is six numbers in a row, which are loaded in pairs.
    private const int OffsetOfEnds = 0;
    private const int OffsetOfValueAndSlope = 2;
    private const int OffsetOfSquareAndCube = 4;

    /// <summary>
    /// Adding 1.5 × 2⁵² rounds a number and leaves it in the low bits, for all lanes in one instruction.
    /// </summary>
    private const double WholeInLowBits = 3L << 51;

    private readonly double firstX;
    private readonly double lastX;
    private readonly double bucketsPerX;
    private readonly uint lastBucket;
    private readonly CurvePiece** pieceOfBucket;

    /// <summary>The table's line, if it is straight. It then needs no search.</summary>
    private readonly Line? line;

    private readonly Scratch* scratch;

    /// <summary>The piece that each lane is on.</summary>
    private readonly CurvePiece** pieceOfLane;

    public LaneTable(CurveTable table, Arena arena)
    {
        Debug.Assert(sizeof(CurvePiece) == (OffsetOfSquareAndCube + 2) * sizeof(double));
        firstX = table.FirstX;
        lastX = table.LastX;
        bucketsPerX = table.BucketsPerX;
        lastBucket = (uint)table.PieceOfBucket.Length - 1;
        line = table.AsLine;

        CurvePiece* pieces = arena.Copy(table.Pieces.ToArray());
        pieceOfBucket = (CurvePiece**)
            arena.Copy(Array.ConvertAll(table.PieceOfBucket.ToArray(), piece => (nint)(pieces + piece)));
        scratch = arena.Allocate<Scratch>(1);
        pieceOfLane = (CurvePiece**)arena.Allocate<nint>(Lane.Count<T>());
    }

    /// <summary>Gives what <see cref="CurveTable.Near"/> gives, but for rounding.</summary>
    [MethodImpl(Jit.Loop)]
    public void LookUp(T* place, CurveLanes<T>* result)
    {
        T x = *place;
        T within = T.Min(T.Max(x, firstX), lastX);
        T isWithin = T.IfLess(0.0, T.Abs(x - within), 0.0, 1.0);
        if (line is Line straight)
        {
            result->Value = T.MulAdd(straight.Slope, within, straight.Intercept);
            result->Slope = isWithin * straight.Slope;
            result->HalfCurvature = 0.0;
            return;
        }

        FindPieces(within);
        T.GatherPair((double**)pieceOfLane, OffsetOfEnds, out T from, out _);
        T.GatherPair((double**)pieceOfLane, OffsetOfValueAndSlope, out T value, out T slope);
        T.GatherPair((double**)pieceOfLane, OffsetOfSquareAndCube, out T square, out T cube);

        // This is Horner's scheme, applied three times.
        T offset = within - from;
        T value2 = T.MulAdd(cube, offset, square);
        T value1 = T.MulAdd(value2, offset, slope);
        T slope1 = T.MulAdd(cube, offset, value2);
        result->Value = T.MulAdd(value1, offset, value);
        result->Slope = isWithin * T.MulAdd(slope1, offset, value1);
        result->HalfCurvature = isWithin * T.MulAdd(cube, offset, slope1);
    }

    [MethodImpl(Jit.Inline)]
    private void FindPieces(T within)
    {
        Scratch* lanes = scratch;
        lanes->X = within;
        lanes->Bucket = T.MulAdd(within - firstX, bucketsPerX, -0.5) + WholeInLowBits;

        CurvePiece** starts = pieceOfBucket;
        CurvePiece** found = pieceOfLane;
        uint last = lastBucket;
        for (int lane = 0; lane < Lane.Count<T>(); lane++)
        {
            // An idle lane may hold NaN, which must still give some bucket. The last piece has no end.
            uint bucket = (uint)((ulong*)&lanes->Bucket)[lane];
            CurvePiece* piece = starts[Math.Min(bucket, last)];
            while (Lane.Of(ref lanes->X, lane) >= piece->To)
            {
                piece++;
            }

            found[lane] = piece;
        }
    }

    private struct Scratch
    {
        public T X;
        public T Bucket;
    }
}
