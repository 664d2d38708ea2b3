using System.Diagnostics;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A large front. It lays its numbers out in memory, and leaves the work to the loops of <see cref="DenseLoops{T}"/>.
/// </summary>
/// <remarks>
/// Reading L is most of what a solve costs, so only its triangle in the pivots' rows is kept, which is L₁. The rows
/// below are B·L₁⁻ᵀ·D⁻¹, and the solves apply those three factors in turn.
/// </remarks>
internal sealed class BlockedFront : Front
{
    private readonly Tape tape;
    private readonly ICoupling coupling;
    private readonly DenseLayout layout;

    /// <summary>The matrix, as a square with <see cref="DenseLayout.RowLength"/> entries in a row.</summary>
    private readonly Variable[] matrix;

    private readonly Variable[] sides;
    private readonly Variable minPivot;
    private readonly Routine factor;
    private readonly Routine forward;
    private readonly Routine back;

    public BlockedFront(Tape tape, int size, int pivots, Func<Variable> newVariable, ICoupling coupling)
        : base(pivots, newVariable)
    {
        this.tape = tape;
        this.coupling = coupling;
        Variable[] lower = [.. Enumerable.Range(0, DenseLayout.FirstOfRow(pivots)).Select(_ => newVariable())];
        Debug.Assert(Variable.LieInARow([.. InversePivots, .. lower]));
        matrix = tape.Shared(DenseLayout.PaddedSize(size) * DenseLayout.RowLengthOf(size));
        sides = tape.Shared(pivots);
        Variable[] panel = tape.Shared(DenseLayout.TileColumns * pivots);
        minPivot = tape.Shared();
        layout = new DenseLayout(
            size,
            pivots,
            matrix[0].Address,
            InversePivots[0].Address,
            panel[0].Address,
            sides[0].Address,
            minPivot.Address
        );

        // Each entry takes a multiply-add for every pivot before it, and an entry of L a multiplication too.
        int updates = Enumerable.Range(0, size).Sum(column => (size - column) * Math.Min(column, pivots));
        int scalings = lower.Length + (size - pivots) * pivots;
        Variable[] factored = [.. matrix, .. InversePivots, .. panel, minPivot];
        factor = new Routine(layout, DenseTask.Factor, factored, updates + scalings);
        forward = new Routine(layout, DenseTask.SubstituteForward, sides, lower.Length);
        back = new Routine(layout, DenseTask.SubstituteBack, sides, lower.Length);
    }

    /// <summary>The front of the final volumes has no other rows, and so no coupling.</summary>
    private bool HasOnlyPivots => layout.Size == layout.Pivots;

    public override Variable Remainder(int row, int column) => At(layout.Pivots + row, layout.Pivots + column);

    public override void Factor(Func<int, int, Real> entry, Real[] pivotsThatMove, Real minPivot)
    {
        for (int row = 0; row < layout.Size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                At(row, column).Value = entry(row, column);
            }
        }

        // The loops divide these by the pivots.
        Variable.SetAll(InversePivots, pivotsThatMove);
        this.minPivot.Value = minPivot;
        tape.Call(factor);
    }

    public override Real[] SubstituteForward(Real[] rhs)
    {
        Real[] solved = Substitute(forward, rhs[..layout.Pivots]);
        if (HasOnlyPivots)
        {
            return solved;
        }

        Real[] passedOn = coupling.OnClosing(Substitute(back, DividedByPivots(solved)));
        return [.. solved, .. Difference(rhs[layout.Pivots..], passedOn)];
    }

    public override Real[] SubstituteBack(Real[] rhs)
    {
        if (HasOnlyPivots)
        {
            return Substitute(back, rhs);
        }

        Real[] known = rhs[layout.Pivots..];
        Real[] passedBack = DividedByPivots(Substitute(forward, coupling.OnPivots(known)));
        return [.. Substitute(back, Difference(rhs[..layout.Pivots], passedBack)), .. known];
    }

    private static Real[] Difference(Real[] these, Real[] those) => [.. these.Zip(those, (one, other) => one - other)];

    private Real[] DividedByPivots(Real[] numbers) =>
        [.. numbers.Zip(InversePivots, (number, inverse) => number * inverse.Value)];

    private Real[] Substitute(Routine routine, Real[] rhs)
    {
        Variable.SetAll(sides, rhs);
        tape.Call(routine);
        return Variable.ValuesOf(sides);
    }

    private Variable At(int row, int column) => matrix[row * layout.RowLength + column];

    /// <summary>One of the loops. No block reads L, so that is not among the variables that it declares.</summary>
    private sealed class Routine(DenseLayout layout, DenseTask task, Variable[] variables, int operations)
        : IRoutine,
            ILanesFactory<Code>
    {
        public IReadOnlySet<Address> Addresses { get; } = variables.Select(variable => variable.Address).ToHashSet();

        public int Operations => operations;

        public Code Prepare(VectorShape shape, Arena arena) => shape.Make(this);

        public Code Make<T>()
            where T : unmanaged, ILanes<T> => new DenseLoops<T>(layout).CodeOf(task);
    }
}
