using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// Iterates a group of cases together, in one precision. A lane that is done takes steps of no length from then on, and
/// so repeats its last iteration to the bit. Its answer therefore does not depend on how long it waits for the others.
/// </summary>
/// <param name="space">The program.</param>
/// <param name="method">Its sweeps.</param>
/// <param name="machine">What runs them.</param>
/// <param name="progressOf">Judges a lane's case after an iteration.</param>
/// <param name="suspended">What a case is told when it is suspended here.</param>
/// <param name="maxHalfIdleIterations">After so many with half the lanes idle, the other cases are suspended.</param>
internal sealed class Lockstep(
    Workspace space,
    InteriorPoint method,
    Machine machine,
    Func<Machine, int, Case, Progress> progressOf,
    Progress suspended,
    int maxHalfIdleIterations
)
{
    private readonly Variable primalStepLength = space.Iteration.PrimalStepLength;
    private readonly Variable dualStepLength = space.Iteration.DualStepLength;
    private readonly Variable[] iterate = [.. space.Inequalities.SelectMany(inequality => inequality.Variables)];
    private readonly Stack<double[]> spareIterates = [];

    public Machine Machine => machine;

    /// <summary>The iterations so far, each counted once for all its lanes. The benchmarks report it.</summary>
    public long Iterations { get; private set; }

    /// <summary>Starts the cases that wait, and takes up those that were suspended.</summary>
    public void Begin(ReadOnlySpan<Case> cases)
    {
        Load(cases);
        if (Count(cases, Progress.Waiting) > 0)
        {
            StartWaiting(cases);
        }

        if (Count(cases, suspended) > 0)
        {
            TakeUpSuspended(cases);
        }
    }

    /// <summary>Takes over the iterates of single precision, from one half of its lanes.</summary>
    public void TakeOver(ReadOnlySpan<Case> cases, Machine single, int firstLane)
    {
        Load(cases);
        machine.WidenFrom(single, firstLane, iterate);
        for (int lane = 0; lane < cases.Length; lane++)
        {
            if (cases[lane].Progress == Progress.Approached)
            {
                Resume(
                    lane,
                    cases[lane],
                    single[primalStepLength, firstLane + lane],
                    single[dualStepLength, firstLane + lane]
                );
            }
        }
    }

    /// <summary>Iterates until no case is running.</summary>
    public void Iterate(ReadOnlySpan<Case> cases, bool maySuspend)
    {
        int halfIdleIterations = 0;
        while (Count(cases, Progress.Running) is int running and > 0)
        {
            bool isHalfIdle = 2 * running <= machine.Lanes;
            if (maySuspend && isHalfIdle && halfIdleIterations == maxHalfIdleIterations)
            {
                Suspend(cases);
                return;
            }

            halfIdleIterations += isHalfIdle ? 1 : 0;
            IterateOnce(cases, method.NextIteration);
        }
    }

    private static int Count(ReadOnlySpan<Case> cases, Progress progress)
    {
        int count = 0;
        foreach (Case work in cases)
        {
            count += work.Progress == progress ? 1 : 0;
        }

        return count;
    }

    private void Load(ReadOnlySpan<Case> cases)
    {
        space.Inputs.Load(machine, cases);
        machine.Run(method.Prepare);
    }

    private void StartWaiting(ReadOnlySpan<Case> cases)
    {
        foreach (Case work in cases)
        {
            if (work.Progress == Progress.Waiting)
            {
                work.Progress = Progress.Running;
                work.Iterations = 0;
            }
        }

        IterateOnce(cases, method.FirstIteration);
    }

    private void TakeUpSuspended(ReadOnlySpan<Case> cases)
    {
        machine.Put(iterate, cases, work => work.Progress == suspended ? work.Saved.Iterate : null);
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Case work = cases[lane];
            if (work.Progress == suspended)
            {
                spareIterates.Push(work.Saved.Iterate);
                Resume(lane, work, work.Saved.PrimalStepLength, work.Saved.DualStepLength);
            }
        }
    }

    /// <summary>Lets a case go on, whose iterate is in its lane, with the step that it has yet to take.</summary>
    private void Resume(int lane, Case work, double primal, double dual)
    {
        machine[primalStepLength, lane] = primal;
        machine[dualStepLength, lane] = dual;
        work.Progress = Progress.Running;
    }

    private void Suspend(ReadOnlySpan<Case> cases)
    {
        int length = iterate.Length * space.Horizon.Steps;
        for (int lane = 0; lane < cases.Length; lane++)
        {
            Case work = cases[lane];
            if (work.Progress == Progress.Running)
            {
                double[] saved = spareIterates.TryPop(out double[]? spare) ? spare : new double[length];
                machine.Take(iterate, lane, saved);
                work.Saved = (saved, machine[primalStepLength, lane], machine[dualStepLength, lane]);
                work.Progress = suspended;
            }
        }
    }

    private void IterateOnce(ReadOnlySpan<Case> cases, Sweep[] sweeps)
    {
        for (int lane = 0; lane < machine.Lanes; lane++)
        {
            if (lane >= cases.Length || cases[lane].Progress != Progress.Running)
            {
                machine[primalStepLength, lane] = 0;
                machine[dualStepLength, lane] = 0;
            }
        }

        foreach (Sweep sweep in sweeps)
        {
            machine.Run(sweep);
        }

        Iterations++;
        for (int lane = 0; lane < cases.Length; lane++)
        {
            if (cases[lane].Progress == Progress.Running)
            {
                cases[lane].Iterations++;
                cases[lane].Progress = progressOf(machine, lane, cases[lane]);
            }
        }
    }
}
