using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Pair = System.Runtime.Intrinsics.Vector128<double>;

namespace SfPlus;

/// <summary>
/// a × b + c, rounded once. On an x86 processor without that instruction .NET asks the C library, which switches
/// the rounding mode for each number, and is many times slower than the emulation here. All give the same bits.
/// </summary>
internal static class Fused
{
    /// <summary>Veltkamp's factor, which splits a double into two halves whose products are exact.</summary>
    private const double Splitter = (1 << 27) + 1;

    // Within these limits no step of the emulation overflows, and no rounding error underflows.
    private const double LargestOperand = 1e150;
    private const double LeastProduct = 1e-270;

    public static bool IsEmulated => Sse2.IsSupported && !Fma.IsSupported;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair MultiplyAdd(Pair a, Pair b, Pair c) =>
        IsEmulated ? Emulate(a, b, c) : Vector128.FusedMultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Fma.IsSupported ? Vector256.FusedMultiplyAdd(a, b, c) : ByHalves(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(Vector128<float> a, Vector128<float> b, Vector128<float> c) =>
        IsEmulated ? Emulate(a, b, c) : Vector128.FusedMultiplyAdd(a, b, c);

    /// <summary>
    /// The product of two singles is exact in double. Rounding the sum to odd keeps a second rounding from going wrong.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Vector128<float> Emulate(Vector128<float> a, Vector128<float> b, Vector128<float> c)
    {
        static Pair Sum(Pair product, Pair addend) =>
            Vector128.ConditionalSelect(
                Vector128.IsFinite(product + addend),
                AddRoundingToOdd(product, addend),
                product + addend
            );

        Pair lower = Sum(Vector128.WidenLower(a) * Vector128.WidenLower(b), Vector128.WidenLower(c));
        Pair upper = Sum(Vector128.WidenUpper(a) * Vector128.WidenUpper(b), Vector128.WidenUpper(c));
        return Vector128.Narrow(lower, upper);
    }

    /// <summary>Boldo and Melquiond's emulation, which adds the two rounding errors with rounding to odd.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static Pair Emulate(Pair a, Pair b, Pair c)
    {
        Pair product = a * b;
        Pair size = Vector128.Abs(a) + Vector128.Abs(b) + Vector128.Abs(c);
        Pair cannotOverflow = Vector128.LessThan(size, Vector128.Create(LargestOperand));
        Pair cannotUnderflow =
            Vector128.GreaterThan(Vector128.Abs(product), Vector128.Create(LeastProduct))
            | Vector128.IsZero(a)
            | Vector128.IsZero(b);
        if (!Vector128.AllWhereAllBitsSet(cannotOverflow & cannotUnderflow))
        {
            return Vector128.FusedMultiplyAdd(a, b, c);
        }

        Pair sum = product + c;
        Pair errors = AddRoundingToOdd(ErrorOfSum(product, c, sum), ErrorOfProduct(a, b, product));

        // Adding a zero would lose the sign of a sum of −0.
        return Vector128.ConditionalSelect(Vector128.IsZero(errors), sum, sum + errors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector256<double> ByHalves(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.Create(
            MultiplyAdd(a.GetLower(), b.GetLower(), c.GetLower()),
            MultiplyAdd(a.GetUpper(), b.GetUpper(), c.GetUpper())
        );

    /// <summary>What the rounded sum lacks of a + b, exactly, after Knuth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair ErrorOfSum(Pair a, Pair b, Pair sum)
    {
        Pair takenOfB = sum - a;
        Pair takenOfA = sum - takenOfB;
        return (a - takenOfA) + (b - takenOfB);
    }

    /// <summary>What the rounded product lacks of a × b, exactly, after Dekker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair ErrorOfProduct(Pair a, Pair b, Pair product)
    {
        Pair aHigh = HighHalf(a);
        Pair bHigh = HighHalf(b);
        Pair aLow = a - aHigh;
        Pair bLow = b - bHigh;
        return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair HighHalf(Pair x)
    {
        Pair scaled = x * Splitter;
        return scaled - (scaled - x);
    }

    /// <summary>The sum if it is exact, and otherwise that one of its two neighbours whose last bit is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pair AddRoundingToOdd(Pair a, Pair b)
    {
        Pair sum = a + b;
        Pair error = ErrorOfSum(a, b, sum);

        // If their signs differ, the sum was rounded away from zero, and the neighbour towards zero is one less.
        Vector128<ulong> signsDiffer = (sum ^ error).AsUInt64() >> 63;
        Vector128<ulong> odd = (sum.AsUInt64() - signsDiffer) | Vector128<ulong>.One;
        return Vector128.ConditionalSelect(Vector128.IsZero(error), sum, odd.AsDouble());
    }
}
