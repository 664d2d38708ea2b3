using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer;

/// <summary>A batch whose cases are <see cref="Regime.HeldToRule"/>, and which therefore need no screening.</summary>
internal interface IHeldBatch : ICaseBatch
{
    /// <summary>
    /// Gives cases that have just been read their limits, their supply and a schedule that holds them.
    /// </summary>
    void Hold(ReadOnlySpan<Case> cases, WaterBalance balance);
}
