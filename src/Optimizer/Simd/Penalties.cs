using System.Diagnostics;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The objective terms' part in an iteration. A penalty is a cost that <see cref="Gains"/> does not cover. A squared
/// one is a rank-one update of its month's front. A one-sided one is a soft constraint, g + z/(2·weight) ≥ 0, so that
/// the barrier smooths its corner as it does those of the bounds.
/// </summary>
internal sealed unsafe class Penalties<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Energies<T> energies;
    private readonly SystemEnergy<T> systemEnergy;
    private readonly NewtonMatrix<T> matrix;
    private readonly int frontSize;

    /// <summary>The costs that are penalties. A penalty is named by its index here.</summary>
    private readonly Cost[] costs;

    /// <summary>The states, by month and then by penalty.</summary>
    private readonly State* states;

    /// <summary>In the same order, the gradient of each penalty's quantity over the front.</summary>
    private readonly T* gradients;

    /// <summary>The places where that gradient is not zero, by penalty and in rising order.</summary>
    private readonly int[][] supports;

    /// <summary>For a cost on an outflow, the share of each place's flow that reaches it.</summary>
    private readonly double[][] sharesLeft;

    /// <summary>The linear gain per m³/s, by month and then by reach.</summary>
    private readonly double[] gainPerFlow;

    public Penalties(Workspace<T> space, Horizon horizon, Gains[] gains, Energies<T> energies, NewtonMatrix<T> matrix)
    {
        this.space = space;
        this.horizon = horizon;
        this.energies = energies;
        systemEnergy = new SystemEnergy<T>(space, energies);
        this.matrix = matrix;
        frontSize = space.Layout.FrontSize;
        costs = [.. horizon.Costs.Where(cost => !Gains.Covers(cost))];
        states = space.Arena.Allocate<State>(space.Steps * costs.Length);
        gradients = space.Arena.Allocate<T>((long)space.Steps * costs.Length * frontSize);
        supports = [.. costs.Select(SupportOf)];
        sharesLeft = [.. costs.Select(SharesLeftOf)];
        InequalityCount = Enumerable.Range(0, space.Steps).Sum(step => costs.Count(cost => IsSoft(cost, step)));

        gainPerFlow = new double[space.Steps * space.ReachCount];
        foreach ((int cell, Gains gain) in gains.Index())
        {
            (int step, int plant) = Math.DivRem(cell, horizon.Plants.Length);
            gainPerFlow[step * space.ReachCount + space.Layout.ReachOf[plant]] += gain.PerOutflow;
        }
    }

    public int InequalityCount { get; }

    /// <summary>Gives a lane the outflows, by cell, that its plants have with every decision at zero.</summary>
    public void Load(int lane, double[] baseFlows)
    {
        for (int step = 0; step < space.Steps; step++)
        {
            for (int penalty = 0; penalty < costs.Length; penalty++)
            {
                if (costs[penalty].Quantity == Quantity.OutflowM3s)
                {
                    int cell = step * horizon.Plants.Length + costs[penalty].Plant;
                    Lane.Of(ref StateOf(step, penalty)->BaseFlow, lane) = baseFlows[cell];
                }
            }
        }
    }

    /// <summary>
    /// Adds the linear gains to the reaches' right-hand sides, before those are carried to the decisions.
    /// </summary>
    public void AddFlowGains(int step)
    {
        for (int reach = 0; reach < space.ReachCount; reach++)
        {
            space.ScratchOfReach(reach).FlowRhs += gainPerFlow[step * space.ReachCount + reach];
        }
    }

    /// <summary>
    /// Takes the last step, and adds each penalty to the month's assembled matrix and its right-hand side.
    /// </summary>
    public void Linearize(int step)
    {
        space.AssertFront(step);
        for (int penalty = 0; penalty < costs.Length; penalty++)
        {
            if (costs[penalty].Weight[horizon.Calendar[step]] != 0)
            {
                Linearize(step, penalty);
            }
        }
    }

    public void BuildCorrectorRhs(int step)
    {
        for (int penalty = 0; penalty < costs.Length; penalty++)
        {
            Cost cost = costs[penalty];
            if (!IsSoft(cost, step))
            {
                continue;
            }

            State* state = StateOf(step, penalty);
            T targetOverDual = state->Constraint.Slack * state->Constraint.RelativeTarget(space.Iteration);
            T energyChange = cost.Quantity == Quantity.SystemEnergyMw ? energies.TotalAtFixedDecisions() : 0.0;
            state->Rhs = state->Weight * (targetOverDual - energyChange);
            space.AddToRhs(step, supports[penalty], GradientOf(step, penalty), Sign(cost) * state->Rhs);
        }
    }

    /// <summary>Recovers each soft constraint's step, and returns the change in the price of energy.</summary>
    public T RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        T priceChange = 0.0;
        for (int penalty = 0; penalty < costs.Length; penalty++)
        {
            Cost cost = costs[penalty];
            if (!IsSoft(cost, step))
            {
                continue;
            }

            // The step in the decisions lowers the dual by this much, and complementarity then gives the slack's step.
            State* state = StateOf(step, penalty);
            ref Inequality<T> constraint = ref state->Constraint;
            T dualDrop =
                state->Weight * Sign(cost) * space.ChangeAlong(step, supports[penalty], GradientOf(step, penalty));
            T relativeChange = TPass.IsCorrector
                ? constraint.RelativeTarget(iteration) + (dualDrop - state->Rhs) / constraint.Dual
                : dualDrop / constraint.Dual;
            constraint.RecoverStep<TPass>(iteration, relativeChange * constraint.Slack, ref iteration->RatioTest);
            if (cost.Quantity == Quantity.SystemEnergyMw)
            {
                priceChange = state->Rhs - dualDrop;
            }
        }

        return priceChange;
    }

    /// <summary>A soft constraint's g is this sign times the quantity's excess over its target.</summary>
    private static double Sign(Cost cost) => cost.Shape == Shape.SquaredBelow ? 1 : -1;

    /// <summary>Tells whether a cost is a soft constraint in a month.</summary>
    private bool IsSoft(Cost cost, int step) =>
        cost.Shape is Shape.SquaredAbove or Shape.SquaredBelow && cost.Weight[horizon.Calendar[step]] > 0;

    private State* StateOf(int step, int penalty)
    {
        State* state = states + step * costs.Length + penalty;
        Debug.Assert(penalty >= 0 && penalty < costs.Length && space.Arena.Holds(states, state));
        return state;
    }

    private T* GradientOf(int step, int penalty)
    {
        T* gradient = gradients + ((long)step * costs.Length + penalty) * frontSize;
        Debug.Assert(penalty >= 0 && penalty < costs.Length && space.Arena.Holds(gradients, gradient, frontSize));
        return gradient;
    }

    private int[] SupportOf(Cost cost)
    {
        Layout layout = space.Layout;
        bool Moves(int place) =>
            cost.Quantity switch
            {
                Quantity.StorageHm3 or Quantity.LevelM => layout.PlantOf[place] == cost.Plant && place >= layout.Stride,
                Quantity.DeficitM3s => place == layout.Reaches[layout.ReachOf[cost.Plant]].WithdrawalPlace,
                Quantity.OutflowM3s => layout.Feeds(place, layout.ReachOf[cost.Plant]),
                Quantity.SystemEnergyMw => true,
                _ => throw new NotSupportedException($"{cost.Quantity} takes linear costs only."),
            };

        return [.. Enumerable.Range(0, frontSize).Where(Moves)];
    }

    private double[] SharesLeftOf(Cost cost) =>
        cost.Quantity == Quantity.OutflowM3s
            ?
            [
                .. Enumerable
                    .Range(0, frontSize)
                    .Select(place => space.Layout.ShareLeft(place, space.Layout.ReachOf[cost.Plant])),
            ]
            : [];

    private void Linearize(int step, int penalty)
    {
        Iteration<T>* iteration = space.Iteration;
        Cost cost = costs[penalty];
        int month = horizon.Calendar[step];
        double costWeight = cost.Weight[month];
        T excess = Measure(step, penalty, out T changePerPrice) - cost.Target[month];

        // With G the quantity's gradient, the matrix gains weight × G·Gᵀ and the right-hand side gains rhs × G.
        T weight;
        T rhs;
        if (cost.Shape == Shape.Linear)
        {
            weight = 0.0;
            rhs = -costWeight;
            iteration->PenaltySize += T.Abs(costWeight * excess);
        }
        else if (IsSoft(cost, step))
        {
            State* state = StateOf(step, penalty);
            T violation = LinearizeSoft(state, cost, month, Sign(cost) * excess, changePerPrice);
            weight = state->Weight;
            rhs = Sign(cost) * state->Rhs;
            iteration->PenaltySize += costWeight * violation * violation;
        }
        else
        {
            weight = 2 * costWeight;
            rhs = -2 * costWeight * excess;
            iteration->PenaltySize += costWeight * excess * excess;
        }

        space.AddToRhs(step, supports[penalty], GradientOf(step, penalty), rhs);
        matrix.AddRankOne(step, supports[penalty], GradientOf(step, penalty), weight);
    }

    /// <summary>Steps and linearizes a soft constraint at g = value, and returns how far it gives way.</summary>
    private T LinearizeSoft(State* state, Cost cost, int month, T value, T changePerPrice)
    {
        Iteration<T>* iteration = space.Iteration;
        double minStartSlack = InteriorPointSettings.StartPenaltySlackShare * Scales.RangeOf(horizon, cost, month);
        state->Constraint.AfterStep(iteration, out T slack, out T dual);
        iteration->Start(T.Max(value, minStartSlack), ref slack, ref dual);
        state->Constraint.Set(slack, dual, ref iteration->Gap);

        // Three things give way to a rise in the dual, so their inverse weights add: the slack, the energies, and
        // the constraint itself.
        double violationPerDual = 0.5 / cost.Weight[month];
        state->Weight = 1.0 / (slack / dual + changePerPrice + violationPerDual);
        state->Rhs = state->Weight * (slack - value);
        state->Constraint.SlackStep = -state->Rhs / dual;
        return dual * violationPerDual;
    }

    /// <summary>
    /// Returns a penalty's quantity, and stores its gradient. It also gives how far a unit price would move the
    /// quantity with the decisions fixed, which is zero for all but the system's energy.
    /// </summary>
    private T Measure(int step, int penalty, out T changePerPrice)
    {
        Cost cost = costs[penalty];
        T* gradient = GradientOf(step, penalty);
        if (cost.Quantity == Quantity.SystemEnergyMw)
        {
            changePerPrice = systemEnergy.FillGradient(step, gradient);
            return energies.TotalAtFixedDecisions();
        }

        changePerPrice = 0.0;
        if (cost.Quantity == Quantity.OutflowM3s)
        {
            foreach (int place in supports[penalty])
            {
                gradient[place] = space.ScratchOfPlace(place).FlowSlope * sharesLeft[penalty][place];
            }

            return StateOf(step, penalty)->BaseFlow + space.ScratchOfReach(space.Layout.ReachOf[cost.Plant]).Flow;
        }

        // The other quantities depend on a single decision.
        Debug.Assert(supports[penalty].Length == 1);
        int own = supports[penalty][0];
        ref FrontScratch<T> front = ref space.ScratchOfPlace(own);
        T decision = space.Decisions[step * space.Stride + own].Value;
        switch (cost.Quantity)
        {
            case Quantity.StorageHm3:
                gradient[own] = 1.0;
                return decision;
            case Quantity.LevelM:
                // The closing level moves twice as fast as the mean level.
                gradient[own] = 2.0 * front.LevelSlope;
                return front.Level;
            default:
                // The deficit is demand × (1 − share withdrawn), and the flow's slope is minus the demand.
                Debug.Assert(cost.Quantity == Quantity.DeficitM3s);
                gradient[own] = front.FlowSlope;
                return front.FlowSlope * (decision - 1.0);
        }
    }

    /// <summary>One penalty in one month. All but the base flow is for soft constraints only.</summary>
    private struct State
    {
        public Inequality<T> Constraint;

        /// <summary>For a cost on an outflow, that outflow with every decision at zero.</summary>
        public T BaseFlow;

        /// <summary>The constraint's weight in the Newton matrix.</summary>
        public T Weight;

        /// <summary>The dual after the predictor, or its change under the corrector, at fixed decisions.</summary>
        public T Rhs;
    }
}
