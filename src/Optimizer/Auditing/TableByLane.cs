using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Auditing;

/// <summary>
/// Asks a table itself for its value in each lane, one lane at a time, unless its answers show that it is straight.
/// </summary>
internal sealed unsafe class TableByLane(Tape tape, CurveTable table) : IRoutine
{
    private const double RoundingShare = 1e-13;

    /// <summary>The place, which the routine replaces by the value.</summary>
    private readonly Variable number = tape.Shared();

    public IReadOnlySet<Address> Addresses => field ??= new HashSet<Address> { number.Address };

    public int Operations => 0;

    public Real At(Real x)
    {
        Line chord = Line.Through(
            table.FirstX,
            table.At(table.FirstX),
            (table.At(table.LastX) - table.At(table.FirstX)) / (table.LastX - table.FirstX)
        );
        if (Follows(chord))
        {
            return chord.Intercept + chord.Slope * Real.Clamp(x, table.FirstX, table.LastX);
        }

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

    /// <summary>A cubic that meets a line in four places is that line.</summary>
    private bool Follows(Line line)
    {
        const int Thirds = 3;
        double[] xs = [.. table.Xs];
        double rounding = RoundingShare * xs.Max(x => Math.Abs(table.At(x)));
        IEnumerable<double> places =
            from piece in xs.Zip(xs.Skip(1))
            from third in Enumerable.Range(0, Thirds + 1)
            select piece.First + (piece.Second - piece.First) * third / Thirds;
        return places.All(x => Math.Abs(table.At(x) - line.At(x)) <= rounding);
    }
}
