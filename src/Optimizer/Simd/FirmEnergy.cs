using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The firm energy: a priced bound on the system's energy, in each month that has one. Its dual adds to the price of
/// every energy of that month, and it is a rank-one update of the month's front.
/// </summary>
internal sealed unsafe class FirmEnergy<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Horizon horizon;
    private readonly Energies<T> energies;
    private readonly SystemEnergy<T> systemEnergy;
    private readonly NewtonMatrix<T> matrix;
    private readonly int[] wholeFront;

    /// <summary>The firm energy, the state and the gradient of the system's energy, each by step.</summary>
    private readonly double[] firmMw;
    private readonly State* states;
    private readonly T* gradients;

    public FirmEnergy(Workspace<T> space, Horizon horizon, Energies<T> energies, NewtonMatrix<T> matrix)
    {
        this.space = space;
        this.horizon = horizon;
        this.energies = energies;
        this.matrix = matrix;
        systemEnergy = new SystemEnergy<T>(space, energies);
        wholeFront = [.. Enumerable.Range(0, space.Layout.FrontSize)];
        firmMw = [.. horizon.Calendar.Select(month => horizon.System.FirmEnergyMw[month])];
        states = space.Arena.Allocate<State>(space.Steps);
        gradients = space.Arena.Allocate<T>((long)space.Steps * wholeFront.Length);
        for (int step = 0; step < space.Steps; step++)
        {
            states[step].Bound.Limit = firmMw[step];
        }
    }

    public int InequalityCount => PricedBound<T>.Inequalities * firmMw.Count(powerMw => powerMw > 0);

    public void Load(int lane, GridPoint point, Scale scale)
    {
        // The two duals add up to the price, so it cannot be quite zero.
        double price = Math.Max(horizon.FirmEnergyPrice(point), scale.LeastPricePerM3s);
        for (int step = 0; step < space.Steps; step++)
        {
            Lane.Of(ref states[step].Bound.Price, lane) = horizon.StepWeights[step] * price;
        }
    }

    /// <summary>
    /// Takes the last step, and adds the bound to the month's assembled matrix and its right-hand side.
    /// </summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        if (firmMw[step] == 0)
        {
            return;
        }

        Iteration<T>* iteration = space.Iteration;
        State* state = states + step;
        T* gradient = GradientOf(step);
        T changePerPrice = systemEnergy.FillGradient(step, gradient);

        // The energies were eliminated at their own price alone, so the bound's dual raises them further.
        T unpricedMw = energies.TotalAtFixedDecisions();
        state->Bound.TakeStep(iteration, unpricedMw, StartPenaltySlackShare * firmMw[step], ref iteration->Gap);
        T totalMw = T.MulAdd(changePerPrice, state->Bound.Surplus.Dual, unpricedMw);
        state->PredictedDual = state->Bound.Linearize(totalMw, changePerPrice);

        space.AddToRhs(step, wholeFront, gradient, state->PredictedDual);
        matrix.AddRankOne(step, wholeFront, gradient, state->Bound.Weight);
    }

    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        if (firmMw[step] > 0)
        {
            State* state = states + step;
            state->CorrectorChangeMw = energies.TotalAtFixedDecisions();
            T rhs = state->Bound.CorrectorRhs(space.Iteration) - state->Bound.Weight * state->CorrectorChangeMw;
            space.AddToRhs(step, wholeFront, GradientOf(step), rhs);
        }
    }

    /// <summary>Recovers the bound's step, and returns the change in the price of energy.</summary>
    [MethodImpl(Jit.Loop)]
    public T RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        if (firmMw[step] == 0)
        {
            return 0.0;
        }

        State* state = states + step;
        T change = space.ChangeAlong(step, wholeFront, GradientOf(step));
        change = TPass.IsCorrector ? change + state->CorrectorChangeMw : change;
        T dualDrop = state->Bound.RecoverStep<TPass>(space.Iteration, change, ref space.Iteration->RatioTest);
        return TPass.IsCorrector ? -dualDrop : state->PredictedDual - dualDrop;
    }

    [MethodImpl(Jit.Inline)]
    private T* GradientOf(int step)
    {
        T* gradient = gradients + (long)step * wholeFront.Length;
        Debug.Assert(
            space.Arena.Holds(states, states + step) && space.Arena.Holds(gradients, gradient, wholeFront.Length)
        );
        return gradient;
    }

    private struct State
    {
        public PricedBound<T> Bound;

        /// <summary>The dual after the predictor's step, with the decisions fixed.</summary>
        public T PredictedDual;

        /// <summary>What the corrector adds to the system's energy, with the decisions and the price fixed.</summary>
        public T CorrectorChangeMw;
    }
}
