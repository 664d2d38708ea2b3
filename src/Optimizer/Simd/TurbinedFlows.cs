using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The turbined flows that a term puts a gain on. Each is a variable q under three caps, just as in
/// <see cref="Energies{T}"/>: the outflow, what the turbines take, and what the generators take. To price it through
/// the energy instead, as energy over head, would leave a curvature that cancels only at the optimum.
/// </summary>
internal sealed unsafe class TurbinedFlows<T>
    where T : unmanaged, ILanes<T>
{
    private const int CapCount = 3;

    private readonly Workspace<T> space;
    private readonly Energies<T> energies;

    /// <summary>The cells that have such a gain, by month.</summary>
    private readonly Priced[][] pricedByStep;

    /// <summary>Their states, in the same order.</summary>
    private readonly State* states;

    public TurbinedFlows(Workspace<T> space, Horizon horizon, Gains[] gains, Energies<T> energies)
    {
        this.space = space;
        this.energies = energies;
        pricedByStep = new Priced[space.Steps][];
        int count = 0;
        for (int step = 0; step < space.Steps; step++)
        {
            List<Priced> priced = [];
            foreach ((int index, Generator generator) in space.Layout.Generators.Index())
            {
                int cell = step * horizon.Plants.Length + generator.Plant;
                if (gains[cell].PerTurbined > 0)
                {
                    Plant plant = horizon.Plants[generator.Plant];
                    Line? turbines = PlantCurves.TurbineTable(plant) is null
                        ? PlantCurves.AvailableTurbineM3s(plant, headM: 0)
                        : null;
                    priced.Add(new Priced(count, cell, index, gains[cell].PerTurbined, turbines, plant.Availability));
                    count++;
                }
            }

            pricedByStep[step] = [.. priced];
        }

        states = space.Arena.Allocate<State>(count);
        InequalityCount = CapCount * count;
    }

    public int InequalityCount { get; }

    /// <summary>Takes the last step, eliminates each q, and adds what that leaves to its reach.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        foreach (ref Priced priced in pricedByStep[step].AsSpan())
        {
            State* state = StateOf(priced);
            Cap* caps = &state->ByOutflow;
            ReachScratch<T>* reach = ReachOf(priced);
            T tailHalfCurvature = EvaluateCaps(step, priced, state, reach);
            T change = StepCaps(caps, priced.Gain, state);
            Contribution sum = Eliminate(caps, state->InverseWeightSum, change);

            // As for the energies, the tailwater's curvature is kept only where it makes the matrix more positive.
            reach->FlowRhs += sum.FlowRhs;
            reach->FlowFlow += T.MulAdd(T.Max(sum.HeadPrice * tailHalfCurvature, 0.0), 2.0, sum.FlowFlow);
            if (IsOnLake(priced))
            {
                reach->LevelRhs += sum.LevelRhs;
                reach->LevelFlow += sum.LevelFlow;
                reach->LevelLevel += sum.LevelLevel;
                reach->HeadPrice += sum.HeadPrice;
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        foreach (ref Priced priced in pricedByStep[step].AsSpan())
        {
            State* state = StateOf(priced);
            ReachScratch<T>* reach = ReachOf(priced);
            T change = -state->InverseWeightSum * CorrectorRhsOfCaps(state);
            for (Cap* cap = &state->ByOutflow; cap <= &state->ByGenerators; cap++)
            {
                T rhs = T.MulAdd(cap->Inequality.Weight, change, cap->Inequality.CorrectorRhs(iteration));
                reach->FlowRhs += rhs * cap->ByFlow;
                if (IsOnLake(priced))
                {
                    reach->LevelRhs += rhs * cap->ByHead;
                }
            }
        }
    }

    /// <summary>Recovers the step of each q, and from it the steps of its caps.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        foreach (ref Priced priced in pricedByStep[step].AsSpan())
        {
            State* state = StateOf(priced);
            ReachScratch<T>* reach = ReachOf(priced);

            // On the way back, a reach holds the changes of its flow and level.
            T flowChange = reach->Flow;
            T levelChange = IsOnLake(priced) ? reach->Level : 0.0;
            T rhs = TPass.IsCorrector ? -CorrectorRhsOfCaps(state) : 0.0;
            for (Cap* cap = &state->ByOutflow; cap <= &state->ByGenerators; cap++)
            {
                rhs = T.MulAdd(cap->Inequality.Weight, cap->Change(flowChange, levelChange), rhs);
            }

            T change = state->InverseWeightSum * rhs;
            for (Cap* cap = &state->ByOutflow; cap <= &state->ByGenerators; cap++)
            {
                T slackChange = cap->Change(flowChange, levelChange) - change;
                cap->Inequality.RecoverStep<TPass>(iteration, slackChange, ref iteration->RatioTest);
            }
        }
    }

    /// <summary>Adds what a m³/s through each plant is worth to its turbined flow, by cell.</summary>
    public void AddDuals(int lane, double stepLength, double[] prices)
    {
        foreach (Priced priced in pricedByStep.SelectMany(ofMonth => ofMonth))
        {
            State* state = StateOf(priced);
            for (Cap* cap = &state->ByOutflow; cap <= &state->ByGenerators; cap++)
            {
                prices[priced.Cell] += cap->Inequality.DualAfterStep(lane, stepLength) * Lane.Of(ref cap->ByFlow, lane);
            }
        }
    }

    /// <summary>Sums what the caps leave in the right-hand side and, pair by pair, in the matrix.</summary>
    [MethodImpl(Jit.Inline)]
    private static Contribution Eliminate(Cap* caps, T inverseWeightSum, T change)
    {
        Contribution sum = default;
        for (Cap* cap = caps; cap < caps + CapCount; cap++)
        {
            T weight = cap->Inequality.Weight;
            T rhs = weight * (change - cap->Residual);
            sum.FlowRhs += rhs * cap->ByFlow;
            sum.LevelRhs += rhs * cap->ByHead;
            sum.HeadPrice += cap->Inequality.Dual * cap->ByHead;
            for (Cap* other = caps; other < cap; other++)
            {
                T pair = weight * inverseWeightSum * other->Inequality.Weight;
                T byFlow = cap->ByFlow - other->ByFlow;
                T byLevel = cap->ByHead - other->ByHead;
                sum.FlowFlow += pair * byFlow * byFlow;
                sum.LevelFlow += pair * byLevel * byFlow;
                sum.LevelLevel += pair * byLevel * byLevel;
            }
        }

        return sum;
    }

    [MethodImpl(Jit.Inline)]
    private State* StateOf(in Priced priced)
    {
        Debug.Assert(space.Arena.Holds(states, states + priced.Index));
        return states + priced.Index;
    }

    [MethodImpl(Jit.Inline)]
    private ReachScratch<T>* ReachOf(in Priced priced) =>
        space.ReachScratch + space.Layout.Generators[priced.Generator].Reach;

    [MethodImpl(Jit.Inline)]
    private bool IsOnLake(in Priced priced) => space.Layout.Generators[priced.Generator].IsOnLake;

    [MethodImpl(Jit.Inline)]
    private T CorrectorRhsOfCaps(State* state) =>
        state->ByOutflow.Inequality.CorrectorRhs(space.Iteration)
        + state->ByTurbines.Inequality.CorrectorRhs(space.Iteration)
        + state->ByGenerators.Inequality.CorrectorRhs(space.Iteration);

    /// <summary>Finds the caps' values and gradients, and returns half the tailwater's curvature.</summary>
    [MethodImpl(Jit.Loop)]
    private T EvaluateCaps(int step, in Priced priced, State* state, ReachScratch<T>* reach)
    {
        Generator* plant = space.Generators + priced.Generator;
        Station<T>* station = space.Stations + priced.Generator;
        CurveLanes<T> tailwater = station->Tailwater;
        if (plant->HasStation)
        {
            state->ByOutflow.Value = station->Running * station->UsableM3s;
            state->ByOutflow.ByFlow = station->Running;
        }
        else
        {
            T outflow = energies.Cell(step, priced.Generator)->BaseFlow + reach->Flow;
            Quartic<T>.EvaluateTailwater(
                &plant->Tailwater,
                outflow,
                out tailwater.Value,
                out tailwater.Slope,
                out tailwater.HalfCurvature
            );
            state->ByOutflow.Value = outflow;
            state->ByOutflow.ByFlow = 1.0;
        }

        T head = (plant->IsOnLake ? reach->Level : plant->FixedLevelM) - tailwater.Value;
        if (priced.TurbinesM3s is (double intercept, double slope))
        {
            state->ByTurbines.SetByHead(T.MulAdd(slope, head, intercept), slope, tailwater.Slope);
        }
        else
        {
            T availability = priced.Availability;
            state->ByTurbines.SetByHead(
                availability * station->TurbinesM3s.Value,
                availability * station->TurbinesM3s.Slope,
                tailwater.Slope
            );
        }

        T inverseHead = 1.0 / T.Max(head, ScaleSettings.MinHeadM);
        T byGenerators = plant->PowerCapMw / plant->Productivity * inverseHead;
        state->ByGenerators.SetByHead(byGenerators, -byGenerators * inverseHead, tailwater.Slope);
        return tailwater.HalfCurvature;
    }

    /// <summary>Steps the caps' slacks and duals, and returns how far q moves with the decisions fixed.</summary>
    [MethodImpl(Jit.Loop)]
    private T StepCaps(Cap* caps, double gain, State* state)
    {
        // A starting lane puts q so far below the lowest cap that the dual of that cap is the gain.
        Iteration<T>* iteration = space.Iteration;
        T lowestCap = T.Min(caps[0].Value, T.Min(caps[1].Value, caps[2].Value));
        T start = lowestCap - iteration->StartProduct * (1 / gain);
        for (Cap* cap = caps; cap < caps + CapCount; cap++)
        {
            cap->Inequality.AfterStep(iteration, out T slack, out T dual);
            if (iteration->AnyLaneStarts)
            {
                iteration->Start(cap->Value - start, ref slack, ref dual);
            }

            cap->Inequality.Set(slack, dual, ref iteration->Gap);
        }

        // The first cap defines q, which then moves until the caps' duals add up to the gain.
        T turbined = caps->Value - caps->Inequality.Slack;
        T weightSum = 0.0;
        T rhs = gain;
        for (Cap* cap = caps; cap < caps + CapCount; cap++)
        {
            cap->Residual = cap->Value - cap->Inequality.Slack - turbined;
            weightSum += cap->Inequality.Weight;
            rhs = T.MulAdd(cap->Inequality.Weight, cap->Residual, rhs);
        }

        state->InverseWeightSum = 1.0 / weightSum;
        T change = state->InverseWeightSum * rhs;
        for (Cap* cap = caps; cap < caps + CapCount; cap++)
        {
            cap->Inequality.SlackStep = (cap->Residual - change) * cap->Inequality.InverseSlack;
        }

        return change;
    }

    /// <summary>
    /// A cell whose turbined flow has a gain, with the index of its state and that of its generator. The line of its
    /// available turbines is null if they have a table.
    /// </summary>
    private readonly record struct Priced(
        int Index,
        int Cell,
        int Generator,
        double Gain,
        Line? TurbinesM3s,
        double Availability
    );

    /// <summary>A limit on the turbined flow, with its derivatives.</summary>
    private struct Cap
    {
        public Inequality<T> Inequality;
        public T Value;

        /// <summary>The value, less the slack and the turbined flow.</summary>
        public T Residual;

        /// <summary>On a lake, this is also the derivative by the level.</summary>
        public T ByHead;

        public T ByFlow;

        [MethodImpl(Jit.Inline)]
        public void SetByHead(T value, T byHead, T tailSlope)
        {
            Value = value;
            ByHead = byHead;
            ByFlow = -byHead * tailSlope;
        }

        [MethodImpl(Jit.Inline)]
        public readonly T Change(T flowChange, T levelChange) => T.MulAdd(ByFlow, flowChange, ByHead * levelChange);
    }

    /// <summary>What one cell adds to the fields of the same names in <see cref="ReachScratch{T}"/>.</summary>
    private struct Contribution
    {
        public T FlowRhs;
        public T LevelRhs;
        public T FlowFlow;
        public T LevelFlow;
        public T LevelLevel;
        public T HeadPrice;
    }

    /// <summary>The caps lie one after another, so that loops can run over them.</summary>
    private struct State
    {
        public Cap ByOutflow;
        public Cap ByTurbines;
        public Cap ByGenerators;
        public T InverseWeightSum;
    }
}
