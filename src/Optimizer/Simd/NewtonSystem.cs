using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The Newton matrix, which couples each month's decisions only with its neighbours'. It is stored as a band, and each
/// month is assembled and eliminated in turn by LDLᵀ, so an iteration is linear in the horizon. Column j holds 1/Dⱼ and
/// then the entries of L·D below it.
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
        List<Product> set = [], added = [], branching = [];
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
                    first.Add(new Product(entry, &space.Month[space.ReachCount].FlowFlow, &space.Month[space.ReachCount].FlowFlow));
                    branching.Add(new Product(entry, &front[i].OnFlow, &front[j].OnFlow, &space.Month[meeting].FlowFlow));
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
        T decrement = 0.0;
        for (nint k = 0; k < pivots; k++, column += size, rightSide++)
        {
            if (!boxes[k].IsFree)
            {
                // A fixed decision has an infinite pivot: it takes no step, and passes nothing on.
                (*column, *rightSide) = (0.0, 0.0);
                continue;
            }

            // The program is not convex. Turning a negative pivot over keeps the step one of ascent.
            T inverse = *column = 1.0 / T.Max(T.Abs(*column), space.Pace->LeastPivot);
            T scaled = *rightSide * inverse;
            decrement = T.MulAdd(scaled, *rightSide, decrement);
            *rightSide = scaled;
            T* end = column + (rows - k);
            T* target = column + size;
            T* side = rightSide + 1;
            for (T* entry = column + 1; entry < end; entry++, target += size, side++)
            {
                T multiplier = -*entry * inverse;
                *side = T.MulAdd(-*entry, scaled, *side);
                for (T* source = entry, to = target; source < end; source++, to++)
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
            T scaled = *rightSide *= *column;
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
            for (T* later = last, entry = (T*)((byte*)column + ((byte*)last - (byte*)step)); later > step; later--, entry--)
            {
                known = T.MulAdd(*entry, *later, known);
            }

            *step = T.MulAdd(-*column, known, *step);
        }
    }

    [MethodImpl(Jit.Inline)]
    private (nint Pivots, nint Rows) Shape(int t) => t < space.Steps ? (space.Stride, size) : (space.Lakes, space.Lakes);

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
