using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Optimizer;

/// <summary>A restriction, or the whole program, with its kernel and the cases that wait for it.</summary>
internal sealed class Stage(WaterBalance balance, Restriction? restriction, Func<WaterBalance, IKernel> newKernel)
{
    private IKernel? kernel;

    public WaterBalance Balance => balance;

    /// <summary>This is null for the whole program.</summary>
    public Restriction? Restriction => restriction;

    /// <summary>It is made when a case first needs it.</summary>
    public IKernel Kernel => kernel ??= newKernel(balance);

    /// <summary>The cases that wait to begin in single precision, as a first attempt does, or to go on in it.</summary>
    public Queue<Case> InSingle { get; } = [];

    public Queue<Case> InDouble { get; } = [];

    /// <summary>Finds a queue that can fill all the lanes, or if that is not asked, one that has any case.</summary>
    public Queue<Case>? ReadyQueue(bool mustBeFull)
    {
        if (InSingle.Count > 0 && (!mustBeFull || InSingle.Count >= GroupSize(InSingle)))
        {
            return InSingle;
        }

        return InDouble.Count > 0 && (!mustBeFull || InDouble.Count >= GroupSize(InDouble)) ? InDouble : null;
    }

    /// <summary>The cases of a queue that are solved together. Single precision has twice the lanes.</summary>
    public int GroupSize(Queue<Case> queue) => queue == InSingle ? 2 * Kernel.Lanes : Kernel.Lanes;
}
