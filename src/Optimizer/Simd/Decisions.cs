using System.Runtime.CompilerServices;

namespace SfPlus.Optimizer.Simd;

internal struct Decision<T>
    where T : unmanaged, ILanes<T>
{
    public Inequality<T> Floor;
    public Inequality<T> Ceiling;
    public T Value;

    /// <summary>The predictor's step, and then that with the corrector's added.</summary>
    public T Change;

    /// <summary>For a volume, half the level curve's slope. For a withdrawal, minus the demand: its effect on the outflow.</summary>
    public T Slope;
}

/// <summary>The volumes and withdrawals with their bounds. Month t owns its withdrawals and its closing volumes.</summary>
internal sealed unsafe class Decisions<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Workspace<T> space;
    private readonly Curve* levels;

    public Decisions(Workspace<T> space, Horizon horizon)
    {
        this.space = space;
        levels = space.Arena.Copy([.. space.Layout.Lakes.Select(u => horizon.Plants[u].LevelM)]);
        foreach ((int index, Box box) in space.Layout.Boxes.Index())
        {
            space.Decisions[index].Value = box.Low;
            Inequalities += box.IsFree ? 2 : 0;
        }
    }

    public int Inequalities { get; }

    /// <summary>Readies a sweep, as if a month had just closed on the initial volumes.</summary>
    public void Open()
    {
        for (int lake = 0; lake < space.Lakes; lake++)
        {
            space.Front[space.Stride + lake] = new FrontMonth<T> { Level = levels[lake].At(space.Boxes[lake].Low) };
            space.Step[lake] = 0.0;
        }
    }

    /// <summary>Takes the last step, and starts the right-hand side with the bounds' pull.</summary>
    [MethodImpl(Jit.Loop)]
    public void Linearize(int t)
    {
        (nint stride, nint first) = (space.Stride, t * space.Stride + space.Lakes);
        Pace<T>* pace = space.Pace;
        Decision<T>* decision = space.Decisions + first;
        T* step = space.Step + first;
        FrontMonth<T>* closing = space.Front + space.Lakes;
        FrontMonth<T>* opening = closing - stride;
        Curve* level = levels + space.Lakes - stride;
        T gap = pace->Gap;
        for (
            Box* box = space.Boxes + first, end = box + stride;
            box < end;
            box++, decision++, step++, opening++, closing++, level++
        )
        {
            T value = box->Low;
            (T weight, T pull) = (0.0, 0.0);
            if (box->IsFree)
            {
                value = T.MulAdd(pace->PrimalStep, decision->Change, decision->Value);
                value = pace->AnyStarts ? pace->IfStarting((box->Low + box->High) / 2, value) : value;
                decision->Value = value;
                decision->Floor.Linearize(pace, value - box->Low, 0.0, ref gap, out T floorWeight, out T floorPull);
                decision->Ceiling.Linearize(
                    pace,
                    box->High - value,
                    0.0,
                    ref gap,
                    out T ceilingWeight,
                    out T ceilingPull
                );
                (weight, pull) = (floorWeight + ceilingWeight, floorPull - ceilingPull);
            }

            if (level < levels)
            {
                closing->OnFlow = decision->Slope;
                pull -= pace->IrrigationWeight * decision->Slope;
            }
            else
            {
                opening->OnFlow = (box - stride)->AsOpening;
                opening->OnLevel = closing->OnLevel;
                opening->LevelBend = closing->LevelBend;
                opening->Level = closing->Level;
                Quartic<T>.Evaluate(level, value, out closing->Level, out T slope, out closing->LevelBend);
                closing->OnFlow = box->AsClosing;
                closing->OnLevel = decision->Slope = slope * 0.5;
            }

            closing->Weight = weight;
            *step = pull;
        }

        pace->Gap = gap;
    }

    /// <summary>Starts the corrector's right-hand side.</summary>
    [MethodImpl(Jit.Loop)]
    public void Correct(int t)
    {
        Pace<T>* pace = space.Pace;
        nint first = t * space.Stride + space.Lakes;
        Decision<T>* decision = space.Decisions + first;
        T* step = space.Step + first;
        for (Box* box = space.Boxes + first, end = box + space.Stride; box < end; box++, decision++, step++)
        {
            *step = box->IsFree ? decision->Floor.CorrectorPull(pace) - decision->Ceiling.CorrectorPull(pace) : 0.0;
        }
    }

    [MethodImpl(Jit.Loop)]
    public void Respond<TPass>(int t)
        where TPass : struct, IPass
    {
        Pace<T>* pace = space.Pace;
        Room<T> room = pace->Room;
        nint first = t * space.Stride + space.Lakes;
        Decision<T>* decision = space.Decisions + first;
        T* step = space.Step + first;
        for (Box* box = space.Boxes + first, end = box + space.Stride; box < end; box++, decision++, step++)
        {
            T change = *step;
            decision->Change = TPass.Corrects ? decision->Change + change : change;
            if (box->IsFree)
            {
                decision->Floor.Respond<TPass>(pace, change, ref room);
                decision->Ceiling.Respond<TPass>(pace, -change, ref room);
            }
        }

        pace->Room = room;
    }
}
