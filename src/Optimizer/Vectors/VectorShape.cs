using System.Runtime.Intrinsics;

namespace SfPlus.Optimizer.Vectors;

/// <summary>Makes something for any type of lanes, which <see cref="VectorShape.Make"/> then chooses.</summary>
internal interface ILanesFactory<out TResult>
{
    TResult Make<T>()
        where T : unmanaged, ILanes<T>;
}

/// <summary>The width of the processor's vectors, and whether their numbers are in single precision.</summary>
internal readonly record struct VectorShape(int Bits, bool IsSingle = false)
{
    /// <summary>No vector has more lanes than this.</summary>
    public const int MostLanes = 16;

    /// <summary>The widest vectors that the processor runs at full speed.</summary>
    public static int WidestBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
            {
                return 512;
            }

            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    public int Bytes => Bits / 8;

    public int NumberBytes => IsSingle ? sizeof(float) : sizeof(double);

    public int Lanes => Bytes / NumberBytes;

    public TResult Make<TResult>(ILanesFactory<TResult> factory) =>
        (Bits, IsSingle) switch
        {
            (512, true) => factory.Make<Lanes512<float>>(),
            (512, false) => factory.Make<Lanes512<double>>(),
            (256, true) => factory.Make<Lanes256<float>>(),
            (256, false) => factory.Make<Lanes256<double>>(),
            (128, true) => factory.Make<Lanes128<float>>(),
            (128, false) => factory.Make<Lanes128<double>>(),
            _ => throw new InvalidOperationException($"No vector has {Bits} bits. Give 128, 256 or 512."),
        };
}
