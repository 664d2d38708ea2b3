using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>Which of an iteration's two solves a sweep belongs to. As a type, it costs no branch.</summary>
internal interface IPass
{
    static abstract bool IsCorrector { get; }
}

/// <summary>The first solve, for the affine step that aims every product s·z at zero.</summary>
internal struct Predictor : IPass
{
    public static bool IsCorrector => false;
}

/// <summary>The second solve, for what centring and the second-order correction add to that step.</summary>
internal struct Corrector : IPass
{
    public static bool IsCorrector => true;
}

/// <summary>The numbers of one iteration that all the constraints of a lane share.</summary>
internal struct Iteration<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The length of the last step in the decisions and slacks. The next sweep takes that step.</summary>
    public T PrimalStepLength;

    /// <summary>The same for the duals.</summary>
    public T DualStepLength;

    /// <summary>The product s·z that the corrector aims at, σμ.</summary>
    public T CentringTarget;

    /// <summary>The share of the predictor's second-order error that the corrector removes.</summary>
    public T SecondOrderWeight;

    /// <summary>What the objective gains per MW.</summary>
    public T EnergyWeight;

    /// <summary>What it gains per m³/s of irrigation.</summary>
    public T IrrigationWeight;

    /// <summary>What it loses per m³/s short, at priority 1.</summary>
    public T ShortagePrice;

    /// <summary>The product s·z of a lane that starts a case in this iteration, and zero in the others.</summary>
    public T StartProduct;

    /// <summary>How far below its caps a starting lane puts each energy.</summary>
    public T StartEnergySlackMw;

    public T MinPivot;

    /// <summary>The duality gap, which is the sum of s·z.</summary>
    public T Gap;

    /// <summary>The most by which the slack of an outflow bound overstates the distance to that bound.</summary>
    public T PrimalResidualM3s;

    /// <summary>The size of the penalties at this iterate.</summary>
    public T PenaltySize;

    public RatioTest<T> RatioTest;

    /// <summary>Whether any lane starts a case in this iteration.</summary>
    public bool AnyLaneStarts;

    /// <summary>Replaces a constraint's slack and dual by their starting values, in the lanes that start.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void Start(T startSlack, ref T slack, ref T dual)
    {
        slack = IfStarting(startSlack, slack);
        dual = IfStarting(StartProduct / startSlack, dual);
    }

    [MethodImpl(Jit.Inline)]
    public readonly T IfStarting(T then, T otherwise) => T.IfLess(0.0, StartProduct, then, otherwise);
}

/// <summary>
/// How far a step can go before a slack or a dual reaches zero, and what it does to the gap. It is gathered over all
/// the constraints, from their relative steps u = Δs/s and v = Δz/z.
/// </summary>
internal struct RatioTest<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The most negative u.</summary>
    public T MinSlackStep;

    /// <summary>The largest value of −1 − v, by which u overshoots its target. It gives the most negative v.</summary>
    public T MaxOvershoot;

    /// <summary>The predictor's sum of s·z·u.</summary>
    public T FirstMoment;

    /// <summary>The predictor's sum of s·z·u².</summary>
    public T SecondMoment;

    /// <summary>The state before any constraint is seen, as if every u and v were zero.</summary>
    public static RatioTest<T> Empty
    {
        [MethodImpl(Jit.Inline)]
        get => new() { MaxOvershoot = -1.0 };
    }

    /// <summary>Finds the longest steps, up to 1, that go only this fraction of the way to zero.</summary>
    public readonly (T Primal, T Dual) StepLengths(T fractionToBoundary)
    {
        T primal = fractionToBoundary / T.Max(-MinSlackStep, fractionToBoundary);
        T dual = fractionToBoundary / T.Max(MaxOvershoot + 1.0, fractionToBoundary);
        return (primal, dual);
    }

    /// <summary>Expands the gap after the predictor's step, Σ s·z (1 + primal·u)(1 + dual·v) with v = −1 − u.</summary>
    public readonly T GapAfter(T gap, T primal, T dual) =>
        gap + primal * FirstMoment - dual * (gap + FirstMoment) - primal * dual * (FirstMoment + SecondMoment);
}
