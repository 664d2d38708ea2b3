using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A constraint g(x) ≥ 0 with its slack s and dual z. Steps are kept relative, u = Δs/s and v = Δz/z, so that
/// complementarity reads 1 + u + v = target/(s·z). One division an iteration, 1/(s·z), then serves every stage, and the
/// way to the boundary is simply the most negative u or v.
/// </summary>
internal unsafe struct Inequality<T>
    where T : unmanaged, ILanes<T>
{
    public T Slack;
    public T Dual;

    /// <summary>u: first with the decisions held still, then the predictor's, then the corrector's.</summary>
    public T SlackStep;

    /// <summary>1/(s·z) until the corrector replaces it by v. Sharing the place keeps the state a fifth smaller.</summary>
    public T Shared;

    /// <summary>z/s.</summary>
    public readonly T Weight
    {
        [MethodImpl(Jit.Inline)]
        get => Dual * Shared * Dual;
    }

    /// <summary>The slack and dual after the last iteration's step.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void Advance(Pace<T>* pace, out T slack, out T dual)
    {
        slack = T.MulAdd(Slack * pace->PrimalStep, SlackStep, Slack);
        dual = T.MulAdd(Dual * pace->DualStep, Shared, Dual);
    }

    /// <summary>Takes the new slack and dual, and returns 1/s.</summary>
    [MethodImpl(Jit.Inline)]
    public T Set(T slack, T dual, ref T gap)
    {
        T product = slack * dual;
        T inverse = 1.0 / product;
        (Slack, Dual, Shared) = (slack, dual, inverse);
        gap += product;
        return dual * inverse;
    }

    /// <summary>
    /// Steps and linearizes a constraint on the decisions alone, whose value is now <paramref name="value"/>. Gives its
    /// weight z/s in the Newton matrix, and its pull on the right-hand side.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public void Linearize(Pace<T>* pace, T value, T leastStartSlack, ref T gap, out T weight, out T pull)
    {
        Advance(pace, out T slack, out T dual);
        if (pace->AnyStarts)
        {
            pace->Start(T.Max(value, leastStartSlack), ref slack, ref dual);
        }

        T inverseSlack = Set(slack, dual, ref gap);
        weight = dual * inverseSlack;
        pull = weight * (slack - value);
        SlackStep = (value - slack) * inverseSlack;
    }

    /// <summary>Mehrotra's target over s·z: the centring, less the predictor's second-order error u·v = −u(1 + u).</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T Target(Pace<T>* pace) =>
        T.MulAdd(T.MulAdd(SlackStep, SlackStep, SlackStep), pace->SecondOrder, pace->Centring * Shared);

    /// <summary>The pull that the corrector adds to the right-hand side.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T CorrectorPull(Pace<T>* pace) => Dual * Target(pace);

    /// <summary>Takes the slack's change under the step just solved for.</summary>
    [MethodImpl(Jit.Inline)]
    public void Respond<TPass>(Pace<T>* pace, T change, ref Room<T> room)
        where TPass : struct, IPass
    {
        T slackStep = T.MulAdd(change, Dual * Shared, SlackStep);
        room.LeastSlackStep = T.Min(room.LeastSlackStep, slackStep);
        if (TPass.Corrects)
        {
            T shortfall = slackStep - Target(pace);
            room.MostShortfall = T.Max(room.MostShortfall, shortfall);
            Shared = -1.0 - shortfall;
        }
        else
        {
            T weighted = Slack * Dual * slackStep;
            room.MostShortfall = T.Max(room.MostShortfall, slackStep);
            room.FirstMoment += weighted;
            room.SecondMoment = T.MulAdd(weighted, slackStep, room.SecondMoment);
        }

        SlackStep = slackStep;
    }
}
