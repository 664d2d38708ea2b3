using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// A requirement g ≥ 0 that may fall short at a price. It has a surplus and a shortfall, both positive, whose
/// difference is g. Their duals add up to the price, so this is a bound whose dual cannot rise above the price. Like an
/// energy, the pair belongs to one month and is eliminated in closed form.
/// </summary>
internal unsafe struct PricedBound<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The number of inequalities that one counts as.</summary>
    public const int Inequalities = 2;

    public Inequality<T> Surplus;
    public Inequality<T> Shortfall;

    /// <summary>What is required of the quantity, which less this is g.</summary>
    public T Limit;

    /// <summary>The factor of ∇g∇gᵀ in the Newton matrix.</summary>
    public T Weight;

    /// <summary>Only a lane that starts reads it. From then on, the two duals keep their sum.</summary>
    public T Price;

    /// <summary>Takes the last step, and returns by how much the two slacks miss g.</summary>
    /// <param name="iteration">The iteration at hand.</param>
    /// <param name="quantity">The quantity at the new decisions.</param>
    /// <param name="minStartSlack">What a hard bound's slack would start at, if g is less.</param>
    /// <param name="gap">The sum of s·z so far.</param>
    [MethodImpl(Jit.Inline)]
    public T TakeStep(Iteration<T>* iteration, T quantity, T minStartSlack, ref T gap)
    {
        T value = quantity - Limit;
        Surplus.AfterStep(iteration, out T surplus, out T surplusDual);
        Shortfall.AfterStep(iteration, out T shortfall, out T shortfallDual);
        if (iteration->AnyLaneStarts)
        {
            // The surplus starts like a hard bound's slack, unless its dual would then be over half the price.
            T leastSurplus = T.Max(minStartSlack, 2.0 * iteration->StartProduct / Price);
            iteration->Start(T.Max(value, leastSurplus), ref surplus, ref surplusDual);
            iteration->Start(iteration->StartProduct / (Price - surplusDual), ref shortfall, ref shortfallDual);
        }

        Surplus.Set(surplus, surplusDual, ref gap);
        Shortfall.Set(shortfall, shortfallDual, ref gap);
        return T.Abs(surplus - shortfall - value);
    }

    /// <summary>Sets the weight, and returns the factor of ∇g in the predictor's right-hand side.</summary>
    /// <param name="quantity">The quantity at the new decisions and the present dual.</param>
    /// <param name="changePerPrice">How far a unit price moves the quantity with the decisions fixed.</param>
    [MethodImpl(Jit.Inline)]
    public T Linearize(T quantity, T changePerPrice)
    {
        // Both slacks give way to a rise in the surplus's dual, so their inverse weights s/z add.
        T surplusGive = Surplus.Slack * Surplus.InverseDual;
        T shortfallGive = Shortfall.Slack * Shortfall.InverseDual;
        Weight = 1.0 / (surplusGive + shortfallGive + changePerPrice);

        // With the decisions fixed, the predictor lowers that dual by this much, and raises the other.
        T dualDrop = Weight * (quantity - Limit);
        Surplus.SlackStep = T.MulAdd(dualDrop, Surplus.InverseDual, -1.0);
        Shortfall.SlackStep = T.MulAdd(-dualDrop, Shortfall.InverseDual, -1.0);
        return Surplus.Dual - dualDrop;
    }

    /// <summary>Returns the factor of ∇g in the corrector's right-hand side.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly T CorrectorRhs(Iteration<T>* iteration)
    {
        T surplusTarget = Surplus.Slack * Surplus.RelativeTarget(iteration);
        T shortfallTarget = Shortfall.Slack * Shortfall.RelativeTarget(iteration);
        return Weight * (surplusTarget - shortfallTarget);
    }

    /// <summary>
    /// Recovers the steps of both slacks from the change that a solve makes in the quantity. Returns by how much that
    /// solve lowers the surplus's dual, beyond what <see cref="Linearize"/> found.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public T RecoverStep<TPass>(Iteration<T>* iteration, T change, ref RatioTest<T> ratioTest)
        where TPass : struct, IPass
    {
        // The corrector moves each slack towards its own target. What the quantity's change leaves over is shared.
        T surplus = Surplus.Slack;
        T shortfall = Shortfall.Slack;
        T surplusChange = TPass.IsCorrector ? surplus * Surplus.RelativeTarget(iteration) : 0.0;
        T shortfallChange = TPass.IsCorrector ? shortfall * Shortfall.RelativeTarget(iteration) : 0.0;
        T dualDrop = Weight * (change - (surplusChange - shortfallChange));
        surplusChange = T.MulAdd(surplus * Surplus.InverseDual, dualDrop, surplusChange);
        shortfallChange = T.MulAdd(-shortfall * Shortfall.InverseDual, dualDrop, shortfallChange);
        Surplus.RecoverStep<TPass>(iteration, surplusChange, ref ratioTest);
        Shortfall.RecoverStep<TPass>(iteration, shortfallChange, ref ratioTest);
        return dualDrop;
    }
}
