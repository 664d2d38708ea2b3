using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>A kernel, with the cases that are in its lanes and those that wait for one.</summary>
internal sealed class KernelQueue(IKernel kernel, Scales scales)
{
    private readonly Case?[] inLane = new Case?[kernel.Lanes];
    private readonly Queue<Case> waiting = new();

    public IKernel Kernel => kernel;

    public int Count { get; private set; }

    /// <summary>Whether an iteration would leave no lane idle.</summary>
    public bool IsFull => Count >= inLane.Length;

    /// <summary>Takes a case whose supply is that of the kernel's water balance.</summary>
    public void Add(Case work)
    {
        waiting.Enqueue(work);
        Count++;
    }

    /// <summary>Gives the idle lanes to waiting cases, and does one iteration.</summary>
    public void Iterate()
    {
        for (int lane = 0; lane < inLane.Length; lane++)
        {
            if (inLane[lane] is null && waiting.TryDequeue(out Case? work))
            {
                inLane[lane] = work;
                kernel.Load(lane, work, scales.Of(work));
            }
        }

        kernel.Iterate();
    }

    public Case? CaseIn(int lane) => inLane[lane];

    /// <summary>Frees a lane. Its numbers can still be read until the next iteration.</summary>
    public void Remove(int lane)
    {
        inLane[lane] = null;
        Count--;
    }

    public void Clear()
    {
        Array.Clear(inLane);
        waiting.Clear();
        Count = 0;
    }
}
