using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The Newton matrix, which couples each month's decisions only with its neighbours'. It is stored as a band, and each
/// month is assembled and eliminated in turn by LDLᵀ, so an iteration is linear in the horizon. Column j holds 1/Dⱼ and
/// then the entries of L·D below it.
/// The program is not convex, so a pivot can be negative. Solving with L|D|Lᵀ keeps the step one of ascent. Turning the
/// pivot over before eliminating would too, but makes the next ones more negative still, until they overflow.
/// </summary>
internal sealed unsafe class NewtonSystem<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly int size;
    private readonly T* band;

    /// <summary>By place in the front.</summary>
    private readonly ReachMonth<T>** reachOf;
    private readonly Curvature* curvature;

    /// <summary>A month's entries as lists of products, worked out once so that the hot loop has no cases to tell apart.</summary>
    private readonly Product* products;
    private readonly (int Set, int Added, int Branching) productEnds;

    public NewtonSystem(Workspace<T> space)
    {
        Layout layout = space.Layout;
        (this.space, size) = (space, layout.FrontSize);
        int[] reaches = [.. layout.PlantOf.Select(u => layout.ReachOf[u])];
        band = space.Arena.Take<T>((long)layout.Boxes.Length * size);
        curvature = space.Arena.Take<Curvature>(size);
        reachOf = (ReachMonth<T>**)space.Arena.Copy([.. reaches.Select(r => (nint)(space.Month + r))]);
        FrontMonth<T>* front = space.Front;
        List<Product> set = [],
            added = [],
            branching = [];
        for (int j = 0; j < size; j++)
        {
            for (int i = j; i < size; i++)
            {
                // The opening volumes' block already holds what eliminating the month before left of it.
                (List<Product> first, nint entry) = (i < space.Lakes ? added : set, j * size + i - j);
                int meeting = layout.Confluence(reaches[i], reaches[j]);
                (int upper, int lower) = meeting == reaches[j] ? (i, j) : (j, i);
                if (meeting == reaches[lower])
                {
                    first.Add(new Product(entry, &front[upper].OnFlow, &curvature[lower].WithFlow));
                }
                else
                {
                    // Decisions on different branches couple only through the flow below their confluence.
                    first.Add(
                        new Product(
                            entry,
                            &space.Month[space.ReachCount].FlowFlow,
                            &space.Month[space.ReachCount].FlowFlow
                        )
                    );
                    branching.Add(
                        new Product(entry, &front[i].OnFlow, &front[j].OnFlow, &space.Month[meeting].FlowFlow)
                    );
                }

                if (reaches[i] == reaches[j] && (i < space.Lakes || i >= space.Stride))
                {
                    added.Add(new Product(entry, &front[i].OnLevel, &curvature[j].WithLevel));
                }
            }
        }

        products = space.Arena.Copy([.. set, .. added, .. branching]);
        productEnds = (set.Count, set.Count + added.Count, set.Count + added.Count + branching.Count);
    }

    /// <summary>Entry (i, j) of month t's front, for i ≥ j.</summary>
    public ref T At(int t, int i, int j) => ref band[((long)t * space.Stride + j) * size + i - j];

    [MethodImpl(Jit.Loop)]
    public void Assemble(int t)
    {
        ReachMonth<T>* months = space.Month;
        FrontMonth<T>* front = space.Front;
        ReachMonth<T>* month = months + space.ReachCount - 1;
        for (Reach* reach = space.Reaches + space.ReachCount - 1; month >= months; reach--, month--)
        {
            month->FlowFlow += months[reach->Below].FlowFlow;
        }

        ReachMonth<T>** own = reachOf;
        for (Curvature* next = curvature, end = next + size; next < end; next++, own++, front++)
        {
            (T onFlow, T onLevel, T levelFlow) = (front->OnFlow, front->OnLevel, (*own)->LevelFlow);
            T withFlow = T.MulAdd(onFlow, (*own)->FlowFlow, onLevel * levelFlow);
            T withLevel = T.MulAdd(onFlow, levelFlow, onLevel * (*own)->LevelLevel);
            next->Own = front->Weight - T.Min((*own)->HeadWorth * front->LevelBend, 0.0);
            (next->WithFlow, next->WithLevel) = (withFlow, withLevel);
        }

        T* entries = band + (long)t * space.Stride * size;
        if (t == 0)
        {
            // No month comes before the first to set its opening block, and a lane's last case may have left NaN there.
            new Span<T>(entries, space.Lakes * size).Clear();
        }

        Product* product = products;
        for (Product* end = products + productEnds.Set; product < end; product++)
        {
            entries[product->Entry] = *product->First * *product->Second;
        }

        for (Product* end = products + productEnds.Added; product < end; product++)
        {
            T* entry = entries + product->Entry;
            *entry = T.MulAdd(*product->First, *product->Second, *entry);
        }

        for (Product* end = products + productEnds.Branching; product < end; product++)
        {
            T* entry = entries + product->Entry;
            *entry = T.MulAdd(*product->First * *product->Second, *product->Third, *entry);
        }

        nint column = size;
        for (Curvature* next = curvature, end = next + size; next < end; next++, entries += column)
        {
            *entries += next->Own;
        }
    }

    /// <summary>
    /// Eliminates the month's opening volumes and withdrawals from the matrix and the right-hand side. Month
    /// <c>Steps</c> is the final volumes alone. Returns the month's share of the Newton decrement.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public T Factor(int t)
    {
        nint size = this.size;
        (nint pivots, nint rows) = Shape(t);
        T* column = band + (long)t * space.Stride * size;
        T* rightSide = space.Step + t * space.Stride;
        Box* boxes = space.Boxes + t * space.Stride;
        (T decrement, T leastPivot) = (0.0, space.Pace->LeastPivot);
        for (; pivots >= 3; pivots -= 3, rows -= 3, column += 3 * size, rightSide += 3, boxes += 3)
        {
            // Three pivots go together, so that each entry beyond them is read and written once for three products.
            T* first = column;
            T* second = first + size - 1;
            T* third = second + size - 1;
            T firstInverse = Invert(first[0], boxes[0].IsFree, leastPivot);
            (T firstOnSecond, T firstOnThird) = (-first[1] * firstInverse, -first[2] * firstInverse);
            T secondInverse = Invert(T.MulAdd(firstOnSecond, first[1], second[1]), boxes[1].IsFree, leastPivot);
            T between = second[2] = T.MulAdd(firstOnSecond, first[2], second[2]);
            T secondOnThird = -between * secondInverse;
            T thirdInverse = Invert(
                T.MulAdd(secondOnThird, between, T.MulAdd(firstOnThird, first[2], third[2])),
                boxes[2].IsFree,
                leastPivot
            );
            (first[0], second[1], third[2]) = (firstInverse, secondInverse, thirdInverse);

            T firstSide = rightSide[0];
            T secondSide = T.MulAdd(firstOnSecond, firstSide, rightSide[1]);
            T thirdSide = T.MulAdd(secondOnThird, secondSide, T.MulAdd(firstOnThird, firstSide, rightSide[2]));
            (rightSide[0], rightSide[1], rightSide[2]) = (
                firstSide * T.Abs(firstInverse),
                secondSide * T.Abs(secondInverse),
                thirdSide * T.Abs(thirdInverse)
            );
            decrement = T.MulAdd(
                rightSide[2],
                thirdSide,
                T.MulAdd(rightSide[1], secondSide, T.MulAdd(rightSide[0], firstSide, decrement))
            );

            // Going up from the last row, each column finds the rows below it already brought up to date.
            for (nint j = rows - 1; j >= 3; j--)
            {
                T inFirst = first[j];
                T inSecond = second[j] = T.MulAdd(firstOnSecond, inFirst, second[j]);
                T inThird = third[j] = T.MulAdd(secondOnThird, inSecond, T.MulAdd(firstOnThird, inFirst, third[j]));
                (T byFirst, T bySecond, T byThird) = (
                    -inFirst * firstInverse,
                    -inSecond * secondInverse,
                    -inThird * thirdInverse
                );
                rightSide[j] = T.MulAdd(
                    byThird,
                    thirdSide,
                    T.MulAdd(bySecond, secondSide, T.MulAdd(byFirst, firstSide, rightSide[j]))
                );
                nint apart = size - 1;
                for (T* source = first + j, end = first + rows, to = first + j * size; source < end; source++, to++)
                {
                    *to = T.MulAdd(
                        byThird,
                        source[2 * apart],
                        T.MulAdd(bySecond, source[apart], T.MulAdd(byFirst, *source, *to))
                    );
                }
            }
        }

        for (; pivots > 0; pivots--, rows--, column += size, rightSide++, boxes++)
        {
            T inverse = *column = Invert(*column, boxes->IsFree, leastPivot);
            T side = *rightSide;
            decrement = T.MulAdd(*rightSide = side * T.Abs(inverse), side, decrement);
            for (nint j = 1; j < rows; j++)
            {
                T multiplier = -column[j] * inverse;
                rightSide[j] = T.MulAdd(multiplier, side, rightSide[j]);
                for (T* source = column + j, end = column + rows, to = column + j * size; source < end; source++, to++)
                {
                    *to = T.MulAdd(multiplier, *source, *to);
                }
            }
        }

        return decrement;
    }

    /// <summary>Eliminates the same decisions from a new right-hand side.</summary>
    [MethodImpl(Jit.Loop)]
    public void Forward(int t)
    {
        nint size = this.size;
        (nint pivots, nint rows) = Shape(t);
        T* column = band + (long)t * space.Stride * size;
        T* rightSide = space.Step + t * space.Stride;
        for (nint k = 0; k < pivots; k++, column += size, rightSide++)
        {
            T scaled = *rightSide * *column;
            *rightSide *= T.Abs(*column);
            for (T* entry = column + 1, side = rightSide + 1, end = column + (rows - k); entry < end; entry++, side++)
            {
                *side = T.MulAdd(-*entry, scaled, *side);
            }
        }
    }

    /// <summary>Finds their steps, given those of the closing volumes.</summary>
    [MethodImpl(Jit.Loop)]
    public void Back(int t)
    {
        nint size = this.size;
        (nint pivots, nint rows) = Shape(t);
        T* column = band + (t * space.Stride + pivots - 1) * size;
        T* first = space.Step + t * space.Stride;
        for (T* step = first + pivots - 1, last = first + rows - 1; step >= first; step--, column -= size)
        {
            T known = 0.0;

            // The step found last is used last, so that the sum need not wait for it.
            for (
                T* later = last, entry = (T*)((byte*)column + ((byte*)last - (byte*)step));
                later > step;
                later--, entry--
            )
            {
                known = T.MulAdd(*entry, *later, known);
            }

            *step = T.MulAdd(-*column, known, *step);
        }
    }

    /// <summary>A fixed decision has an infinite pivot: it takes no step, and passes nothing on.</summary>
    [MethodImpl(Jit.Inline)]
    private static T Invert(T pivot, bool isFree, T least) =>
        isFree ? 1.0 / T.IfLess(T.Abs(pivot), least, least, pivot) : 0.0;

    [MethodImpl(Jit.Inline)]
    private (nint Pivots, nint Rows) Shape(int t) =>
        t < space.Steps ? (space.Stride, size) : (space.Lakes, space.Lakes);

    /// <summary>A decision's second derivatives with its reach's flow, with its lake's level, and with itself alone.</summary>
    private struct Curvature
    {
        public T WithFlow;
        public T WithLevel;
        public T Own;
    }

    /// <summary>A term of an entry of the front: where it goes, and where its factors are.</summary>
    private readonly struct Product(nint entry, T* first, T* second, T* third = null)
    {
        public readonly nint Entry = entry;
        public readonly T* First = first;
        public readonly T* Second = second;
        public readonly T* Third = third;
    }
}
