namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The objective terms' part in an iteration. A squared cost is a rank-one update of its month's front. A one-sided one
/// is a limit that gives way, g + z/(2·weight) ≥ 0, so that the barrier smooths its corner as it does the bounds'.
/// </summary>
internal sealed unsafe class Penalties<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Energies<T> energies;
    private readonly NewtonSystem<T> newton;
    private readonly Cost[] costs;
    private readonly State* states;
    private readonly int size;

    /// <summary>By month and cost: the quantity's gradient over the front.</summary>
    private readonly T* gradients;

    /// <summary>By cost: the places where that gradient is not zero.</summary>
    private readonly int[][] supports;

    /// <summary>By month and reach: the linear gain per m³/s.</summary>
    private readonly double[] perFlow;

    public Penalties(Workspace<T> space, Horizon horizon, Gains[] gains, Energies<T> energies, NewtonSystem<T> newton)
    {
        Layout layout = space.Layout;
        (this.space, this.horizon, this.energies, this.newton, size) = (
            space,
            horizon,
            energies,
            newton,
            layout.FrontSize
        );
        costs = [.. horizon.Costs.Where(cost => !Gains.Covers(cost))];
        states = space.Arena.Take<State>(space.Steps * costs.Length);
        gradients = space.Arena.Take<T>((long)space.Steps * costs.Length * size);
        supports = [.. costs.Select(cost => Enumerable.Range(0, size).Where(place => Moves(place, cost)).ToArray())];
        perFlow = new double[space.Steps * space.ReachCount];
        foreach ((int cell, Gains gain) in gains.Index())
        {
            perFlow[cell / horizon.Plants.Length * space.ReachCount + layout.ReachOf[cell % horizon.Plants.Length]] +=
                gain.PerOutflow;
        }

        Inequalities = Enumerable.Range(0, space.Steps).Sum(t => costs.Count(cost => IsLimit(cost, t)));
    }

    public int Inequalities { get; }

    /// <summary>Gives a lane the outflows, by cell, that its plants have with every decision at zero.</summary>
    public void Load(int lane, double[] baseFlows)
    {
        for (int index = 0; index < space.Steps * costs.Length; index++)
        {
            int cell = index / costs.Length * horizon.Plants.Length + Math.Max(0, costs[index % costs.Length].Plant);
            Workspace<T>.Lane(ref states[index].BaseFlow, lane) = baseFlows[cell];
        }
    }

    /// <summary>Adds the linear gains. It comes before the month's gradients are gathered.</summary>
    public void AddGains(int t)
    {
        for (int r = 0; r < space.ReachCount; r++)
        {
            space.Month[r].ByFlow += perFlow[t * space.ReachCount + r];
        }
    }

    public void Linearize(int t)
    {
        Pace<T>* pace = space.Pace;
        int month = horizon.Calendar[t];
        for (int c = 0; c < costs.Length; c++)
        {
            (Cost cost, double weight) = (costs[c], costs[c].Weight[month]);
            if (weight == 0)
            {
                continue;
            }

            State* state = states + t * costs.Length + c;
            T excess = Measure(t, c, out T compliance) - cost.Target[month];
            (T stiffness, T pull) =
                cost.Shape == Shape.Linear ? ((T)0.0, (T)(-weight)) : (2 * weight, -2 * weight * excess);
            if (IsLimit(cost, t))
            {
                T value = Side(cost) * excess;
                state->Limit.Advance(pace, out T slack, out T dual);
                pace->Start(T.Max(value, 0.1 * Scales.Span(horizon, cost, month)), ref slack, ref dual);
                state->Limit.Set(slack, dual, ref pace->Gap);
                stiffness = state->Stiffness = 1.0 / (slack / dual + compliance + 0.5 / weight);
                state->Pull = stiffness * (slack - value);
                state->Limit.SlackStep = -state->Pull / dual;
                pull = Side(cost) * state->Pull;
                excess = dual * (0.5 / weight);
            }

            pace->Penalties += cost.Shape == Shape.Linear ? T.Abs(weight * excess) : weight * excess * excess;
            Pull(t, c, pull);
            T* gradient = Gradient(t, c);
            for (int a = 0; a < supports[c].Length; a++)
            {
                int j = supports[c][a];
                foreach (int i in supports[c].AsSpan(a))
                {
                    newton.At(t, i, j) += stiffness * gradient[j] * gradient[i];
                }
            }
        }
    }

    public void Correct(int t)
    {
        for (int c = 0; c < costs.Length; c++)
        {
            if (IsLimit(costs[c], t))
            {
                State* state = states + t * costs.Length + c;
                T held = costs[c].Quantity == Quantity.SystemEnergyMw ? HeldEnergy() : 0.0;
                state->Pull = state->Stiffness * (state->Limit.Slack * state->Limit.Target(space.Pace) - held);
                Pull(t, c, Side(costs[c]) * state->Pull);
            }
        }
    }

    /// <summary>Follows the step in each limit, and returns the change in the price of the system's energy.</summary>
    public T Respond<TPass>(int t)
        where TPass : struct, IPass
    {
        T priceChange = 0.0;
        for (int c = 0; c < costs.Length; c++)
        {
            if (IsLimit(costs[c], t))
            {
                State* state = states + t * costs.Length + c;
                T moved = 0.0;
                foreach (int place in supports[c])
                {
                    moved += Gradient(t, c)[place] * space.Step[t * space.Stride + place];
                }

                T eased = state->Stiffness * Side(costs[c]) * moved;
                T slackChange = TPass.Corrects
                    ? state->Limit.Target(space.Pace) + (eased - state->Pull) / state->Limit.Dual
                    : eased / state->Limit.Dual;
                state->Limit.Respond<TPass>(space.Pace, slackChange * state->Limit.Slack, ref space.Pace->Room);
                priceChange = costs[c].Quantity == Quantity.SystemEnergyMw ? state->Pull - eased : priceChange;
            }
        }

        return priceChange;
    }

    private static double Side(Cost cost) => cost.Shape == Shape.SquaredBelow ? 1 : -1;

    private bool IsLimit(Cost cost, int t) =>
        cost.Shape is Shape.SquaredAbove or Shape.SquaredBelow && cost.Weight[horizon.Calendar[t]] > 0;

    private T* Gradient(int t, int c) => gradients + ((long)t * costs.Length + c) * size;

    private bool Moves(int place, Cost cost)
    {
        Layout layout = space.Layout;
        return cost.Quantity switch
        {
            Quantity.StorageHm3 or Quantity.LevelM => layout.PlantOf[place] == cost.Plant && place >= layout.Stride,
            Quantity.DeficitM3s => place == layout.Reaches[layout.ReachOf[cost.Plant]].Withdrawal,
            Quantity.OutflowM3s => layout.Confluence(layout.ReachOf[layout.PlantOf[place]], layout.ReachOf[cost.Plant])
                == layout.ReachOf[cost.Plant],
            Quantity.SystemEnergyMw => true,
            _ => throw new NotSupportedException($"{cost.Quantity} takes linear costs only."),
        };
    }

    private void Pull(int t, int c, T pull)
    {
        foreach (int place in supports[c])
        {
            space.Step[t * space.Stride + place] += pull * Gradient(t, c)[place];
        }
    }

    /// <summary>The cost's quantity. Also stores its gradient, and gives how far it yields to a price with the decisions held.</summary>
    private T Measure(int t, int c, out T compliance)
    {
        Cost cost = costs[c];
        T* gradient = Gradient(t, c);
        compliance = 0.0;
        if (cost.Quantity == Quantity.SystemEnergyMw)
        {
            compliance = EnergyGradient(t, gradient);
            return HeldEnergy();
        }

        if (cost.Quantity == Quantity.OutflowM3s)
        {
            foreach (int place in supports[c])
            {
                gradient[place] = space.Front[place].OnFlow;
            }

            return states[t * costs.Length + c].BaseFlow + space.Month[space.Layout.ReachOf[cost.Plant]].Flow;
        }

        int own = supports[c][0];
        FrontMonth<T>* front = space.Front + own;
        T value = space.Decisions[t * space.Stride + own].Value;
        (T quantity, gradient[own]) = cost.Quantity switch
        {
            Quantity.StorageHm3 => (value, (T)1.0),
            Quantity.LevelM => (front->Level, 2.0 * front->OnLevel),
            _ => (front->OnFlow * (value - 1.0), front->OnFlow),
        };
        return quantity;
    }

    private T HeldEnergy()
    {
        T total = 0.0;
        for (int g = 0; g < energies.Count; g++)
        {
            total += energies.Held[g];
        }

        return total;
    }

    /// <summary>Each energy follows the weighted mean of its caps' gradients. Returns the sum of the compliances.</summary>
    private T EnergyGradient(int t, T* gradient)
    {
        Layout layout = space.Layout;
        new Span<T>(gradient, size).Clear();
        T compliance = 0.0;
        for (int g = 0; g < energies.Count; g++)
        {
            ref Generator plant = ref layout.Generators[g];
            EnergyCell<T>* cell = energies.Cell(t, g);
            (T flowShare, T turbineShare) = (
                cell->FlowCap.Weight * cell->Compliance,
                cell->TurbineCap.Weight * cell->Compliance
            );
            T byFlow = flowShare * cell->FlowCapByFlow + turbineShare * cell->TurbineCapByFlow;
            T byLevel = flowShare * cell->FlowCapByLevel + turbineShare * cell->TurbineCapByLevel;
            compliance += cell->Compliance;
            for (int place = 0; place < size; place++)
            {
                if (layout.Confluence(layout.ReachOf[layout.PlantOf[place]], plant.Reach) == plant.Reach)
                {
                    gradient[place] +=
                        space.Front[place].OnFlow * byFlow
                        + (layout.PlantOf[place] == plant.Plant ? space.Front[place].OnLevel * byLevel : 0.0);
                }
            }
        }

        return compliance;
    }

    private struct State
    {
        public Inequality<T> Limit;
        public T BaseFlow;
        public T Stiffness;

        /// <summary>The limit's dual after the predictor, or its change under the corrector, with the decisions held.</summary>
        public T Pull;
    }
}
