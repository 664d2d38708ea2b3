using System.Diagnostics;

namespace SfPlus.Optimizer.Simd;

/// <summary>One volume or withdrawal.</summary>
internal struct Decision<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> LowerBound;
    public Inequality<T> UpperBound;
    public T Value;

    /// <summary>The predictor's step, and then that with the corrector's added.</summary>
    public T Change;

    /// <summary>
    /// For a volume, this is the mean level's derivative by it. For a withdrawal it is the outflow's, which is minus
    /// the demand.
    /// </summary>
    public T Slope;
}

/// <summary>
/// The state that the solver's stages share. It has plain fields and pointers, because the hot loops read them on
/// every call and cannot afford bounds checks. The Checked configuration asserts the bounds instead.
/// </summary>
internal sealed unsafe class Workspace<T>
    where T : unmanaged, ILanes<T>
{
    public readonly Arena Arena = new();
    public readonly Layout Layout;
    public readonly int Steps;
    public readonly int LakeCount;
    public readonly int Stride;
    public readonly int ReachCount;
    public readonly Reach* Reaches;
    public readonly Box* Boxes;
    public readonly Generator* Generators;

    /// <summary>How much each month counts in the objective.</summary>
    public readonly double* StepWeights;

    public readonly Iteration<T>* Iteration;
    public readonly Decision<T>* Decisions;

    /// <summary>
    /// The Newton system's right-hand side, by decision. The solve works in place, so on the way back it is the step.
    /// </summary>
    public readonly T* Rhs;

    /// <summary>
    /// The month at hand by reach, with one more for the sea, whose right-hand side and matrix stay zero.
    /// </summary>
    public readonly ReachScratch<T>* ReachScratch;

    /// <summary>The month at hand by place, and after that by return.</summary>
    public readonly FrontScratch<T>* FrontScratch;

    /// <summary>The month at hand by generator. Only those that have a station fill theirs in.</summary>
    public readonly Station<T>* Stations;

    public Workspace(Layout layout, Horizon horizon)
    {
        Layout = layout;
        Steps = horizon.Steps;
        StepWeights = Arena.Copy(horizon.StepWeights);
        LakeCount = layout.Lakes.Length;
        Stride = layout.Stride;
        ReachCount = layout.Reaches.Length;
        Reaches = Arena.Copy(layout.Reaches);
        Boxes = Arena.Copy(layout.Boxes);
        Generators = Arena.Copy(layout.Generators);
        Stations = Arena.Allocate<Station<T>>(layout.Generators.Length);
        Iteration = Arena.Allocate<Iteration<T>>(1);
        Decisions = Arena.Allocate<Decision<T>>(layout.Boxes.Length);
        Rhs = Arena.Allocate<T>(layout.Boxes.Length);
        ReachScratch = Arena.Allocate<ReachScratch<T>>(ReachCount + 1);
        FrontScratch = Arena.Allocate<FrontScratch<T>>(layout.FrontSize + layout.Returns.Length);
        AssertLayout();
    }

    /// <summary>Reaches the right-hand side of a place in a month's front, outside the hottest loops.</summary>
    public ref T RhsAt(int step, int place)
    {
        T* entry = Rhs + step * Stride + place;
        Debug.Assert(Arena.Holds(Rhs, entry));
        return ref *entry;
    }

    /// <summary>Adds a multiple of a gradient over a month's front, which is zero outside its support.</summary>
    public void AddToRhs(int step, int[] support, T* gradient, T factor)
    {
        foreach (int place in support)
        {
            RhsAt(step, place) += factor * gradient[place];
        }
    }

    /// <summary>Finds how the step that was just solved for changes a quantity with such a gradient.</summary>
    public T ChangeAlong(int step, int[] support, T* gradient)
    {
        T change = 0.0;
        foreach (int place in support)
        {
            change += gradient[place] * RhsAt(step, place);
        }

        return change;
    }

    public ref ReachScratch<T> ScratchOfReach(int reach)
    {
        Debug.Assert(reach >= 0 && reach < ReachCount);
        return ref ReachScratch[reach];
    }

    public ref FrontScratch<T> ScratchOfPlace(int place)
    {
        Debug.Assert(Arena.Holds(FrontScratch, FrontScratch + place));
        return ref FrontScratch[place];
    }

    /// <summary>Asserts that a month exists, and that its whole front lies within the arrays by decision.</summary>
    [Conditional("DEBUG")]
    public void AssertFront(int step)
    {
        Debug.Assert(step >= 0 && step < Steps);
        Debug.Assert(Arena.Holds(Boxes, Boxes + step * Stride, Layout.FrontSize));
        Debug.Assert(Arena.Holds(Decisions, Decisions + step * Stride, Layout.FrontSize));
        Debug.Assert(Arena.Holds(Rhs, Rhs + step * Stride, Layout.FrontSize));
    }

    /// <summary>Asserts that every index in the layout's tables is one that the hot loops may follow blindly.</summary>
    [Conditional("DEBUG")]
    private void AssertLayout()
    {
        Debug.Assert(Layout.FrontSize == Stride + LakeCount && Stride >= LakeCount);
        Debug.Assert(Layout.Boxes.Length == Steps * Stride + LakeCount);
        Debug.Assert(Layout.ReachOf.All(reach => reach >= 0 && reach < ReachCount));
        foreach ((int index, Reach reach) in Layout.Reaches.Index())
        {
            Debug.Assert(reach.Below > index && reach.Below <= ReachCount, "A reach must flow into a later one.");
            Debug.Assert(reach.LakePlace >= -1 && reach.LakePlace < LakeCount);
            Debug.Assert(reach.WithdrawalPlace == -1 || reach.WithdrawalPlace >= LakeCount);
            Debug.Assert(reach.WithdrawalPlace < Stride);
            Debug.Assert(reach.IsControlled || !reach.HasUpperBound);
        }

        foreach (Generator generator in Layout.Generators)
        {
            Debug.Assert(generator.Reach == Layout.ReachOf[generator.Plant]);
            Debug.Assert(!generator.IsOnLake || Layout.Lakes[Reaches[generator.Reach].LakePlace] == generator.Plant);
        }
    }
}
