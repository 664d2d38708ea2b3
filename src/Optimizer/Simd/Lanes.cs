using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// One double for each case being solved. Every operation is correctly rounded and stays within its lane, which is why
/// an answer has the same bits at every width and beside any neighbours.
/// </summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    /// <summary>Returns a × b + c, rounded once.</summary>
    static abstract T MulAdd(T a, T b, T c);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    /// <summary>Chooses <paramref name="then"/> in the lanes where a is less than b.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>Loads two neighbouring numbers, at an offset, from each lane's own row of a table.</summary>
    static abstract void GatherPair(double** rows, int offset, out T first, out T second);
}

internal readonly unsafe struct Lanes512(Vector512<double> vector) : ILanes<Lanes512>
{
    private readonly Vector512<double> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static implicit operator Lanes512(double value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator /(Lanes512 a, Lanes512 b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MulAdd(Lanes512 a, Lanes512 b, Lanes512 c) =>
        new(Vector512.FusedMultiplyAdd(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Min(Lanes512 a, Lanes512 b) => new(Vector512.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Max(Lanes512 a, Lanes512 b) => new(Vector512.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Abs(Lanes512 a) => new(Vector512.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 IfLess(Lanes512 a, Lanes512 b, Lanes512 then, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.vector, b.vector), then.vector, otherwise.vector));

    [MethodImpl(Jit.Inline)]
    public static void GatherPair(double** rows, int offset, out Lanes512 first, out Lanes512 second)
    {
        // Loading pairs and interleaving them takes half the instructions of loading each number.
        Vector512<double> even = Vector512.Create(
            Lanes256.TwoPairs(rows[0] + offset, rows[2] + offset),
            Lanes256.TwoPairs(rows[4] + offset, rows[6] + offset)
        );
        Vector512<double> odd = Vector512.Create(
            Lanes256.TwoPairs(rows[1] + offset, rows[3] + offset),
            Lanes256.TwoPairs(rows[5] + offset, rows[7] + offset)
        );
        Vector512<double> isEven = Vector512.Create(-1L, 0, -1, 0, -1, 0, -1, 0).AsDouble();
        Vector512<long> swap = Vector512.Create(1L, 0, 3, 2, 5, 4, 7, 6);
        first = new(Vector512.ConditionalSelect(isEven, even, Vector512.Shuffle(odd, swap)));
        second = new(Vector512.ConditionalSelect(isEven, Vector512.Shuffle(even, swap), odd));
    }
}

internal readonly unsafe struct Lanes256(Vector256<double> vector) : ILanes<Lanes256>
{
    private readonly Vector256<double> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static implicit operator Lanes256(double value) => new(Vector256.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator /(Lanes256 a, Lanes256 b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 MulAdd(Lanes256 a, Lanes256 b, Lanes256 c) =>
        new(Vector256.FusedMultiplyAdd(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Min(Lanes256 a, Lanes256 b) => new(Vector256.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Max(Lanes256 a, Lanes256 b) => new(Vector256.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Abs(Lanes256 a) => new(Vector256.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 IfLess(Lanes256 a, Lanes256 b, Lanes256 then, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.vector, b.vector), then.vector, otherwise.vector));

    [MethodImpl(Jit.Inline)]
    public static void GatherPair(double** rows, int offset, out Lanes256 first, out Lanes256 second)
    {
        Vector256<double> even = TwoPairs(rows[0] + offset, rows[2] + offset);
        Vector256<double> odd = TwoPairs(rows[1] + offset, rows[3] + offset);
        Vector256<double> isEven = Vector256.Create(-1L, 0, -1, 0).AsDouble();
        Vector256<long> swap = Vector256.Create(1L, 0, 3, 2);
        first = new(Vector256.ConditionalSelect(isEven, even, Vector256.Shuffle(odd, swap)));
        second = new(Vector256.ConditionalSelect(isEven, Vector256.Shuffle(even, swap), odd));
    }

    [MethodImpl(Jit.Inline)]
    public static Vector256<double> TwoPairs(double* lower, double* upper) =>
        Vector256.Create(Vector128.Load(lower), Vector128.Load(upper));
}

internal readonly unsafe struct Lanes128(Vector128<double> vector) : ILanes<Lanes128>
{
    private readonly Vector128<double> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static implicit operator Lanes128(double value) => new(Vector128.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator /(Lanes128 a, Lanes128 b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 MulAdd(Lanes128 a, Lanes128 b, Lanes128 c) =>
        new(Fused.MultiplyAdd(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Min(Lanes128 a, Lanes128 b) => new(Vector128.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Max(Lanes128 a, Lanes128 b) => new(Vector128.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Abs(Lanes128 a) => new(Vector128.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 IfLess(Lanes128 a, Lanes128 b, Lanes128 then, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.vector, b.vector), then.vector, otherwise.vector));

    [MethodImpl(Jit.Inline)]
    public static void GatherPair(double** rows, int offset, out Lanes128 first, out Lanes128 second)
    {
        first = new(Vector128.Create(rows[0][offset], rows[1][offset]));
        second = new(Vector128.Create(rows[0][offset + 1], rows[1][offset + 1]));
    }
}
