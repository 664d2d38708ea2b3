using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>Which of an iteration's two solves a sweep belongs to. As a type, it costs no branch.</summary>
internal interface IPass
{
    static abstract bool Corrects { get; }
}

internal struct Predictor : IPass
{
    public static bool Corrects => false;
}

internal struct Corrector : IPass
{
    public static bool Corrects => true;
}

/// <summary>What every constraint of a lane shares in one iteration.</summary>
internal struct Pace<T>
    where T : unmanaged, ILanes<T>
{
    public T PrimalStep;
    public T DualStep;

    /// <summary>The product s·z that the corrector aims at.</summary>
    public T Centring;

    /// <summary>How much of the predictor's second-order error it corrects.</summary>
    public T SecondOrder;

    public T EnergyWeight;
    public T IrrigationWeight;

    /// <summary>The product s·z of a lane that starts a case in this iteration, and zero in the others.</summary>
    public T StartProduct;

    /// <summary>How far below its caps a starting lane puts each energy, in MW.</summary>
    public T StartMargin;

    public T LeastPivot;

    /// <summary>The sum of s·z.</summary>
    public T Gap;

    /// <summary>The most by which an outflow's slack overstates it.</summary>
    public T Infeasibility;

    /// <summary>The size of the penalties at this iterate.</summary>
    public T Penalties;

    public Room<T> Room;

    public bool AnyStarts;

    /// <summary>Replaces the slack and dual in the lanes that start.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void Start(T startSlack, ref T slack, ref T dual)
    {
        slack = IfStarting(startSlack, slack);
        dual = IfStarting(StartProduct / startSlack, dual);
    }

    [MethodImpl(Jit.Inline)]
    public readonly T IfStarting(T then, T otherwise) => T.IfLess(0.0, StartProduct, then, otherwise);
}

/// <summary>How far a step can go, and what it does to the gap, gathered over the constraints.</summary>
internal struct Room<T>
    where T : unmanaged, ILanes<T>
{
    public T LeastSlackStep;

    /// <summary>The most by which u exceeds its target, which is −1 − v.</summary>
    public T MostShortfall;

    /// <summary>The predictor's sums of s·z·u and s·z·u².</summary>
    public T FirstMoment;
    public T SecondMoment;

    /// <summary>The sum of s·z after the predictor's step, in which v = −1 − u.</summary>
    public readonly T GapAfter(T gap, T primalStep, T dualStep) =>
        gap
        + primalStep * FirstMoment
        - dualStep * (gap + FirstMoment)
        - primalStep * dualStep * (FirstMoment + SecondMoment);
}
