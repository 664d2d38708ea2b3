using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>A curve's value, slope and half its second derivative, in every lane.</summary>
internal unsafe struct CurveLanes<T>
    where T : unmanaged, ILanes<T>
{
    public T Value;
    public T Slope;
    public T HalfCurvature;

    /// <summary>Evaluates a table. Each lane may be on another of its pieces, so they are taken one by one.</summary>
    [MethodImpl(Jit.Loop)]
    public static void LookUp(CurveTable table, T* x, CurveLanes<T>* result)
    {
        for (int lane = 0; lane < Lane.Count<T>(); lane++)
        {
            CurvePoint point = table.Near(Lane.Of(ref *x, lane));
            Lane.Of(ref result->Value, lane) = point.Value;
            Lane.Of(ref result->Slope, lane) = point.Slope;
            Lane.Of(ref result->HalfCurvature, lane) = point.HalfCurvature;
        }
    }
}
