using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// A series to train on, with the volumes by plant from which it starts, and the step at which it does.
/// </summary>
internal readonly record struct Episode(double[] NaturalM3s, double[] InitialHm3, int FirstStep = 0);

/// <summary>
/// Finds a learned rule's reward on some series, and its exact gradient by the weights. One sweep operates the system.
/// A sweep back then operates each month again from its stored volumes, and differentiates that. It serves one thread.
/// </summary>
/// <remarks>
/// The reward is the objective, summed over the months, with three changes that give training something to follow. The
/// water left at the end has a value, a breach has a price, and the energy fades out round a power pool.
/// </remarks>
internal sealed class Rollout
{
    private readonly WaterBalance balance;
    private readonly Horizon horizon;
    private readonly RuleDesign design;
    private readonly LearnedPolicy policy;
    private readonly Simulation simulation;
    private readonly Valuation valuation;
    private readonly Variable reward;
    private readonly Variable firstStep;

    /// <summary>
    /// By plant, the derivative of all later rewards by the volume with which the month at hand closes.
    /// </summary>
    private readonly Variable[] byClosing;

    private readonly Variable[] byWeight;
    private readonly Sweep forward;
    private readonly Sweep backward;
    private readonly Machine machine;

    public Rollout(WaterBalance balance, RuleDesign design, Hardware hardware, bool isSingle = true)
    {
        this.balance = balance;
        this.design = design;
        horizon = balance.Horizon;
        var tape = new Tape(horizon.Steps);
        policy = new LearnedPolicy(tape, horizon, design, pastM3s: []);
        simulation = new Simulation(tape, balance, policy);
        valuation = new Valuation(tape, balance, IdleShare);
        reward = tape.Shared();
        firstStep = tape.Shared();
        byClosing = tape.Shared(balance.Plants);
        byWeight = tape.Shared(design.Shape.WeightCount);
        forward = tape.RecordForward("Operate", simulation.BeginSweep, OperateMonth);
        backward = tape.RecordBackward("Differentiate", ValueWaterLeft, DifferentiateMonth);
        machine = new Machine(tape, hardware, isSingle);
    }

    /// <summary>
    /// Returns the sum of the rewards, and adds that of the gradients to the one given. Both are summed in the order of
    /// the episodes, and so have the same bits at every width.
    /// </summary>
    /// <param name="weights">The weights, in the precision that this was made for.</param>
    /// <param name="point">The grid point.</param>
    /// <param name="episodes">The series.</param>
    /// <param name="gradient">The gradient so far.</param>
    public double Run(Array weights, GridPoint point, ReadOnlySpan<Episode> episodes, double[] gradient)
    {
        policy.Network.Weights.Numbers = weights;
        double sum = 0;
        for (int first = 0; first < episodes.Length; first += machine.Lanes)
        {
            ReadOnlySpan<Episode> group = episodes[first..Math.Min(first + machine.Lanes, episodes.Length)];
            Load(point, group);
            machine.Run(forward);
            machine.Run(backward);
            machine.DrainInto(gradient, byWeight, group.Length);
            for (int lane = 0; lane < group.Length; lane++)
            {
                sum += machine[reward, lane];
            }
        }

        return sum;
    }

    private void Load(GridPoint point, ReadOnlySpan<Episode> group)
    {
        double[][] series = new double[machine.Lanes][];
        for (int lane = 0; lane < machine.Lanes; lane++)
        {
            Episode episode = group[Math.Min(lane, group.Length - 1)];
            series[lane] = episode.NaturalM3s;
            simulation.Load(machine, lane, point, episode.InitialHm3);
            valuation.Load(machine, lane, point);
            machine[firstStep, lane] = episode.FirstStep;
        }

        machine.Put(simulation.NaturalM3s, series);
    }

    private Real IdleShare(int plant, Real meanLevelM)
    {
        Plant lake = horizon.Plants[plant];
        Real belowPoolShare = (lake.MinPowerLevelM - meanLevelM) * (1 / lake.LevelRangeM);
        return Real.Clamp((belowPoolShare + PoolMarginShare) * (1 / PoolRampShare), 0, 1);
    }

    private Real OnceBegun(Real value, Real untilThen) =>
        Real.IfLess(horizon.ByStep(step => step), firstStep.Value, untilThen, value);

    /// <summary>
    /// Before an episode's first step, its lakes keep their initial volumes, and its months count for nothing.
    /// </summary>
    private void OperateMonth()
    {
        Real[] closingHm3 = simulation.Advance().StorageHm3;
        foreach ((int plant, Variable storage) in simulation.StorageHm3.Index())
        {
            storage.Value = OnceBegun(closingHm3[plant], untilThen: simulation.InitialHm3[plant].Value);
        }
    }

    private void ValueWaterLeft()
    {
        var scales = new Scales(horizon, Gains.Of(horizon));
        reward.Value = 0;
        foreach ((int index, Plant plant) in horizon.Plants.Index())
        {
            double mwPerHm3 = scales.CascadeMwPerM3s(index) * Months.PerYear / Months.Hm3PerM3sYear;
            byClosing[index].Value = plant.IsReservoir ? FinalWaterShare * mwPerHm3 * valuation.PerMw : 0;
            reward.Value += byClosing[index].Value * (simulation.StorageHm3[index].Value - plant.MinVolumeHm3);
        }
    }

    private void DifferentiateMonth()
    {
        Real[] opening = simulation.OpeningHm3;
        Real[] outputs = policy.Network.Outputs;
        OperatedMonth month = simulation.Operate(policy.WishesOf(outputs));
        Real ofMonth = RewardOf(opening, month);
        Real counts = OnceBegun(1, untilThen: 0);
        reward.Value += counts * ofMonth;

        int[] lakes = [.. design.Lakes.Select(lake => lake.Plant)];

        // The opening volumes act on the month directly, and through the rule's inputs.
        IEnumerable<(Real, Real)> later = lakes.Select(lake =>
            (month.StorageHm3[lake], counts * byClosing[lake].Value)
        );
        Real[] direct = Adjoints.Of([(ofMonth, counts), .. later], [.. opening, .. outputs]);
        Real[] byInput = policy.Network.Differentiate(direct[opening.Length..], design.StorageInputs, byWeight);
        Real[] throughRule = Adjoints.Of(policy.StorageInputs(opening).Zip(byInput), opening);
        foreach (int lake in lakes)
        {
            byClosing[lake].Value = direct[lake] + throughRule[lake];
        }
    }

    private Real RewardOf(Real[] openingHm3, OperatedMonth month)
    {
        valuation.Begin(openingHm3);
        valuation.AddMonth(month.StorageHm3, month.OutflowM3s, month.IrrigationM3s);

        // A breach is priced like the dearest shortfall, and always well above the energy that its water could give.
        double priority = Use.Of(horizon.Plants).Select(use => use.Priority).Append(1).Max();
        Real price = Real.Max(priority * valuation.ShortagePrice, LeastBreachCost * valuation.PerMw);
        return valuation.Objective - price * Real.Sum(month.BreachHm3) * (1 / Real.ByMonth(balance.Hm3PerM3s));
    }
}
