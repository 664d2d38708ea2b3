using System.Diagnostics;
using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.InteriorPointSettings;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The volumes and withdrawals with their bounds. Each month handles its withdrawals and its closing volumes, since its
/// opening volumes closed the month before.
/// </summary>
internal sealed unsafe class Decisions<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;

    /// <summary>
    /// The level polynomials, by lake. <see cref="LevelTables{T}"/> overwrites what one gives for a table.
    /// </summary>
    private readonly Polynomial* levels;

    private readonly double[] initialLevelsM;

    /// <summary>
    /// Where each volume starts, by decision. It is null for a linear balance, whose lakes start half full.
    /// </summary>
    private readonly T* starts;

    public Decisions(Workspace<T> space, WaterBalance balance)
    {
        this.space = space;
        Horizon horizon = balance.Horizon;
        starts = balance.IsLinear ? null : space.Arena.Allocate<T>(space.Layout.Boxes.Length);
        Plant[] lakes = [.. space.Layout.Lakes.Select(plant => horizon.Plants[plant])];
        levels = space.Arena.Copy([.. lakes.Select(PlantCurves.UnheldLevelM)]);
        initialLevelsM = [.. lakes.Select(lake => lake.LevelM.At(lake.InitialVolumeHm3))];
        InequalityCount = 2 * space.Layout.Boxes.Count(box => box.IsFree);
        foreach ((int index, Box box) in space.Layout.Boxes.Index())
        {
            // A fixed decision keeps this value for good.
            space.Decisions[index].Value = box.Low;
        }
    }

    public int InequalityCount { get; }

    [MethodImpl(Jit.Loop)]
    public void Load(int lane, Case work)
    {
        if (starts == null)
        {
            return;
        }

        double share = work.Retries > 0 ? RetryStartShare : 0;
        int plants = work.FeasibleHm3.Length / space.Steps;
        for (int step = 0; step < space.Steps; step++)
        {
            for (int lake = 0; lake < space.LakeCount; lake++)
            {
                int decision = (step + 1) * space.Stride + lake;
                Debug.Assert(space.Arena.Holds(starts, starts + decision));
                double middleHm3 = (space.Boxes[decision].Low + space.Boxes[decision].High) / 2;
                double feasibleHm3 = work.FeasibleHm3[step * plants + space.Layout.Lakes[lake]];
                Lane.Of(ref starts[decision], lane) = middleHm3 + share * (feasibleHm3 - middleHm3);
            }
        }
    }

    /// <summary>Readies a forward sweep, as if a month had just closed on the initial volumes.</summary>
    public void BeginSweep()
    {
        for (int lake = 0; lake < space.LakeCount; lake++)
        {
            Debug.Assert(!space.Boxes[lake].IsFree, "An initial volume is fixed.");
            space.FrontScratch[space.Stride + lake] = new FrontScratch<T> { Level = initialLevelsM[lake] };
            space.Rhs[lake] = 0.0;
        }
    }

    /// <summary>Takes the last step, fills in the front, and starts the right-hand side with the bounds.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int step)
    {
        space.AssertFront(step);
        Iteration<T>* iteration = space.Iteration;
        nint stride = space.Stride;
        nint first = step * space.Stride + space.LakeCount;
        Box* box = space.Boxes + first;
        Box* end = box + stride;
        Box* firstVolume = end - space.LakeCount;
        Decision<T>* decision = space.Decisions + first;
        T* rhs = space.Rhs + first;
        FrontScratch<T>* front = space.FrontScratch + space.LakeCount;
        Polynomial* level = levels;
        double monthWeight = space.StepWeights[step];
        T gap = iteration->Gap;
        for (; box < end; box++, decision++, rhs++, front++)
        {
            T value = box->Low;
            T weight = 0.0;
            T side = 0.0;
            if (box->IsFree)
            {
                value = TakeStep(iteration, decision, box, isWithdrawal: box < firstVolume);
                LinearizeBounds(iteration, decision, box, value, ref gap, out weight, out side);
            }

            if (box < firstVolume)
            {
                // The slope is minus the demand, so this adds the objective's gain from irrigating.
                front->FlowSlope = decision->Slope;
                T perM3s = T.MulAdd(iteration->ShortagePrice, box->Priority, iteration->IrrigationWeight);
                side -= perM3s * monthWeight * decision->Slope;
            }
            else
            {
                Debug.Assert(space.Arena.Holds(levels, level));
                Debug.Assert(space.Arena.Holds(space.FrontScratch, front - stride, stride + 1));
                CarryOver(closing: front, opening: front - stride, box - stride);

                // The mean level is half this volume's level, so its derivatives are half the curve's.
                Quartic<T>.Evaluate(level, value, out front->Level, out T slope, out front->LevelCurvature);
                T levelSlope = slope * 0.5;
                decision->Slope = levelSlope;
                front->LevelSlope = levelSlope;
                front->FlowSlope = box->FlowAsClosing;
                level++;
            }

            front->BoundWeight = weight;
            *rhs = side;
        }

        iteration->Gap = gap;
    }

    /// <summary>Starts the corrector's right-hand side with the bounds.</summary>
    [MethodImpl(Jit.Loop)]
    public void BuildCorrectorRhs(int step)
    {
        space.AssertFront(step);
        Iteration<T>* iteration = space.Iteration;
        nint first = step * space.Stride + space.LakeCount;
        Decision<T>* decision = space.Decisions + first;
        T* rhs = space.Rhs + first;
        Box* box = space.Boxes + first;
        for (Box* end = box + space.Stride; box < end; box++, decision++, rhs++)
        {
            *rhs = box->IsFree
                ? decision->LowerBound.CorrectorRhs(iteration) - decision->UpperBound.CorrectorRhs(iteration)
                : 0.0;
        }
    }

    /// <summary>Stores the step that was just solved for, and recovers the steps of the bounds.</summary>
    [MethodImpl(Jit.Loop)]
    public void RecoverStep<TPass>(int step)
        where TPass : struct, IPass
    {
        space.AssertFront(step);
        Iteration<T>* iteration = space.Iteration;
        RatioTest<T> ratioTest = iteration->RatioTest;
        nint first = step * space.Stride + space.LakeCount;
        Decision<T>* decision = space.Decisions + first;
        T* solution = space.Rhs + first;
        Box* box = space.Boxes + first;
        for (Box* end = box + space.Stride; box < end; box++, decision++, solution++)
        {
            T change = *solution;
            decision->Change = TPass.IsCorrector ? decision->Change + change : change;
            if (box->IsFree)
            {
                decision->LowerBound.RecoverStep<TPass>(iteration, change, ref ratioTest);
                decision->UpperBound.RecoverStep<TPass>(iteration, -change, ref ratioTest);
            }
        }

        iteration->RatioTest = ratioTest;
    }

    /// <summary>
    /// The share of its demand at which a withdrawal starts. That is a half, unless a shortfall is dear: it then starts
    /// so near the whole demand that the dual of that bound is the price.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    private static T StartShare(Iteration<T>* iteration, Decision<T>* decision, Box* box)
    {
        T priceOfDemand = iteration->ShortagePrice * box->Priority * -decision->Slope;
        return 1.0 - iteration->StartProduct / T.Max(priceOfDemand, 2.0 * iteration->StartProduct);
    }

    /// <summary>Moves a free decision by the last step, or to its starting value in a lane that starts.</summary>
    [MethodImpl(Jit.Inline)]
    private T TakeStep(Iteration<T>* iteration, Decision<T>* decision, Box* box, bool isWithdrawal)
    {
        T value = T.MulAdd(iteration->PrimalStepLength, decision->Change, decision->Value);
        if (iteration->AnyLaneStarts)
        {
            T startVolume = starts == null ? (box->Low + box->High) / 2 : starts[box - space.Boxes];
            T start = isWithdrawal ? StartShare(iteration, decision, box) : startVolume;
            value = iteration->IfStarting(start, value);
        }

        decision->Value = value;
        return value;
    }

    [MethodImpl(Jit.Inline)]
    private static void LinearizeBounds(
        Iteration<T>* iteration,
        Decision<T>* decision,
        Box* box,
        T value,
        ref T gap,
        out T weight,
        out T rhs
    )
    {
        T minStartSlack = 0.0;
        decision->LowerBound.Linearize(
            iteration,
            value - box->Low,
            minStartSlack,
            ref gap,
            out T lowerWeight,
            out T lowerRhs
        );
        decision->UpperBound.Linearize(
            iteration,
            box->High - value,
            minStartSlack,
            ref gap,
            out T upperWeight,
            out T upperRhs
        );

        // The gradient of the upper bound is −1.
        weight = lowerWeight + upperWeight;
        rhs = lowerRhs - upperRhs;
    }

    /// <summary>Makes last month's closing volume this month's opening one.</summary>
    [MethodImpl(Jit.Inline)]
    private static void CarryOver(FrontScratch<T>* closing, FrontScratch<T>* opening, Box* openingBox)
    {
        opening->FlowSlope = openingBox->FlowAsOpening;
        opening->LevelSlope = closing->LevelSlope;
        opening->LevelCurvature = closing->LevelCurvature;
        opening->Level = closing->Level;
    }
}
