using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SfPlus.Optimizer.Tracing;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Operating;

/// <summary>Where one matrix lies among a network's weights, row after row.</summary>
/// <param name="First">The index of its first weight.</param>
/// <param name="Rows">The number of its outputs.</param>
/// <param name="Columns">The number of its inputs.</param>
/// <param name="IsSeasonal">Whether there are twelve of it, one for each calendar month.</param>
internal readonly record struct Layer(int First, int Rows, int Columns, bool IsSeasonal)
{
    public int Copies => IsSeasonal ? Months.PerYear : 1;

    /// <summary>The index after its last weight.</summary>
    public int End => First + Copies * Rows * Columns;

    public int IndexOf(int calendarMonth, int row, int column) =>
        First + ((IsSeasonal ? calendarMonth : 0) * Rows + row) * Columns + column;
}

/// <summary>The weights that a tape's layers use. They can be changed between sweeps, which constants cannot.</summary>
internal sealed class LoadedWeights(Tape tape)
{
    /// <summary>They are in the machine's own precision, and are the same for all its lanes.</summary>
    public Array Numbers { get; set; } = Array.Empty<double>();

    /// <summary>The calendar month at hand, which a block sets before it calls a layer.</summary>
    public Variable Month { get; } = tape.Shared();
}

/// <summary>
/// What the routines on a layer share: a row of variables that they read, and a row that they work on.
/// </summary>
internal abstract unsafe class LayerRoutine(LoadedWeights weights, Variable[] sources, Variable[] targets)
    : IRoutine,
        ILanesFactory<Code>
{
    public IReadOnlySet<Address> Addresses { get; } =
        sources.Concat(targets).Append(weights.Month).Select(variable => variable.Address).ToHashSet();

    public int Operations => SourceCount * TargetCount;

    protected int SourceCount { get; } = sources.Length;

    protected int TargetCount { get; } = targets.Length;

    protected Address FirstSource { get; } = FirstOf(sources);

    protected Address FirstTarget { get; } = FirstOf(targets);

    protected VectorShape Shape { get; private set; }

    public Code Prepare(VectorShape shape, Arena arena)
    {
        Shape = shape;
        return shape.Make(this);
    }

    public abstract Code Make<T>()
        where T : unmanaged, ILanes<T>;

    [MethodImpl(Jit.Inline)]
    protected static T* At<T>(byte** spaces, Address address)
        where T : unmanaged => (T*)spaces[(int)address.Space] + address.Index;

    [MethodImpl(Jit.Inline)]
    protected int MonthAtHand<T>(byte** spaces)
        where T : unmanaged
    {
        T* month = At<T>(spaces, weights.Month.Address);
        return (int)(Shape.IsSingle ? *(float*)month : *(double*)month);
    }

    private static Address FirstOf(Variable[] variables)
    {
        Debug.Assert(Variable.LieInARow(variables));
        return variables.Length == 0 ? default : variables[0].Address;
    }
}

/// <summary>
/// Adds a layer's matrix times the sources to the targets. Transposed, it carries derivatives back to the first inputs.
/// </summary>
internal sealed unsafe class LayerProduct(
    LoadedWeights weights,
    Layer layer,
    Variable[] sources,
    Variable[] targets,
    bool isTransposed = false
) : LayerRoutine(weights, sources, targets)
{
    private readonly LoadedWeights weights = weights;

    public override Code Make<T>() => Run<T>;

    [MethodImpl(Jit.Loop)]
    private void Run<T>(byte** spaces)
        where T : unmanaged, ILanes<T>
    {
        nint numberBytes = Shape.NumberBytes;
        Debug.Assert(Buffer.ByteLength(weights.Numbers) >= layer.End * numberBytes);
        nint toNextTarget = (isTransposed ? 1 : layer.Columns) * numberBytes;
        nint toNextSource = (isTransposed ? layer.Columns : 1) * numberBytes;
        T* source = At<T>(spaces, FirstSource);
        T* target = At<T>(spaces, FirstTarget);
        fixed (byte* all = &MemoryMarshal.GetArrayDataReference(weights.Numbers))
        {
            byte* matrix = all + layer.IndexOf(MonthAtHand<T>(spaces), row: 0, column: 0) * numberBytes;

            // Two targets go together, so that neither sum waits for its own last product. An odd one is done twice.
            for (int first = 0; first < TargetCount; first += 2)
            {
                int second = Math.Min(first + 1, TargetCount - 1);
                byte* firstWeight = matrix + first * toNextTarget;
                byte* secondWeight = matrix + second * toNextTarget;
                T firstSum = target[first];
                T secondSum = target[second];
                for (nint index = 0; index < SourceCount; index++)
                {
                    T negated = -source[index];
                    firstSum = T.SubtractProduct(T.Broadcast(firstWeight), negated, firstSum);
                    secondSum = T.SubtractProduct(T.Broadcast(secondWeight), negated, secondSum);
                    firstWeight += toNextSource;
                    secondWeight += toNextSource;
                }

                target[first] = firstSum;
                target[second] = secondSum;
            }
        }
    }
}

/// <summary>Adds to the derivative by each of a layer's weights its input times the derivative by its output.</summary>
/// <param name="weights">The weights.</param>
/// <param name="layer">The layer.</param>
/// <param name="inputs">Its inputs.</param>
/// <param name="byOutput">The derivatives by its outputs.</param>
/// <param name="byWeight">
/// The derivatives by all the network's weights. No block touches them, so they are not among those that it declares.
/// </param>
internal sealed unsafe class LayerGradient(
    LoadedWeights weights,
    Layer layer,
    Variable[] inputs,
    Variable[] byOutput,
    Variable[] byWeight
) : LayerRoutine(weights, inputs, byOutput)
{
    public override Code Make<T>() => Run<T>;

    [MethodImpl(Jit.Loop)]
    private void Run<T>(byte** spaces)
        where T : unmanaged, ILanes<T>
    {
        Debug.Assert(SourceCount == layer.Columns && TargetCount == layer.Rows && layer.End <= byWeight.Length);
        T* input = At<T>(spaces, FirstSource);
        T* output = At<T>(spaces, FirstTarget);
        T* sums = At<T>(spaces, byWeight[0].Address) + layer.IndexOf(MonthAtHand<T>(spaces), row: 0, column: 0);
        nint columns = SourceCount;
        for (int row = 0; row < TargetCount; row++, sums += columns)
        {
            T negated = -output[row];
            for (nint column = 0; column < columns; column++)
            {
                sums[column] = T.SubtractProduct(input[column], negated, sums[column]);
            }
        }
    }
}
