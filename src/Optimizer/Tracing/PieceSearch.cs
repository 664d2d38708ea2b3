using System.Numerics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>Finds the piece of a table that each lane is on: the last that begins at or before its place.</summary>
internal sealed unsafe class PieceSearch : IRoutine
{
    /// <summary>A piece is where it begins, and the four coefficients of its cubic.</summary>
    private const int NumbersPerPiece = 5;

    private readonly Tape tape;
    private readonly CurveTable table;

    /// <summary>The place that is looked up, and then the numbers of its piece.</summary>
    private readonly Variable[] variables;

    public PieceSearch(Tape tape, CurveTable table)
    {
        this.tape = tape;
        this.table = table;
        variables = tape.Shared(1 + NumbersPerPiece);
        Addresses = variables.Select(variable => variable.Address).ToHashSet();
    }

    public IReadOnlySet<Address> Addresses { get; }

    public int Operations => 0;

    /// <summary>Gives where the piece begins, and its cubic in the offset from there. x lies within the table.</summary>
    public (Real From, Real[] Coefficients) PieceAt(Real x)
    {
        variables[0].Value = x;
        tape.Call(this);
        return (variables[1].Value, [.. variables[2..].Select(variable => variable.Value)]);
    }

    public Code Prepare(VectorShape shape, Arena arena)
    {
        int offset = variables[0].Address.Index * shape.Bytes;
        return shape.IsSingle
            ? new LaneByLane<float>(table, shape.Lanes, offset, arena).Run
            : new LaneByLane<double>(table, shape.Lanes, offset, arena).Run;
    }

    private struct Piece<TNumber>
    {
        public TNumber From;
        public TNumber Value;
        public TNumber Slope;
        public TNumber Square;
        public TNumber Cube;
    }

    private sealed class LaneByLane<TNumber>
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
    {
        private const int BucketsPerPiece = 16;

        private readonly int lanes;
        private readonly int offset;
        private readonly TNumber firstX;
        private readonly TNumber bucketsPerX;
        private readonly uint lastBucket;

        /// <summary>The table's span is cut into equal buckets. Each has a piece that begins before it.</summary>
        private readonly Piece<TNumber>** pieceOfBucket;

        public LaneByLane(CurveTable table, int lanes, int offset, Arena arena)
        {
            this.lanes = lanes;
            this.offset = offset;
            int count = table.Pieces.Length;
            Piece<TNumber>* pieces = arena.Allocate<Piece<TNumber>>(count + 1);
            for (int index = 0; index < count; index++)
            {
                CurvePiece piece = table.Pieces[index];
                pieces[index] = new Piece<TNumber>
                {
                    From = TNumber.CreateChecked(piece.From),
                    Value = TNumber.CreateChecked(piece.Value),
                    Slope = TNumber.CreateChecked(piece.Slope),
                    Square = TNumber.CreateChecked(piece.Square),
                    Cube = TNumber.CreateChecked(piece.Cube),
                };
            }

            // No place is at or after NaN, so every search ends here at the latest.
            pieces[count].From = TNumber.NaN;
            firstX = pieces[0].From;
            lastBucket = (uint)(BucketsPerPiece * count);
            bucketsPerX = TNumber.CreateChecked(lastBucket / (table.LastX - table.FirstX));
            pieceOfBucket = (Piece<TNumber>**)arena.Allocate<nint>(lastBucket + 1);
            int before = 0;
            for (uint bucket = 0; bucket <= lastBucket; bucket++)
            {
                while (before + 1 < count && BucketOf(pieces[before + 1].From) < bucket)
                {
                    before++;
                }

                pieceOfBucket[bucket] = pieces + before;
            }
        }

        [MethodImpl(Jit.Loop)]
        public void Run(byte** spaces)
        {
            nint stride = lanes;
            var number = (TNumber*)(spaces[(int)Space.Shared] + offset);
            for (TNumber* end = number + stride; number < end; number++)
            {
                TNumber x = *number;
                Piece<TNumber>* piece = pieceOfBucket[BucketOf(x)];
                while (x >= piece[1].From)
                {
                    piece++;
                }

                number[stride] = piece->From;
                number[2 * stride] = piece->Value;
                number[3 * stride] = piece->Slope;
                number[4 * stride] = piece->Square;
                number[5 * stride] = piece->Cube;
            }
        }

        /// <summary>NaN too gives some bucket.</summary>
        [MethodImpl(Jit.Inline)]
        private uint BucketOf(TNumber x) =>
            Math.Min((uint)TNumber.ConvertToIntegerNative<int>((x - firstX) * bucketsPerX), lastBucket);
    }
}
