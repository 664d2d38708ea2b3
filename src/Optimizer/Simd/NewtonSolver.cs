using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Factors the <see cref="NewtonMatrix{T}"/> as L·D·Lᵀ without pivoting, and solves with it in place in
/// <see cref="Workspace{T}.Rhs"/>. A factored column holds 1/D and then the entries of L·D below the diagonal. Each
/// method handles the pivots of one month: its opening volumes and its withdrawals. The step one past the last month
/// stands for the final volumes.
/// </summary>
/// <remarks>
/// The program is not convex, so a pivot can be negative. Solving with L·|D|·Lᵀ keeps the step one of ascent. Changing
/// the pivot's sign before eliminating would too, but makes the next ones more negative still, until they overflow.
/// </remarks>
internal sealed unsafe class NewtonSolver<T>(Workspace<T> space, NewtonMatrix<T> matrix)
    where T : unmanaged, ILanes<T>
{
    private readonly T* band = matrix.Band;
    private readonly int frontSize = space.Layout.FrontSize;

    /// <summary>
    /// Factors the month's columns, and substitutes forward in the right-hand side r on the way. Returns the month's
    /// share of the squared Newton decrement, rᵀ(L·|D|·Lᵀ)⁻¹r.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public T FactorAndSubstitute(int step)
    {
        nint length = frontSize;
        (nint pivots, nint rows) = Shape(step);
        T* column = band + (long)step * space.Stride * length;
        T* rhs = space.Rhs + step * space.Stride;
        Box* boxes = space.Boxes + step * space.Stride;
        T minPivot = space.Iteration->MinPivot;
        T decrement = 0.0;
        while (pivots >= 3)
        {
            decrement = EliminateThree(column, length, rows, rhs, boxes, minPivot, decrement);
            pivots -= 3;
            rows -= 3;
            column += 3 * length;
            rhs += 3;
            boxes += 3;
        }

        while (pivots > 0)
        {
            decrement = EliminateOne(column, length, rows, rhs, boxes, minPivot, decrement);
            pivots--;
            rows--;
            column += length;
            rhs++;
            boxes++;
        }

        return decrement;
    }

    /// <summary>Substitutes forward in a new right-hand side, and divides the month's entries by |D|.</summary>
    [MethodImpl(Jit.Loop)]
    public void SubstituteForward(int step)
    {
        nint length = frontSize;
        (nint pivots, nint rows) = Shape(step);
        T* column = band + (long)step * space.Stride * length;
        T* rhs = space.Rhs + step * space.Stride;
        for (nint pivot = 0; pivot < pivots; pivot++, column += length, rhs++)
        {
            T inversePivot = *column;
            T scaled = *rhs * inversePivot;
            *rhs *= T.Abs(inversePivot);

            T* end = column + (rows - pivot);
            T* later = rhs + 1;
            for (T* entry = column + 1; entry < end; entry++, later++)
            {
                *later = T.MulAdd(-*entry, scaled, *later);
            }
        }
    }

    /// <summary>Finds the steps of the month's pivots, given those of its closing volumes.</summary>
    [MethodImpl(Jit.Loop)]
    public void SubstituteBack(int step)
    {
        nint length = frontSize;
        (nint pivots, nint rows) = Shape(step);
        T* column = band + (step * space.Stride + pivots - 1) * length;
        T* first = space.Rhs + step * space.Stride;
        T* last = first + rows - 1;
        for (T* unknown = first + pivots - 1; unknown >= first; unknown--, column -= length)
        {
            // This is column + (last − unknown), counted in bytes to save a division and a multiplication.
            T* entry = (T*)((byte*)column + ((byte*)last - (byte*)unknown));
            Debug.Assert(entry >= column && entry < column + length);

            // The step found last is used last, so that the sum need not wait for it.
            T sum = 0.0;
            for (T* known = last; known > unknown; known--, entry--)
            {
                sum = T.MulAdd(*entry, *known, sum);
            }

            *unknown = T.MulAdd(-*column, sum, *unknown);
        }
    }

    /// <summary>Eliminates one pivot from the rest of the front, and returns the decrement with its share.</summary>
    [MethodImpl(Jit.Inline)]
    private static T EliminateOne(T* column, nint length, nint rows, T* rhs, Box* box, T minPivot, T decrement)
    {
        Debug.Assert(rows >= 1 && rows <= length);
        T inverse = Invert(*column, box->IsFree, minPivot);
        *column = inverse;
        T side = *rhs;
        T scaledSide = side * T.Abs(inverse);
        *rhs = scaledSide;

        T* end = column + rows;
        for (nint row = 1; row < rows; row++)
        {
            T multiplier = -column[row] * inverse;
            rhs[row] = T.MulAdd(multiplier, side, rhs[row]);
            T* target = column + row * length;
            for (T* source = column + row; source < end; source++, target++)
            {
                *target = T.MulAdd(multiplier, *source, *target);
            }
        }

        return T.MulAdd(scaledSide, side, decrement);
    }

    /// <summary>
    /// Does the same for three pivots at once, so that each entry beyond them is read and written once for three
    /// products.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static T EliminateThree(T* first, nint length, nint rows, T* rhs, Box* boxes, T minPivot, T decrement)
    {
        Debug.Assert(rows >= 3 && rows <= length);

        // A column starts at its diagonal. These two are shifted, so that one index means one row in all three.
        nint shift = length - 1;
        T* second = first + shift;
        T* third = second + shift;

        // Factor the leading 3 × 3 block. The multipliers are the entries of −L.
        T firstInverse = Invert(first[0], boxes[0].IsFree, minPivot);
        T firstOnSecond = -first[1] * firstInverse;
        T firstOnThird = -first[2] * firstInverse;
        T secondInverse = Invert(T.MulAdd(firstOnSecond, first[1], second[1]), boxes[1].IsFree, minPivot);
        T belowSecond = T.MulAdd(firstOnSecond, first[2], second[2]);
        T secondOnThird = -belowSecond * secondInverse;
        T thirdPivot = T.MulAdd(secondOnThird, belowSecond, T.MulAdd(firstOnThird, first[2], third[2]));
        T thirdInverse = Invert(thirdPivot, boxes[2].IsFree, minPivot);
        first[0] = firstInverse;
        second[1] = secondInverse;
        second[2] = belowSecond;
        third[2] = thirdInverse;

        // Substitute forward within the block, and divide by |D|.
        T firstSide = rhs[0];
        T secondSide = T.MulAdd(firstOnSecond, firstSide, rhs[1]);
        T thirdSide = T.MulAdd(secondOnThird, secondSide, T.MulAdd(firstOnThird, firstSide, rhs[2]));
        rhs[0] = firstSide * T.Abs(firstInverse);
        rhs[1] = secondSide * T.Abs(secondInverse);
        rhs[2] = thirdSide * T.Abs(thirdInverse);
        decrement = T.MulAdd(rhs[2], thirdSide, T.MulAdd(rhs[1], secondSide, T.MulAdd(rhs[0], firstSide, decrement)));

        // Update the rest. Going up from the last row, each column finds the rows below it already up to date.
        T* end = first + rows;
        for (nint row = rows - 1; row >= 3; row--)
        {
            T inFirst = first[row];
            T inSecond = T.MulAdd(firstOnSecond, inFirst, second[row]);
            second[row] = inSecond;
            T inThird = T.MulAdd(secondOnThird, inSecond, T.MulAdd(firstOnThird, inFirst, third[row]));
            third[row] = inThird;

            T byFirst = -inFirst * firstInverse;
            T bySecond = -inSecond * secondInverse;
            T byThird = -inThird * thirdInverse;
            rhs[row] = T.MulAdd(
                byThird,
                thirdSide,
                T.MulAdd(bySecond, secondSide, T.MulAdd(byFirst, firstSide, rhs[row]))
            );

            T* target = first + row * length;
            for (T* source = first + row; source < end; source++, target++)
            {
                T updated = T.MulAdd(bySecond, source[shift], T.MulAdd(byFirst, *source, *target));
                *target = T.MulAdd(byThird, source[2 * shift], updated);
            }
        }

        return decrement;
    }

    /// <summary>A fixed decision has an infinite pivot: it takes no step, and passes nothing on.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Invert(T pivot, bool isFree, T minPivot) =>
        isFree ? 1.0 / T.IfLess(T.Abs(pivot), minPivot, minPivot, pivot) : 0.0;

    /// <summary>Returns how many pivots a step has, and how many rows its first column has.</summary>
    [MethodImpl(Jit.Inline)]
    private (nint Pivots, nint Rows) Shape(int step)
    {
        AssertWithinArrays(step);
        return step < space.Steps ? (space.Stride, frontSize) : (space.LakeCount, space.LakeCount);
    }

    [Conditional("DEBUG")]
    private void AssertWithinArrays(int step)
    {
        long first = (long)step * space.Stride;
        long rows = step < space.Steps ? frontSize : space.LakeCount;
        Debug.Assert(step >= 0 && step <= space.Steps);
        Debug.Assert(space.Arena.Holds(band, band + first * frontSize, rows * frontSize));
        Debug.Assert(space.Arena.Holds(space.Rhs, space.Rhs + first, rows));
        Debug.Assert(space.Arena.Holds(space.Boxes, space.Boxes + first, rows));
    }
}
