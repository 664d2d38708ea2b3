using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>The outlets' capacities: at each lake that has one, capacity(mean level) − outflow ≥ 0.</summary>
internal sealed unsafe class Outlets<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Lake[] lakes;

    /// <summary>The constraints, by month and then by lake.</summary>
    private readonly State* states;

    private readonly CurveLanes<T>* capacityM3s;

    public Outlets(Workspace<T> space, WaterBalance balance)
    {
        this.space = space;
        horizon = balance.Horizon;
        Lake LakeOf(int index)
        {
            Plant plant = horizon.Plants[index];
            return new Lake(
                index,
                space.Layout.ReachOf[index],
                new(plant.OutletCapacityM3s!, space.Arena),
                plant.Generates
            );
        }

        lakes = [.. balance.LakesWithOutlets.Select(LakeOf)];
        states = space.Arena.Allocate<State>(space.Steps * lakes.Length);
        capacityM3s = space.Arena.Allocate<CurveLanes<T>>(1);
    }

    public int InequalityCount => space.Steps * lakes.Length;

    /// <summary>Gives a lane the outflows, by cell, that its plants have with every decision at zero.</summary>
    public void Load(int lane, double[] baseFlows)
    {
        for (int step = 0; step < space.Steps; step++)
        {
            for (int lake = 0; lake < lakes.Length; lake++)
            {
                double flowM3s = baseFlows[step * horizon.Plants.Length + lakes[lake].Plant];
                Lane.Of(ref FirstOfMonth(step)[lake].BaseFlow, lane) = flowM3s - BoundRelaxationM3s;
            }
        }
    }

    /// <summary>Takes the last step, and adds each constraint to what its lake's energy left in the reach.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        Iteration<T>* iteration = space.Iteration;
        State* state = FirstOfMonth(step);
        foreach (Lake lake in lakes)
        {
            ReachScratch<T>* reach = space.ReachScratch + lake.Reach;
            lake.CapacityM3s.LookUp(&reach->Level, capacityM3s);
            T spareM3s = capacityM3s->Value - (state->BaseFlow + reach->Flow);
            T byLevel = capacityM3s->Slope;
            state->Inequality.Linearize(
                iteration,
                spareM3s,
                reach->MinStartSlack,
                ref iteration->Gap,
                out T weight,
                out T rhs
            );
            state->ByLevel = byLevel;
            iteration->PrimalResidualM3s = T.Max(iteration->PrimalResidualM3s, state->Inequality.Slack - spareM3s);
            if (!lake.Generates)
            {
                ClearLevel(reach);
            }

            // The constraint's derivative by the flow is −1. Its curvature is kept where it makes the matrix more
            // positive.
            T curvature = T.Max(-2.0 * state->Inequality.Dual * capacityM3s->HalfCurvature, 0.0);
            reach->FlowRhs -= rhs;
            reach->LevelRhs += rhs * byLevel;
            reach->FlowFlow += weight;
            reach->LevelFlow -= weight * byLevel;
            reach->LevelLevel += T.MulAdd(weight * byLevel, byLevel, curvature);
            reach->HeadPrice += state->Inequality.Dual * byLevel;
            state++;
        }
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        State* state = FirstOfMonth(step);
        foreach (Lake lake in lakes)
        {
            ReachScratch<T>* reach = space.ReachScratch + lake.Reach;
            T rhs = state->Inequality.CorrectorRhs(space.Iteration);
            reach->FlowRhs -= rhs;
            reach->LevelRhs = T.MulAdd(rhs, state->ByLevel, lake.Generates ? reach->LevelRhs : 0.0);
            state++;
        }
    }

    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        Iteration<T>* iteration = space.Iteration;
        State* state = FirstOfMonth(step);
        foreach (Lake lake in lakes)
        {
            ReachScratch<T>* reach = space.ReachScratch + lake.Reach;
            T change = T.MulAdd(state->ByLevel, reach->Level, -reach->Flow);
            state->Inequality.RecoverStep<TPass>(iteration, change, ref iteration->RatioTest);
            state++;
        }
    }

    /// <summary>Returns the most by which a schedule's outflow passes its outlets' capacity.</summary>
    public double LargestExcessM3s(Schedule schedule)
    {
        double largestM3s = 0;
        foreach (Lake lake in lakes)
        {
            for (int cell = lake.Plant; cell < horizon.Cells; cell += horizon.Plants.Length)
            {
                double levelM = horizon.MeanLevelM(schedule.Storage, cell);
                largestM3s = Math.Max(
                    largestM3s,
                    schedule.Outflow[cell] - horizon.Plants[lake.Plant].OutletCapacityM3s!.At(levelM)
                );
            }
        }

        return largestM3s;
    }

    /// <summary>Takes what a m³/s through each lake costs at its outlets off the prices by cell.</summary>
    public void AddDuals(int lane, double stepLength, double[] prices)
    {
        for (int step = 0; step < space.Steps; step++)
        {
            for (int lake = 0; lake < lakes.Length; lake++)
            {
                double dual = FirstOfMonth(step)[lake].Inequality.DualAfterStep(lane, stepLength);
                prices[step * horizon.Plants.Length + lakes[lake].Plant] -= dual;
            }
        }
    }

    /// <summary>A lake's energy overwrites these each month, but a lake with no turbines has none.</summary>
    [MethodImpl(Jit.Inline)]
    private static void ClearLevel(ReachScratch<T>* reach)
    {
        reach->LevelRhs = 0.0;
        reach->LevelFlow = 0.0;
        reach->LevelLevel = 0.0;
        reach->HeadPrice = 0.0;
    }

    [MethodImpl(Jit.Inline)]
    private State* FirstOfMonth(int step)
    {
        State* first = states + step * lakes.Length;
        Debug.Assert(space.Arena.Holds(states, first, lakes.Length));
        return first;
    }

    private readonly record struct Lake(int Plant, int Reach, LaneTable<T> CapacityM3s, bool Generates);

    private struct State
    {
        public Inequality<T> Inequality;

        /// <summary>The outflow with every decision at zero, less the bound's relaxation.</summary>
        public T BaseFlow;

        /// <summary>The capacity's derivative by the level.</summary>
        public T ByLevel;
    }
}
