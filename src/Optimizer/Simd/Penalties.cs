using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The objective terms: the linear gains on outflows, and each cost that <see cref="Gains"/> does not cover.
/// </summary>
internal sealed class Penalties : IStage
{
    private readonly Workspace space;
    private readonly River river;
    private readonly Gains[] gains;
    private readonly Penalty[] penalties;

    public Penalties(Workspace space, River river, Gains[] gains)
    {
        this.space = space;
        this.river = river;
        this.gains = gains;
        bool Counts(Cost cost) => !Gains.Covers(cost) && !space.Horizon.Seasonal(cost.Weight).Is(0);
        penalties = [.. space.Horizon.Costs.Where(Counts).Select(PenaltyOf)];
    }

    public void Linearize(Month month)
    {
        foreach ((int plant, int reach) in space.Layout.ReachOf.Index())
        {
            month.Reaches[reach].FlowRhs += Gains.ByMonth(space.Horizon, gains, plant, gain => gain.PerOutflow);
        }

        foreach (Penalty penalty in penalties)
        {
            space.Iteration.PenaltySize.Value += penalty.Bound is null
                ? AddSmooth(month, penalty)
                : AddOneSided(month, penalty);
        }
    }

    /// <summary>A one-sided cost's g is this sign times the quantity's excess over its target.</summary>
    private static double SignOf(Cost cost) => cost.Shape == Shape.SquaredBelow ? 1 : -1;

    /// <summary>Adds a linear or a squared cost to the Newton system, and returns its size.</summary>
    private Real AddSmooth(Month month, Penalty penalty)
    {
        Real weight = space.Horizon.Seasonal(penalty.Cost.Weight);
        Real excess = penalty.Measure(month) - space.Horizon.Seasonal(penalty.Cost.Target);
        if (penalty.Cost.Shape == Shape.Linear)
        {
            penalty.Gradient.AddToRhs(month, -weight);
            return Real.Abs(weight * excess);
        }

        penalty.Gradient.AddToRhs(month, -2 * weight * excess);
        penalty.Gradient.AddToMatrix(month, 2 * weight);
        return weight * excess * excess;
    }

    /// <summary>
    /// Does the same for a one-sided cost. A month with no weight gets a target that is never reached.
    /// </summary>
    private Real AddOneSided(Month month, Penalty penalty)
    {
        (Horizon horizon, Cost cost) = (space.Horizon, penalty.Cost);
        Real statedWeight = horizon.Seasonal(cost.Weight);
        Real weight = Real.IfLess(0, statedWeight, statedWeight, cost.Weight.Max());
        Real target = Real.IfLess(0, statedWeight, horizon.Seasonal(cost.Target), -SignOf(cost) * UnreachableTarget);
        Real range = horizon.ByStep(step => Scales.RangeOf(horizon, cost, horizon.Calendar[step]));
        Real violation = penalty.Bound!.Linearize(
            month,
            penalty.Measure(month) - target,
            weight,
            StartPenaltySlackShare * range
        );
        return weight * violation * violation;
    }

    private Penalty PenaltyOf(Cost cost)
    {
        (IGradient gradient, Func<Month, Real> measure) = QuantityOf(cost);
        bool isOneSided = cost.Shape is Shape.SquaredAbove or Shape.SquaredBelow;
        bool isOnEnergy = cost.Quantity == Quantity.SystemEnergyMw;
        return new Penalty(
            cost,
            gradient,
            measure,
            isOneSided ? new SoftBound(space, gradient, SignOf(cost), isOnEnergy) : null
        );
    }

    private (IGradient Gradient, Func<Month, Real> Measure) QuantityOf(Cost cost)
    {
        if (cost.Quantity == Quantity.SystemEnergyMw)
        {
            var energy = new SystemEnergy(space, river);
            return (energy.Gradient, energy.Measure);
        }

        int reach = space.Layout.ReachOf[cost.Plant];
        return cost.Quantity switch
        {
            Quantity.OutflowM3s => (new ReachGradient(space.Tape, reach).Set(byFlow: 1, byLevel: 0), month =>
                space.Inputs.BaseFlowsM3s[cost.Plant].Value + month.Reaches[reach].Flow
            ),
            Quantity.StorageHm3 => OfDecision(ClosingPlaceOf(cost), volume => (volume, 1)),
            Quantity.LevelM => OfLevel(cost),

            // The decision is the share of the demand that is withdrawn.
            Quantity.DeficitM3s => OfDecision(space.Layout.Reaches[reach].WithdrawalPlace, share =>
                (space.Inputs.DemandM3s(cost.Plant) * (1 - share), -space.Inputs.DemandM3s(cost.Plant))
            ),
            _ => throw new NotSupportedException($"{cost.Quantity} takes linear costs only."),
        };
    }

    private int ClosingPlaceOf(Cost cost) => Array.LastIndexOf(space.Layout.PlantOf, cost.Plant);

    private (IGradient, Func<Month, Real>) OfLevel(Cost cost)
    {
        var levelM = new LaneCurve(space.Tape, space.Horizon.Plants[cost.Plant].LevelM);
        (Real, Real) LevelAt(Real volumeHm3)
        {
            LanePoint level = levelM.Near(volumeHm3);
            return (level.Value, level.Slope);
        }

        return OfDecision(ClosingPlaceOf(cost), LevelAt);
    }

    /// <summary>Describes a quantity that depends on a single decision.</summary>
    private (IGradient, Func<Month, Real>) OfDecision(int place, Func<Real, (Real Value, Real Slope)> quantity)
    {
        var gradient = new FrontGradient(space.Tape, place);
        Real Measure(Month month)
        {
            (Real value, Real slope) = quantity(month.Decisions[place]);
            gradient.Set(slope);
            return value;
        }

        return (gradient, Measure);
    }

    /// <param name="Cost">What it costs.</param>
    /// <param name="Gradient">The gradient of the cost's quantity.</param>
    /// <param name="Measure">Sets that gradient, and returns the quantity.</param>
    /// <param name="Bound">The soft constraint of a one-sided cost.</param>
    private sealed record Penalty(Cost Cost, IGradient Gradient, Func<Month, Real> Measure, SoftBound? Bound);
}
