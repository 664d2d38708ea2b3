using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Auditing;

/// <summary>Asks a table itself for its value in each lane, one lane at a time.</summary>
internal sealed unsafe class TableByLane(Tape tape, CurveTable table) : IRoutine
{
    /// <summary>The place, which the routine replaces by the value.</summary>
    private readonly Variable number = tape.Shared();

    public IReadOnlySet<Address> Addresses => new HashSet<Address> { number.Address };

    public int Operations => 0;

    public Real At(Real x)
    {
        number.Value = x;
        tape.Call(this);
        return number.Value;
    }

    public Code Prepare(VectorShape shape, Arena arena)
    {
        Debug.Assert(!shape.IsSingle);
        int first = number.Address.Index * shape.Lanes;
        int lanes = shape.Lanes;
        return [MethodImpl(Jit.Loop)]
        (spaces) =>
        {
            foreach (ref double x in new Span<double>((double*)spaces[(int)Space.Shared] + first, lanes))
            {
                x = table.At(x);
            }
        };
    }
}
