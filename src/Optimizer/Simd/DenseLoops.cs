using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Simd;

internal enum DenseTask
{
    Factor,
    SubstituteForward,
    SubstituteBack,
}

/// <summary>Where a <see cref="BlockedFront"/> has its numbers.</summary>
/// <param name="Size">The number of its rows.</param>
/// <param name="Pivots">The number of those that are eliminated.</param>
/// <param name="Matrix">The first entry of its matrix, which is padded so that no tile passes its edge.</param>
/// <param name="InversePivots">
/// The first of those. The rows of L follow them, each as far as the diagonal or the last pivot.
/// </param>
/// <param name="Sides">The first entry of the right-hand side, which is solved in place.</param>
/// <param name="MinPivot">The least size of a pivot.</param>
internal readonly record struct DenseLayout(
    int Size,
    int Pivots,
    Address Matrix,
    Address InversePivots,
    Address Sides,
    Address MinPivot
)
{
    /// <summary>
    /// A tile's sums, with a row's entry and the factors, fill the sixteen registers that every processor has.
    /// </summary>
    public const int TileRows = 4;
    public const int TileColumns = 3;

    public int RowLength => RowLengthOf(Size);

    public static int PaddedSize(int size) => size + TileRows - 1;

    /// <summary>The length is odd, so that the rows do not all fall into the same sets of the cache.</summary>
    public static int RowLengthOf(int size) => (size + TileColumns - 1) | 1;

    /// <summary>Counts the entries of L before a row.</summary>
    [MethodImpl(Jit.Inline)]
    public static int FirstOfRow(int row, int pivots)
    {
        int shortRows = Math.Min(row, pivots);
        return shortRows * (shortRows - 1) / 2 + (row - shortRows) * pivots;
    }
}

/// <summary>Does for a large front, in loops, what <see cref="UnrolledFront"/> records for a small one.</summary>
internal sealed unsafe class DenseLoops<T>(DenseLayout layout)
    where T : unmanaged, ILanes<T>
{
    private readonly int size = layout.Size;
    private readonly int pivots = layout.Pivots;
    private readonly nint rowLength = layout.RowLength;

    public Code CodeOf(DenseTask task) =>
        task switch
        {
            DenseTask.Factor => Factor,
            DenseTask.SubstituteForward => SubstituteForward,
            _ => SubstituteBack,
        };

    [MethodImpl(Jit.Inline)]
    private static T* At(byte** spaces, Address address) => (T*)spaces[(int)address.Space] + address.Index;

    /// <summary>
    /// Goes through the columns a few at a time. Each such panel first takes the updates of all the pivots before it,
    /// tile by tile, and is then eliminated. The matrix is left holding L·D, and the remainder.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private void Factor(byte** spaces)
    {
        T* matrix = At(spaces, layout.Matrix);
        T* inverses = At(spaces, layout.InversePivots);
        T* lower = inverses + pivots;
        T minPivot = *At(spaces, layout.MinPivot);
        for (int first = 0; first < size; first += DenseLayout.TileColumns)
        {
            UpdatePanel(matrix, lower, first);

            // A whole panel is eliminated in one pass over the rows below it. The last may be only partly of pivots.
            int end = Math.Min(first + DenseLayout.TileColumns, size);
            bool isWhole = first + DenseLayout.TileColumns <= pivots;
            for (int column = first; column < Math.Min(end, pivots); column++)
            {
                T pivot = matrix[column * rowLength + column];
                inverses[column] /= T.IfLess(T.Abs(pivot), minPivot, minPivot, pivot);
                EliminateColumn(matrix, inverses, column, end, endRow: isWhole ? end : size);
            }

            if (isWhole)
            {
                EliminateBelowPanel(matrix, inverses, first);
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    private void UpdatePanel(T* matrix, T* lower, int first)
    {
        T* factors0 = RowOf(lower, first);
        T* factors1 = RowOf(lower, Math.Min(first + 1, size - 1));
        T* factors2 = RowOf(lower, Math.Min(first + 2, size - 1));
        nint count = Math.Min(first, pivots);
        for (int row = first; row < size && count > 0; row += DenseLayout.TileRows)
        {
            Debug.Assert(row + DenseLayout.TileRows <= DenseLayout.PaddedSize(size));
            UpdateTile(matrix + row * rowLength, first, count, factors0, factors1, factors2);
        }
    }

    /// <summary>
    /// Takes from a tile the products of its rows of L·D with its columns' rows of L. Its twelve sums stay in
    /// registers, which is why each has a name. Those above the diagonal or beyond the front are never read.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private void UpdateTile(T* row0, nint first, nint count, T* factors0, T* factors1, T* factors2)
    {
        Debug.Assert(first + DenseLayout.TileColumns <= rowLength && count <= pivots);
        T* row1 = row0 + rowLength;
        T* row2 = row1 + rowLength;
        T* row3 = row2 + rowLength;
        T sum00 = row0[first];
        T sum01 = row0[first + 1];
        T sum02 = row0[first + 2];
        T sum10 = row1[first];
        T sum11 = row1[first + 1];
        T sum12 = row1[first + 2];
        T sum20 = row2[first];
        T sum21 = row2[first + 1];
        T sum22 = row2[first + 2];
        T sum30 = row3[first];
        T sum31 = row3[first + 1];
        T sum32 = row3[first + 2];
        for (nint earlier = 0; earlier < count; earlier++)
        {
            T factor0 = factors0[earlier];
            T factor1 = factors1[earlier];
            T factor2 = factors2[earlier];

            T entry0 = row0[earlier];
            sum00 = T.SubtractProduct(entry0, factor0, sum00);
            sum01 = T.SubtractProduct(entry0, factor1, sum01);
            sum02 = T.SubtractProduct(entry0, factor2, sum02);

            T entry1 = row1[earlier];
            sum10 = T.SubtractProduct(entry1, factor0, sum10);
            sum11 = T.SubtractProduct(entry1, factor1, sum11);
            sum12 = T.SubtractProduct(entry1, factor2, sum12);

            T entry2 = row2[earlier];
            sum20 = T.SubtractProduct(entry2, factor0, sum20);
            sum21 = T.SubtractProduct(entry2, factor1, sum21);
            sum22 = T.SubtractProduct(entry2, factor2, sum22);

            T entry3 = row3[earlier];
            sum30 = T.SubtractProduct(entry3, factor0, sum30);
            sum31 = T.SubtractProduct(entry3, factor1, sum31);
            sum32 = T.SubtractProduct(entry3, factor2, sum32);
        }

        row0[first] = sum00;
        row0[first + 1] = sum01;
        row0[first + 2] = sum02;
        row1[first] = sum10;
        row1[first + 1] = sum11;
        row1[first + 2] = sum12;
        row2[first] = sum20;
        row2[first + 1] = sum21;
        row2[first + 2] = sum22;
        row3[first] = sum30;
        row3[first + 1] = sum31;
        row3[first + 2] = sum32;
    }

    /// <summary>
    /// Writes a column of L as far as a row, and updates the columns after it as far as the end of its panel.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private void EliminateColumn(T* matrix, T* inverses, int column, int endColumn, int endRow)
    {
        for (int row = column + 1; row < endRow; row++)
        {
            Debug.Assert(row < size && column < pivots && endColumn <= size);
            T* entries = matrix + row * rowLength;
            T factor = entries[column] * inverses[column];
            RowOf(inverses + pivots, row)[column] = factor;
            for (int later = column + 1; later < endColumn; later++)
            {
                entries[later] = T.SubtractProduct(factor, matrix[later * rowLength + column], entries[later]);
            }
        }
    }

    /// <summary>Does the same for a panel's three columns at once, in the rows below its own.</summary>
    [MethodImpl(Jit.Loop)]
    private void EliminateBelowPanel(T* matrix, T* inverses, int first)
    {
        T* second = matrix + (first + 1) * rowLength + first;
        T* third = second + rowLength;
        (T firstOnSecond, T firstOnThird, T secondOnThird) = (second[0], third[0], third[1]);
        inverses += first;
        T* entries = third + rowLength;
        T* factors = RowOf(inverses - first + pivots, first + DenseLayout.TileColumns) + first;
        for (int row = first + DenseLayout.TileColumns; row < size; row++)
        {
            Debug.Assert(factors == RowOf(inverses - first + pivots, row) + first);
            T factor0 = entries[0] * inverses[0];
            T entry1 = T.SubtractProduct(factor0, firstOnSecond, entries[1]);
            T factor1 = entry1 * inverses[1];
            T entry2 = T.SubtractProduct(factor1, secondOnThird, T.SubtractProduct(factor0, firstOnThird, entries[2]));
            entries[1] = entry1;
            entries[2] = entry2;
            factors[0] = factor0;
            factors[1] = factor1;
            factors[2] = entry2 * inverses[2];

            entries += rowLength;
            factors += Math.Min(row, pivots);
        }
    }

    /// <summary>Two rows go together, so that each one's sum need not wait for its own last product.</summary>
    [MethodImpl(Jit.Loop)]
    private void SubstituteForward(byte** spaces)
    {
        T* sides = At(spaces, layout.Sides);
        T* lower = At(spaces, layout.InversePivots) + pivots;

        // The first row has no entry, so with an odd size the pairs begin after it.
        for (int row = size % 2; row < size; row += 2)
        {
            T* factors = RowOf(lower, row);
            nint count = Math.Min(row, pivots);
            T* nextFactors = factors + count;
            Debug.Assert(row + 1 < size && nextFactors == RowOf(lower, row + 1));
            T sum = sides[row];
            T nextSum = sides[row + 1];
            for (nint column = 0; column < count; column++)
            {
                sum = T.SubtractProduct(factors[column], sides[column], sum);
                nextSum = T.SubtractProduct(nextFactors[column], sides[column], nextSum);
            }

            sides[row] = sum;
            sides[row + 1] = row < pivots ? T.SubtractProduct(nextFactors[row], sum, nextSum) : nextSum;
        }
    }

    /// <summary>Two rows go together here too, which halves the stores.</summary>
    [MethodImpl(Jit.Loop)]
    private void SubstituteBack(byte** spaces)
    {
        T* sides = At(spaces, layout.Sides);
        T* lower = At(spaces, layout.InversePivots) + pivots;
        for (int row = size - 2; row >= 0; row -= 2)
        {
            T* factors = RowOf(lower, row);
            nint count = Math.Min(row, pivots);
            T* nextFactors = factors + count;
            Debug.Assert(row + 1 < size && nextFactors == RowOf(lower, row + 1));
            T nextSolved = sides[row + 1];
            T solved = row < pivots ? T.SubtractProduct(nextFactors[row], nextSolved, sides[row]) : sides[row];
            sides[row] = solved;
            for (nint column = count - 1; column >= 0; column--)
            {
                T afterNext = T.SubtractProduct(nextFactors[column], nextSolved, sides[column]);
                sides[column] = T.SubtractProduct(factors[column], solved, afterNext);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private T* RowOf(T* lower, int row)
    {
        Debug.Assert(row >= 0 && row <= size);
        return lower + DenseLayout.FirstOfRow(row, pivots);
    }
}
