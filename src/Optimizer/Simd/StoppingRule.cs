using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>Judges a lane's case after an iteration.</summary>
internal sealed class StoppingRule(Workspace space)
{
    private readonly Iteration iteration = space.Iteration;
    private readonly int steps = space.Horizon.Steps;
    private readonly int iterationFactor = space.HasTables ? IterationFactorWithTables : 1;

    /// <summary>Numbers that have overflowed end single precision too, and then stall the case in double.</summary>
    public Progress InSingle(Machine machine, int lane, Case work)
    {
        // Single precision can only resolve a share of the whole objective, with its shortages and its penalties.
        double size = (work.Scale.Objective + work.Scale.Shortage) * steps + machine[iteration.PenaltySize, lane];
        bool isFar = machine[iteration.NextGap, lane] > SingleGapTolerance * size;
        bool hasDigitsLeft = machine[iteration.Cancellation, lane] < MaxSingleCancellation;
        bool hasIterationsLeft = work.Iterations < MaxSingleIterations * iterationFactor;
        return isFar && hasDigitsLeft && hasIterationsLeft ? Progress.Running : Progress.Approached;
    }

    public Progress InDouble(Machine machine, int lane, Case work)
    {
        if (space.Inequalities.Count == 0)
        {
            return Progress.Converged;
        }

        double nextGap = machine[iteration.NextGap, lane];
        if (work.Iterations > Attempts[work.Retries].MaxIterations * iterationFactor || !double.IsFinite(nextGap))
        {
            return Progress.Stalled;
        }

        double size = work.Scale.Resolution * steps + machine[iteration.PenaltySize, lane] * work.Scale.PenaltyShare;
        double tolerance = GapTolerance * size;
        bool isComplementary = nextGap <= tolerance;

        // The outflow bounds are linear, so a step removes its own share of their residual.
        double stepLength = machine[iteration.PrimalStepLength, lane];
        bool isFeasible = machine[iteration.PrimalResidualM3s, lane] * (1 - stepLength) <= ResidualToleranceM3s;

        // A small gap alone could be a barrier that collapsed early, far from an optimum.
        double gap = machine[iteration.Gap, lane];
        bool isStationary = machine[iteration.SquaredDecrement, lane] <= MaxDecrementPerGap * gap + tolerance;
        return isComplementary && isFeasible && isStationary ? Progress.Converged : Progress.Running;
    }
}
