using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Factors the condensed Newton matrix as L·D·Lᵀ without pivoting, one month's front at a time, and solves with it. A
/// month's pivots are its opening volumes and its withdrawals. What is left of its closing volumes' block goes to the
/// next month, and the final volumes are a small front of their own.
/// </summary>
/// <remarks>
/// The program is not convex, so a pivot can be negative. Solving with L·|D|·Lᵀ keeps the step one of ascent. Changing
/// the pivot's sign before eliminating would too, but makes the next ones more negative still, until they overflow.
/// </remarks>
internal sealed class NewtonSolver
{
    private readonly int lakes;
    private readonly Front monthly;
    private readonly Front final;

    /// <summary>By pivot, |D|⁻¹·L⁻¹·r for the right-hand side r.</summary>
    private readonly Variable[] halfSolved;

    /// <summary>
    /// By lake, what one month hands the next: a right-hand side on the way forward, and a step on the way back.
    /// </summary>
    private readonly Variable[] carried;

    public NewtonSolver(Tape tape, Layout layout, ICoupling coupling, int largestUnrolled = Front.LargestUnrolled)
    {
        lakes = layout.Lakes.Length;
        Front FrontOf(int size, int pivots, Func<Variable> newVariable) =>
            size <= largestUnrolled
                ? new UnrolledFront(tape, size, pivots, newVariable)
                : new BlockedFront(tape, size, pivots, newVariable, coupling);

        halfSolved = tape.Monthly(layout.Stride);
        monthly = FrontOf(layout.FrontSize, layout.Stride, tape.Monthly);
        final = FrontOf(lakes, lakes, tape.Shared);
        carried = tape.Shared(lakes);
    }

    /// <summary>Whether a month is factored in blocks. Only then do the solves use the coupling.</summary>
    public bool HasLargeFront => monthly is BlockedFront;

    public void BeginFactoring()
    {
        for (int row = 0; row < lakes; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                monthly.Remainder(row, column).Value = 0;
            }
        }
    }

    /// <summary>
    /// Factors a month's front, with what the month before left of its opening volumes' block. Returns the largest
    /// factor by which cancellation has shrunk a pivot.
    /// </summary>
    public Real Factor(FrontMatrix matrix, Real[] pivotsThatMove, Real minPivot)
    {
        List<Real> diagonal = [];
        Real Entry(int row, int column)
        {
            Real entry = matrix(row, column, row < lakes ? monthly.Remainder(row, column).Value : 0);
            if (row == column)
            {
                diagonal.Add(entry);
            }

            return entry;
        }

        monthly.Factor(Entry, pivotsThatMove, minPivot);
        return monthly
            .InversePivots.Zip(diagonal, (inverse, entry) => Real.Abs(inverse.Value) * entry)
            .Aggregate(Real.Zero, Real.Max);
    }

    public void FactorFinal(Real[] volumesThatMove, Real minPivot) =>
        final.Factor((row, column) => monthly.Remainder(row, column).Value, volumesThatMove, minPivot);

    public void BeginSubstituting() => Array.ForEach(carried, side => side.Value = 0);

    /// <summary>Substitutes forward in a month's right-hand side r. Returns its share of rᵀ(L·|D|·Lᵀ)⁻¹r.</summary>
    public Real SubstituteForward(Real[] rhs)
    {
        Real[] sides = monthly.SubstituteForward([
            .. rhs.Select((side, place) => place < lakes ? side + carried[place].Value : side),
        ]);
        Real[] scaled = DividedByPivots(monthly, sides);
        Variable.SetAll(halfSolved, scaled);
        Variable.SetAll(carried, sides[scaled.Length..]);
        return Real.Sum(scaled.Zip(sides, (one, other) => one * other));
    }

    /// <summary>
    /// Finds the steps of the final volumes, at the turn of the sweeps. Returns their share of the same.
    /// </summary>
    public Real SolveFinal()
    {
        Real[] sides = final.SubstituteForward(Variable.ValuesOf(carried));
        Real[] scaled = DividedByPivots(final, sides);
        Variable.SetAll(carried, final.SubstituteBack(scaled));
        return Real.Sum(scaled.Zip(sides, (one, other) => one * other));
    }

    /// <summary>Returns the steps of a month's whole front, on the way back.</summary>
    public Real[] SubstituteBack()
    {
        Real[] steps = monthly.SubstituteBack([.. Variable.ValuesOf(halfSolved), .. Variable.ValuesOf(carried)]);
        Variable.SetAll(carried, steps[..lakes]);
        return steps;
    }

    private static Real[] DividedByPivots(Front front, Real[] sides) =>
        [.. front.InversePivots.Zip(sides, (inverse, side) => side * Real.Abs(inverse.Value))];
}
