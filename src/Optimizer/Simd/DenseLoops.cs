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
/// <param name="InversePivots">The first of those. The pivots' rows of L follow, each as far as the diagonal.</param>
/// <param name="Panel">Room for a panel's rows of L, where they lie below the pivots and so are not kept.</param>
/// <param name="Sides">The first entry of the pivots' right-hand side, which is solved in place.</param>
/// <param name="MinPivot">The least size of a pivot.</param>
internal readonly record struct DenseLayout(
    int Size,
    int Pivots,
    Address Matrix,
    Address InversePivots,
    Address Panel,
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
    public static int FirstOfRow(int row) => row * (row - 1) / 2;
}

/// <summary>Factors a large front in loops, and solves with the triangle of L in its pivots' rows.</summary>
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
    /// Goes through the columns a few at a time. Each such panel takes the updates of all the pivots before it, tile by
    /// tile, and is eliminated. The matrix is left holding L·D, and the remainder.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private void Factor(byte** spaces)
    {
        T* matrix = At(spaces, layout.Matrix);
        for (int first = 0; first < size; first += DenseLayout.TileColumns)
        {
            // Beyond the last row there is nothing to update, so any row will do.
            T* factors0 = BeginRow(spaces, first, first);
            T* factors1 = BeginRow(spaces, first, Math.Min(first + 1, size - 1));
            T* factors2 = BeginRow(spaces, first, Math.Min(first + 2, size - 1));

            // The tile on the diagonal gives the panel's pivots, with which the tiles below can eliminate as they go.
            UpdateTile(matrix + first * rowLength, first, ownPivots: 0, factors0, factors1, factors2);
            EliminateOnDiagonal(spaces, first);
            for (int row = first + DenseLayout.TileRows; row < size; row += DenseLayout.TileRows)
            {
                Debug.Assert(row + DenseLayout.TileRows <= DenseLayout.PaddedSize(size));
                UpdateTile(matrix + row * rowLength, first, ownPivots: pivots - first, factors0, factors1, factors2);
            }
        }
    }

    /// <summary>Writes one of a panel's rows of L, as far as that panel, and returns it.</summary>
    [MethodImpl(Jit.Inline)]
    private T* BeginRow(byte** spaces, int first, int row)
    {
        T* scaled = At(spaces, layout.Matrix) + row * rowLength;
        T* inverses = At(spaces, layout.InversePivots);
        T* factors = RowInPanel(spaces, first, row);
        nint count = Math.Min(first, pivots);
        for (nint column = 0; column < count; column++)
        {
            factors[column] = scaled[column] * inverses[column];
        }

        return factors;
    }

    /// <summary>
    /// Takes from a tile the products of its rows of L·D with its columns' rows of L: those of the earlier pivots, and
    /// then those of up to <paramref name="ownPivots"/> in its own panel. Its twelve sums stay in registers, which is
    /// why each has a name. Those above the diagonal or beyond the front are never read.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    private void UpdateTile(T* row0, int first, int ownPivots, T* factors0, T* factors1, T* factors2)
    {
        Debug.Assert(first + DenseLayout.TileColumns <= rowLength);
        nint count = Math.Min(first, pivots);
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

        if (ownPivots > 0)
        {
            T firstOnSecond = factors1[first];
            sum01 = T.SubtractProduct(sum00, firstOnSecond, sum01);
            sum11 = T.SubtractProduct(sum10, firstOnSecond, sum11);
            sum21 = T.SubtractProduct(sum20, firstOnSecond, sum21);
            sum31 = T.SubtractProduct(sum30, firstOnSecond, sum31);

            T firstOnThird = factors2[first];
            sum02 = T.SubtractProduct(sum00, firstOnThird, sum02);
            sum12 = T.SubtractProduct(sum10, firstOnThird, sum12);
            sum22 = T.SubtractProduct(sum20, firstOnThird, sum22);
            sum32 = T.SubtractProduct(sum30, firstOnThird, sum32);
        }

        if (ownPivots > 1)
        {
            T secondOnThird = factors2[first + 1];
            sum02 = T.SubtractProduct(sum01, secondOnThird, sum02);
            sum12 = T.SubtractProduct(sum11, secondOnThird, sum12);
            sum22 = T.SubtractProduct(sum21, secondOnThird, sum22);
            sum32 = T.SubtractProduct(sum31, secondOnThird, sum32);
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

    /// <summary>Eliminates a panel's pivots within its tile on the diagonal, and completes its rows of L.</summary>
    [MethodImpl(Jit.Loop)]
    private void EliminateOnDiagonal(byte** spaces, int first)
    {
        T* matrix = At(spaces, layout.Matrix);
        T* inverses = At(spaces, layout.InversePivots);
        T minPivot = *At(spaces, layout.MinPivot);
        int endColumn = Math.Min(first + DenseLayout.TileColumns, size);
        int endRow = Math.Min(first + DenseLayout.TileRows, size);
        for (int column = first; column < Math.Min(endColumn, pivots); column++)
        {
            T pivot = matrix[column * rowLength + column];
            inverses[column] /= T.IfLess(T.Abs(pivot), minPivot, minPivot, pivot);
            for (int later = column + 1; later < endColumn; later++)
            {
                T factor = matrix[later * rowLength + column] * inverses[column];
                RowInPanel(spaces, first, later)[column] = factor;
                for (int row = later; row < endRow; row++)
                {
                    T* entries = matrix + row * rowLength;
                    entries[later] = T.SubtractProduct(entries[column], factor, entries[later]);
                }
            }
        }
    }

    /// <summary>Two rows go together, so that each one's sum need not wait for its own last product.</summary>
    [MethodImpl(Jit.Loop)]
    private void SubstituteForward(byte** spaces)
    {
        T* sides = At(spaces, layout.Sides);

        // The first row has no entry, so with an odd number of rows the pairs begin after it.
        for (int row = pivots % 2; row < pivots; row += 2)
        {
            T* factors = KeptRow(spaces, row);
            T* nextFactors = KeptRow(spaces, row + 1);
            T sum = sides[row];
            T nextSum = sides[row + 1];
            for (nint column = 0; column < row; column++)
            {
                sum = T.SubtractProduct(factors[column], sides[column], sum);
                nextSum = T.SubtractProduct(nextFactors[column], sides[column], nextSum);
            }

            sides[row] = sum;
            sides[row + 1] = T.SubtractProduct(nextFactors[row], sum, nextSum);
        }
    }

    /// <summary>Two rows go together here too, which halves the stores.</summary>
    [MethodImpl(Jit.Loop)]
    private void SubstituteBack(byte** spaces)
    {
        T* sides = At(spaces, layout.Sides);
        for (int row = pivots - 2; row >= 0; row -= 2)
        {
            T* factors = KeptRow(spaces, row);
            T* nextFactors = KeptRow(spaces, row + 1);
            T nextSolved = sides[row + 1];
            T solved = T.SubtractProduct(nextFactors[row], nextSolved, sides[row]);
            sides[row] = solved;
            for (nint column = row - 1; column >= 0; column--)
            {
                T afterNext = T.SubtractProduct(nextFactors[column], nextSolved, sides[column]);
                sides[column] = T.SubtractProduct(factors[column], solved, afterNext);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private T* KeptRow(byte** spaces, int row)
    {
        Debug.Assert(row >= 0 && row < pivots);
        return At(spaces, layout.InversePivots) + pivots + DenseLayout.FirstOfRow(row);
    }

    [MethodImpl(Jit.Inline)]
    private T* RowInPanel(byte** spaces, int first, int row)
    {
        Debug.Assert(row >= first && row < first + DenseLayout.TileColumns);
        return row < pivots ? KeptRow(spaces, row) : At(spaces, layout.Panel) + (row - first) * pivots;
    }
}
