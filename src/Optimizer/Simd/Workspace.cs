using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>The state that the solver's stages share. Plain fields, because the hot loops read them on every call.</summary>
internal sealed unsafe class Workspace<T>
    where T : unmanaged, ILanes<T>
{
    public readonly Arena Arena = new();
    public readonly Layout Layout;
    public readonly int Steps;
    public readonly int Lakes;
    public readonly int Stride;
    public readonly int ReachCount;
    public readonly Reach* Reaches;
    public readonly Box* Boxes;
    public readonly Pace<T>* Pace;
    public readonly Decision<T>* Decisions;

    /// <summary>By decision: a right-hand side on the way forward, and its solution on the way back.</summary>
    public readonly T* Step;

    /// <summary>By reach, with one more for the sea, whose gradient and curvature stay zero.</summary>
    public readonly ReachMonth<T>* Month;

    public readonly FrontMonth<T>* Front;

    public Workspace(Layout layout, int steps)
    {
        (Layout, Steps, Lakes, Stride, ReachCount) = (
            layout,
            steps,
            layout.Lakes.Length,
            layout.Stride,
            layout.Reaches.Length
        );
        Reaches = Arena.Copy(layout.Reaches);
        Boxes = Arena.Copy(layout.Boxes);
        Pace = Arena.Take<Pace<T>>(1);
        Decisions = Arena.Take<Decision<T>>(layout.Boxes.Length);
        Step = Arena.Take<T>(layout.Boxes.Length);
        Month = Arena.Take<ReachMonth<T>>(ReachCount + 1);
        Front = Arena.Take<FrontMonth<T>>(layout.FrontSize);
    }

    /// <summary>One case's double of a wide value.</summary>
    [MethodImpl(Jit.Inline)]
    public static ref double Lane(ref T wide, int lane) => ref Unsafe.Add(ref Unsafe.As<T, double>(ref wide), lane);

    /// <summary>A constraint's dual in one lane, with the iteration's step taken.</summary>
    [MethodImpl(Jit.Inline)]
    public static double FinalDual(ref Inequality<T> inequality, int lane, double length) =>
        Lane(ref inequality.Dual, lane) * (1 + length * Lane(ref inequality.Shared, lane));
}
