using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// A <see cref="PieceSearch"/> for all lanes at once. One instruction of AVX-512 lets each lane pick any number from
/// two vectors, so a short table needs no access to memory by lane.
/// </summary>
internal sealed unsafe class SearchInRegisters<TNumber>
    where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
{
    /// <summary>Beyond this many pieces, going lane by lane is as quick.</summary>
    private const int MostPieces = 128;

    private static int PerPair => 2 * Vector512<TNumber>.Count;

    private readonly int firstVariable;
    private readonly TNumber firstX;
    private readonly TNumber bucketsPerX;

    /// <summary>The first step of a search from a bucket. Each next one is half as long.</summary>
    private readonly int firstStep;

    /// <summary>The numbers in each of the columns, which is a multiple of <see cref="PerPair"/>.</summary>
    private readonly int length;

    /// <summary>A column of the buckets' pieces, as whole numbers, and then one for each number of a piece.</summary>
    private readonly TNumber* columns;

    public SearchInRegisters(CurveTable table, int firstVariable, Arena arena)
    {
        this.firstVariable = firstVariable;

        // The columns end with NaN, at which no search arrives.
        int count = table.Pieces.Length;
        length = (count / PerPair + 1) * PerPair;
        var buckets = new Buckets<TNumber>(table, length);
        firstX = buckets.FirstX;
        bucketsPerX = buckets.PerX;
        int[] before = buckets.PieceBefore;
        int mostInABucket = before.Zip([.. before.Skip(1), count - 1], (own, next) => next - own).Max();
        firstStep = 1 << BitOperations.Log2((uint)mostInABucket);

        IEnumerable<TNumber> Column(int number) =>
            buckets.Pieces.Select(piece => piece[number]).Concat(Enumerable.Repeat(TNumber.NaN, length - count));
        IEnumerable<TNumber> starts = before.Select(piece => Whole(piece).ToScalar());
        columns = arena.Copy<TNumber>([
            .. starts,
            .. Enumerable.Range(0, PieceSearch.NumbersPerPiece).SelectMany(Column),
        ]);
    }

    public static bool Suits(CurveTable table, VectorShape shape) =>
        shape.Bits == 512 && Avx512DQ.IsSupported && table.Pieces.Length < MostPieces;

    [MethodImpl(Jit.Loop)]
    public void Run(byte** spaces)
    {
        Vector512<TNumber>* variables = (Vector512<TNumber>*)spaces[(int)Space.Shared] + firstVariable;
        Vector512<TNumber> x = variables[0];
        nint length = this.length;
        TNumber* starts = columns;
        TNumber* froms = starts + length;
        Vector512<TNumber> piece = Pick(starts, length, Truncate((x - Vector512.Create(firstX)) * bucketsPerX));
        for (int step = firstStep; step > 0; step >>= 1)
        {
            Vector512<TNumber> later = AddUpTo(piece, step, (int)length - 1);
            piece = Vector512.ConditionalSelect(
                Vector512.GreaterThanOrEqual(x, Pick(froms, length, later)),
                later,
                piece
            );
        }

        variables[1] = Pick(froms, length, piece);
        variables[2] = Pick(froms + length, length, piece);
        variables[3] = Pick(froms + 2 * length, length, piece);
        variables[4] = Pick(froms + 3 * length, length, piece);
        variables[5] = Pick(froms + 4 * length, length, piece);
    }

    // An index is a whole number as wide as a lane, whose bits travel in a vector of the lanes' own type.
    [MethodImpl(Jit.Inline)]
    private static Vector512<TNumber> Whole(int number) =>
        typeof(TNumber) == typeof(float)
            ? Vector512.Create(number).As<int, TNumber>()
            : Vector512.Create((long)number).As<long, TNumber>();

    [MethodImpl(Jit.Inline)]
    private static Vector512<TNumber> Truncate(Vector512<TNumber> x) =>
        typeof(TNumber) == typeof(float)
            ? Vector512.ConvertToInt32Native(x.AsSingle()).As<int, TNumber>()
            : Vector512.ConvertToInt64Native(x.AsDouble()).As<long, TNumber>();

    /// <summary>The upper half of a wide index is zero, so narrow arithmetic serves for both.</summary>
    [MethodImpl(Jit.Inline)]
    private static Vector512<TNumber> AddUpTo(Vector512<TNumber> index, int addend, int most) =>
        Vector512.Min(index.AsInt32() + Whole(addend).AsInt32(), Vector512.Create(most)).As<int, TNumber>();

    [MethodImpl(Jit.Inline)]
    private static Vector512<TNumber> PickFromPair(TNumber* pair, Vector512<TNumber> index)
    {
        Vector512<TNumber> lower = Vector512.Load(pair);
        Vector512<TNumber> upper = Vector512.Load(pair + Vector512<TNumber>.Count);
        return typeof(TNumber) == typeof(float)
            ? Avx512F.PermuteVar16x32x2(lower.AsSingle(), index.AsInt32(), upper.AsSingle()).As<float, TNumber>()
            : Avx512F.PermuteVar8x64x2(lower.AsDouble(), index.AsInt64(), upper.AsDouble()).As<double, TNumber>();
    }

    /// <summary>A pick heeds only the low bits of an index, so any index is safe.</summary>
    [MethodImpl(Jit.Inline)]
    private static Vector512<TNumber> Pick(TNumber* numbers, nint length, Vector512<TNumber> index)
    {
        Vector512<TNumber> picked = PickFromPair(numbers, index);
        for (int first = PerPair; first < length; first += PerPair)
        {
            Vector512<TNumber> isEarlier =
                typeof(TNumber) == typeof(float)
                    ? Vector512.LessThan(index.AsInt32(), Whole(first).AsInt32()).As<int, TNumber>()
                    : Vector512.LessThan(index.AsInt64(), Whole(first).AsInt64()).As<long, TNumber>();
            picked = Vector512.ConditionalSelect(isEarlier, picked, PickFromPair(numbers + first, index));
        }

        return picked;
    }
}
