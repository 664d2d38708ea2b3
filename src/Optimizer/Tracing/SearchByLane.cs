using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>A <see cref="PieceSearch"/> for any table and processor, one lane at a time.</summary>
internal sealed unsafe class SearchByLane<TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    /// <summary>With this many, a search seldom has a step to take from its bucket.</summary>
    private const int BucketsPerPiece = 32;

    private readonly int lanes;
    private readonly int firstVariable;
    private readonly TNumber firstX;
    private readonly TNumber bucketsPerX;
    private readonly uint lastBucket;
    private readonly TNumber** pieceOfBucket;
    private readonly TNumber* lastPiece;

    public SearchByLane(CurveTable table, int lanes, int firstVariable, Arena arena)
    {
        this.lanes = lanes;
        this.firstVariable = firstVariable;
        var buckets = new Buckets<TNumber>(table, BucketsPerPiece * table.Pieces.Length);
        firstX = buckets.FirstX;
        bucketsPerX = buckets.PerX;
        lastBucket = (uint)buckets.PieceBefore.Length - 1;

        // No place is at or after NaN, so every search ends there at the latest.
        TNumber* pieces = arena.Copy<TNumber>([.. buckets.Pieces.SelectMany(piece => piece), TNumber.NaN]);
        nint[] starts = Array.ConvertAll(buckets.PieceBefore, piece =>
            (nint)(pieces + piece * PieceSearch.NumbersPerPiece)
        );
        lastPiece = pieces + (table.Pieces.Length - 1) * PieceSearch.NumbersPerPiece;
        pieceOfBucket = (TNumber**)arena.Copy(starts);
    }

    [MethodImpl(Jit.Loop)]
    public void Run(byte** spaces)
    {
        nint stride = lanes;
        TNumber* number = (TNumber*)spaces[(int)Space.Shared] + firstVariable * stride;
        for (TNumber* end = number + stride; number < end; number++)
        {
            TNumber x = *number;
            TNumber* piece = pieceOfBucket[
                Math.Min((uint)Buckets<TNumber>.BucketOf(x, firstX, bucketsPerX), lastBucket)
            ];
            while (x >= piece[PieceSearch.NumbersPerPiece])
            {
                piece += PieceSearch.NumbersPerPiece;
            }

            Debug.Assert(piece <= lastPiece);
            number[stride] = piece[0];
            number[2 * stride] = piece[1];
            number[3 * stride] = piece[2];
            number[4 * stride] = piece[3];
            number[5 * stride] = piece[4];
        }
    }
}
