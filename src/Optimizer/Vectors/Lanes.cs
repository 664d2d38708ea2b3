using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SfPlus.Optimizer.Vectors;

/// <summary>
/// One number for each case being solved, in single or double precision. Every operation is correctly rounded and stays
/// within its lane, which is why an answer has the same bits at every width and beside any neighbours.
/// </summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    /// <summary>Loads one number of the lanes' precision into all of them.</summary>
    static abstract T Broadcast(void* number);

    /// <summary>Returns c − a × b, rounded once.</summary>
    static abstract T SubtractProduct(T a, T b, T c);

    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    static abstract T Abs(T a);

    /// <summary>Chooses <paramref name="then"/> in the lanes where a is less than b.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);
}

internal readonly unsafe struct Lanes512<TNumber>(Vector512<TNumber> vector) : ILanes<Lanes512<TNumber>>
    where TNumber : unmanaged
{
    private readonly Vector512<TNumber> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> operator +(Lanes512<TNumber> a, Lanes512<TNumber> b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> operator -(Lanes512<TNumber> a, Lanes512<TNumber> b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> operator *(Lanes512<TNumber> a, Lanes512<TNumber> b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> operator /(Lanes512<TNumber> a, Lanes512<TNumber> b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> operator -(Lanes512<TNumber> a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> Broadcast(void* number) => new(Vector512.Create(*(TNumber*)number));

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> SubtractProduct(Lanes512<TNumber> a, Lanes512<TNumber> b, Lanes512<TNumber> c) =>
        new(Products.Subtract(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> Min(Lanes512<TNumber> a, Lanes512<TNumber> b) =>
        new(Vector512.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> Max(Lanes512<TNumber> a, Lanes512<TNumber> b) =>
        new(Vector512.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> Abs(Lanes512<TNumber> a) => new(Vector512.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes512<TNumber> IfLess(
        Lanes512<TNumber> a,
        Lanes512<TNumber> b,
        Lanes512<TNumber> then,
        Lanes512<TNumber> otherwise
    ) => new(Vector512.ConditionalSelect(Vector512.LessThan(a.vector, b.vector), then.vector, otherwise.vector));
}

internal readonly unsafe struct Lanes256<TNumber>(Vector256<TNumber> vector) : ILanes<Lanes256<TNumber>>
    where TNumber : unmanaged
{
    private readonly Vector256<TNumber> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> operator +(Lanes256<TNumber> a, Lanes256<TNumber> b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> operator -(Lanes256<TNumber> a, Lanes256<TNumber> b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> operator *(Lanes256<TNumber> a, Lanes256<TNumber> b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> operator /(Lanes256<TNumber> a, Lanes256<TNumber> b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> operator -(Lanes256<TNumber> a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> Broadcast(void* number) => new(Vector256.Create(*(TNumber*)number));

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> SubtractProduct(Lanes256<TNumber> a, Lanes256<TNumber> b, Lanes256<TNumber> c) =>
        new(Products.Subtract(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> Min(Lanes256<TNumber> a, Lanes256<TNumber> b) =>
        new(Vector256.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> Max(Lanes256<TNumber> a, Lanes256<TNumber> b) =>
        new(Vector256.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> Abs(Lanes256<TNumber> a) => new(Vector256.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes256<TNumber> IfLess(
        Lanes256<TNumber> a,
        Lanes256<TNumber> b,
        Lanes256<TNumber> then,
        Lanes256<TNumber> otherwise
    ) => new(Vector256.ConditionalSelect(Vector256.LessThan(a.vector, b.vector), then.vector, otherwise.vector));
}

internal readonly unsafe struct Lanes128<TNumber>(Vector128<TNumber> vector) : ILanes<Lanes128<TNumber>>
    where TNumber : unmanaged
{
    private readonly Vector128<TNumber> vector = vector;

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> operator +(Lanes128<TNumber> a, Lanes128<TNumber> b) => new(a.vector + b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> operator -(Lanes128<TNumber> a, Lanes128<TNumber> b) => new(a.vector - b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> operator *(Lanes128<TNumber> a, Lanes128<TNumber> b) => new(a.vector * b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> operator /(Lanes128<TNumber> a, Lanes128<TNumber> b) => new(a.vector / b.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> operator -(Lanes128<TNumber> a) => new(-a.vector);

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> Broadcast(void* number) => new(Vector128.Create(*(TNumber*)number));

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> SubtractProduct(Lanes128<TNumber> a, Lanes128<TNumber> b, Lanes128<TNumber> c) =>
        new(Products.Subtract(a.vector, b.vector, c.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> Min(Lanes128<TNumber> a, Lanes128<TNumber> b) =>
        new(Vector128.MinNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> Max(Lanes128<TNumber> a, Lanes128<TNumber> b) =>
        new(Vector128.MaxNative(a.vector, b.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> Abs(Lanes128<TNumber> a) => new(Vector128.Abs(a.vector));

    [MethodImpl(Jit.Inline)]
    public static Lanes128<TNumber> IfLess(
        Lanes128<TNumber> a,
        Lanes128<TNumber> b,
        Lanes128<TNumber> then,
        Lanes128<TNumber> otherwise
    ) => new(Vector128.ConditionalSelect(Vector128.LessThan(a.vector, b.vector), then.vector, otherwise.vector));
}
