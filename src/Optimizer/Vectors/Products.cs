using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SfPlus.Optimizer.Vectors;

/// <summary>
/// c − a × b, rounded once, at each width. .NET does not fold a negation into a multiply-add, so the processor's own
/// instruction is named where it has one.
/// </summary>
internal static class Products
{
    [MethodImpl(Jit.Inline)]
    public static Vector512<TNumber> Subtract<TNumber>(Vector512<TNumber> a, Vector512<TNumber> b, Vector512<TNumber> c)
    {
        if (typeof(TNumber) == typeof(float))
        {
            return Avx512F.IsSupported
                ? Avx512F.FusedMultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>()
                : Vector512.FusedMultiplyAdd(-a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>();
        }

        return Avx512F.IsSupported
            ? Avx512F.FusedMultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>()
            : Vector512.FusedMultiplyAdd(-a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>();
    }

    [MethodImpl(Jit.Inline)]
    public static Vector256<TNumber> Subtract<TNumber>(Vector256<TNumber> a, Vector256<TNumber> b, Vector256<TNumber> c)
    {
        if (typeof(TNumber) == typeof(float))
        {
            return Fma.IsSupported
                ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>()
                : Vector256.FusedMultiplyAdd(-a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>();
        }

        return Fma.IsSupported
            ? Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>()
            : Vector256.FusedMultiplyAdd(-a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>();
    }

    [MethodImpl(Jit.Inline)]
    public static Vector128<TNumber> Subtract<TNumber>(Vector128<TNumber> a, Vector128<TNumber> b, Vector128<TNumber> c)
    {
        if (typeof(TNumber) == typeof(float))
        {
            return Fma.IsSupported
                ? Fma.MultiplyAddNegated(a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>()
                : Fused.MultiplyAdd(-a.AsSingle(), b.AsSingle(), c.AsSingle()).As<float, TNumber>();
        }

        return Fma.IsSupported
            ? Fma.MultiplyAddNegated(a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>()
            : Fused.MultiplyAdd(-a.AsDouble(), b.AsDouble(), c.AsDouble()).As<double, TNumber>();
    }
}
