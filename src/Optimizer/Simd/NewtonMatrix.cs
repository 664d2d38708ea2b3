using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The condensed Newton matrix, assembled one month's front at a time. It couples a month's decisions only with those
/// of the neighbouring months, so its lower triangle is stored as a band: each decision has a column of
/// <see cref="Layout.FrontSize"/> entries, which starts at the diagonal.
/// </summary>
internal sealed unsafe class NewtonMatrix<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly int frontSize;

    /// <summary>The reach whose flow each part moves. The parts are a front's places, and then its returns.</summary>
    private readonly int[] reachOfPart;

    /// <summary>The scratch of each part's reach.</summary>
    private readonly ReachScratch<T>** scratchOfPart;

    /// <summary>Each part's share of the chain rule, in the month at hand.</summary>
    private readonly HalfProduct* halves;

    /// <summary>
    /// The entries of a front as products, worked out once so that the hot loop has no cases to tell apart. Those
    /// that overwrite their entry come first, then those that add to it, and then those of three factors.
    /// </summary>
    private readonly Product* products;
    private readonly Product* overwritingEnd;
    private readonly Product* addingEnd;
    private readonly Product* productsEnd;

    public NewtonMatrix(Workspace<T> space)
    {
        this.space = space;
        Layout layout = space.Layout;
        frontSize = layout.FrontSize;
        Band = space.Arena.Allocate<T>((long)layout.Boxes.Length * frontSize);
        reachOfPart =
        [
            .. layout.PlantOf.Select(plant => layout.ReachOf[plant]),
            .. layout.Returns.Select(flow => flow.Reach),
        ];
        halves = space.Arena.Allocate<HalfProduct>(reachOfPart.Length);
        nint[] reaches = [.. reachOfPart.Select(reach => (nint)(space.ReachScratch + reach))];
        scratchOfPart = (ReachScratch<T>**)space.Arena.Copy(reaches);

        var plan = new Plan(Overwriting: [], Adding: [], OfThreeFactors: []);
        for (int column = 0; column < frontSize; column++)
        {
            for (int row = column; row < frontSize; row++)
            {
                PlanEntry(plan, row, column);
            }
        }

        Product[] all = [.. plan.Overwriting, .. plan.Adding, .. plan.OfThreeFactors];
        Debug.Assert(all.All(product => product.Entry >= 0 && product.Entry < frontSize * frontSize));
        products = space.Arena.Copy(all);
        overwritingEnd = products + plan.Overwriting.Count;
        addingEnd = overwritingEnd + plan.Adding.Count;
        productsEnd = products + all.Length;
    }

    /// <summary>The columns, one after another. <see cref="NewtonSolver{T}"/> factors them in place.</summary>
    public T* Band { get; }

    /// <summary>Reaches an entry of a month's front, on or below the diagonal.</summary>
    [MethodImpl(Jit.Inline)]
    public ref T At(int step, int row, int column)
    {
        Debug.Assert(column >= 0 && row >= column && row < frontSize);
        T* entry = Band + ((long)step * space.Stride + column) * frontSize + (row - column);
        Debug.Assert(space.Arena.Holds(Band, entry));
        return ref *entry;
    }

    /// <summary>
    /// Carries the reaches' matrices in flow and level to the month's decisions, by the chain rule. The months must
    /// come in order, each after the month before is factored, because this adds to what that left of the opening
    /// volumes' block.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void Assemble(int step)
    {
        space.AssertFront(step);
        SumFlowWeightsUpstream();
        FillHalves();

        T* entries = Band + (long)step * space.Stride * frontSize;
        Debug.Assert(space.Arena.Holds(Band, entries, frontSize * frontSize));
        if (step == 0)
        {
            // No month comes before the first to set its opening block, and a lane's last case may have left NaN there.
            new Span<T>(entries, space.LakeCount * frontSize).Clear();
        }

        AddProducts(entries);
        nint columnLength = frontSize;
        HalfProduct* half = halves;
        for (HalfProduct* end = half + columnLength; half < end; half++, entries += columnLength)
        {
            *entries += half->Diagonal;
        }
    }

    /// <summary>Adds weight × G·Gᵀ to a month's assembled front. G is zero outside its support, which rises.</summary>
    [MethodImpl(Jit.Loop)]
    public void AddRankOne(int step, int[] support, T* gradient, T weight)
    {
        for (int i = 0; i < support.Length; i++)
        {
            int column = support[i];
            T scaled = weight * gradient[column];
            foreach (int row in support.AsSpan(i))
            {
                At(step, row, column) += scaled * gradient[row];
            }
        }
    }

    /// <summary>A decision moves the flow of every reach below it, so each reach takes on their weights.</summary>
    [MethodImpl(Jit.Inline)]
    private void SumFlowWeightsUpstream()
    {
        ReachScratch<T>* scratches = space.ReachScratch;
        ReachScratch<T>* scratch = scratches + space.ReachCount - 1;
        for (Reach* reach = space.Reaches + space.ReachCount - 1; scratch >= scratches; reach--, scratch--)
        {
            scratch->FlowFlow += scratches[reach->Below].FlowFlow;
        }
    }

    [MethodImpl(Jit.Inline)]
    private void FillHalves()
    {
        FrontScratch<T>* front = space.FrontScratch;
        ReachScratch<T>** reaches = scratchOfPart;
        HalfProduct* half = halves;
        for (HalfProduct* end = half + reachOfPart.Length; half < end; half++, reaches++, front++)
        {
            ReachScratch<T>* reach = *reaches;
            Debug.Assert(space.Arena.Holds(space.ReachScratch, reach));
            T flowSlope = front->FlowSlope;
            T levelSlope = front->LevelSlope;
            T levelFlow = reach->LevelFlow;
            half->WithFlow = T.MulAdd(flowSlope, reach->FlowFlow, levelSlope * levelFlow);
            half->WithLevel = T.MulAdd(flowSlope, levelFlow, levelSlope * reach->LevelLevel);

            // The level curve's own curvature is kept only where it makes the matrix more positive.
            half->Diagonal = front->BoundWeight - T.Min(reach->HeadPrice * front->LevelCurvature, 0.0);
        }
    }

    [MethodImpl(Jit.Inline)]
    private void AddProducts(T* entries)
    {
        Product* product = products;
        for (Product* end = overwritingEnd; product < end; product++)
        {
            entries[product->Entry] = *product->First * *product->Second;
        }

        for (Product* end = addingEnd; product < end; product++)
        {
            T* entry = entries + product->Entry;
            *entry = T.MulAdd(*product->First, *product->Second, *entry);
        }

        for (Product* end = productsEnd; product < end; product++)
        {
            T* entry = entries + product->Entry;
            *entry = T.MulAdd(*product->First * *product->Second, *product->Third, *entry);
        }
    }

    /// <summary>
    /// Lists the products that make up one entry of a front: those of each pair of its decisions' parts.
    /// </summary>
    private void PlanEntry(Plan plan, int row, int column)
    {
        IEnumerable<int> PartsOf(int place) =>
            space
                .Layout.Returns.Index()
                .Where(flow => flow.Item.Place == place)
                .Select(flow => frontSize + flow.Index)
                .Prepend(place);

        // The opening volumes' block already holds what factoring the month before left of it.
        List<Product> leading = row < space.LakeCount ? plan.Adding : plan.Overwriting;
        foreach (int rowPart in PartsOf(row))
        {
            foreach (int columnPart in PartsOf(column))
            {
                PlanPair(plan, leading, entry: column * frontSize + (row - column), rowPart, columnPart);
                leading = plan.Adding;
            }
        }
    }

    private void PlanPair(Plan plan, List<Product> leading, nint entry, int row, int column)
    {
        FrontScratch<T>* front = space.FrontScratch;
        int rowReach = reachOfPart[row];
        int columnReach = reachOfPart[column];
        int confluence = space.Layout.Confluence(rowReach, columnReach);
        if (confluence == columnReach)
        {
            // The row's decision is at or above the column's reach, and moves its flow.
            leading.Add(new Product(entry, &front[row].FlowSlope, &halves[column].WithFlow));
        }
        else if (confluence == rowReach)
        {
            leading.Add(new Product(entry, &front[column].FlowSlope, &halves[row].WithFlow));
        }
        else
        {
            // Decisions on different branches couple only through the flow below their confluence. The sea's weight is
            // always zero, so its square clears the entry first.
            T* zero = &space.ReachScratch[space.ReachCount].FlowFlow;
            T* sharedWeight = &space.ReachScratch[confluence].FlowFlow;
            leading.Add(new Product(entry, zero, zero));
            plan.OfThreeFactors.Add(new Product(entry, &front[row].FlowSlope, &front[column].FlowSlope, sharedWeight));
        }

        // A volume also moves the level of its own reach.
        bool rowIsVolume = row < space.LakeCount || (row >= space.Stride && row < frontSize);
        if (rowIsVolume && rowReach == columnReach)
        {
            plan.Adding.Add(new Product(entry, &front[row].LevelSlope, &halves[column].WithLevel));
        }
    }

    /// <summary>A reach's 2 × 2 matrix times one decision's slopes. An entry is that times another's slopes.</summary>
    private struct HalfProduct
    {
        public T WithFlow;
        public T WithLevel;

        /// <summary>What the decision adds to its own diagonal entry alone.</summary>
        public T Diagonal;
    }

    /// <summary>A term of an entry of the front: where it goes, and where its factors are.</summary>
    private readonly struct Product(nint entry, T* first, T* second, T* third = null)
    {
        public readonly nint Entry = entry;
        public readonly T* First = first;
        public readonly T* Second = second;
        public readonly T* Third = third;
    }

    private sealed record Plan(List<Product> Overwriting, List<Product> Adding, List<Product> OfThreeFactors);
}
