using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>Adds to a number the entry of a month's matrix at a row and a column, on or below the diagonal.</summary>
internal delegate Real FrontMatrix(int row, int column, Real addend);

/// <summary>The block B of a front's matrix that lies below its pivots, in the rows of its closing volumes.</summary>
internal interface ICoupling
{
    /// <summary>Multiplies by B.</summary>
    Real[] OnClosing(Real[] ofPivots);

    /// <summary>Multiplies by Bᵀ.</summary>
    Real[] OnPivots(Real[] ofClosing);
}

/// <summary>A dense symmetric block whose leading rows are eliminated, and the factor L that this leaves.</summary>
internal abstract class Front(int pivots, Func<Variable> newVariable)
{
    /// <summary>
    /// Up to this size a front is factored fastest by straight code, which grows with the cube of it.
    /// </summary>
    public const int LargestUnrolled = 16;

    /// <summary>
    /// These are 1/D. A fixed decision has an infinite pivot: it takes no step, and passes nothing on.
    /// </summary>
    public Variable[] InversePivots { get; } = [.. Enumerable.Range(0, pivots).Select(_ => newVariable())];

    /// <summary>What the elimination leaves of the rows beyond the pivots, counted from the first of them.</summary>
    public abstract Variable Remainder(int row, int column);

    /// <param name="entry">Gives an entry on or below the diagonal. It is asked row by row, and once for each.</param>
    /// <param name="pivotsThatMove">By pivot, 0 if its decision is fixed, and otherwise 1.</param>
    /// <param name="minPivot">A pivot that is nearer zero is replaced by this.</param>
    public abstract void Factor(Func<int, int, Real> entry, Real[] pivotsThatMove, Real minPivot);

    /// <summary>Solves L·y = r, where L has ones on its diagonal.</summary>
    public abstract Real[] SubstituteForward(Real[] rhs);

    /// <summary>Solves Lᵀ·x = y. The rows beyond the pivots are known, and stay as they are.</summary>
    public abstract Real[] SubstituteBack(Real[] rhs);
}

/// <summary>
/// A front whose factorization is recorded entry by entry, so that an entry which is zero costs nothing.
/// </summary>
internal sealed class UnrolledFront : Front
{
    private readonly int size;
    private readonly int pivots;

    /// <summary>The entries of L, by row and then by column.</summary>
    private readonly Kept[][] lower;

    private readonly Variable[][] remainder;

    public UnrolledFront(Tape tape, int size, int pivots, Func<Variable> newVariable)
        : base(pivots, newVariable)
    {
        this.size = size;
        this.pivots = pivots;
        Kept[] RowOf(int row) => [.. Enumerable.Range(0, Math.Min(row, pivots)).Select(_ => new Kept(newVariable))];
        lower = [.. Enumerable.Range(0, size).Select(RowOf)];
        remainder = [.. Enumerable.Range(1, size - pivots).Select(tape.Shared)];
    }

    public override Variable Remainder(int row, int column) => remainder[row][column];

    public override void Factor(Func<int, int, Real> entry, Real[] pivotsThatMove, Real minPivot)
    {
        for (int row = 0; row < size; row++)
        {
            // These are the row's entries of L·D.
            var scaled = new Real[row + 1];
            for (int column = 0; column <= row; column++)
            {
                scaled[column] = entry(row, column);
                foreach ((int earlier, Kept factor) in lower[column].Index())
                {
                    scaled[column] -= scaled[earlier] * factor.Value;
                }

                if (column >= pivots)
                {
                    Remainder(row - pivots, column - pivots).Value = scaled[column];
                }
                else if (column < row)
                {
                    lower[row][column].Value = scaled[column] * InversePivots[column].Value;
                }
                else
                {
                    Real pivot = Real.IfLess(Real.Abs(scaled[row]), minPivot, minPivot, scaled[row]);
                    InversePivots[row].Value = pivotsThatMove[row] / pivot;
                }
            }
        }
    }

    public override Real[] SubstituteForward(Real[] rhs)
    {
        Real[] solved = [.. rhs];
        for (int row = 0; row < size; row++)
        {
            foreach ((int column, Kept factor) in lower[row].Index())
            {
                solved[row] -= factor.Value * solved[column];
            }
        }

        return solved;
    }

    public override Real[] SubstituteBack(Real[] rhs)
    {
        Real[] solved = [.. rhs];
        for (int row = size - 1; row >= 0; row--)
        {
            foreach ((int column, Kept factor) in lower[row].Index())
            {
                solved[column] -= factor.Value * solved[row];
            }
        }

        return solved;
    }
}
