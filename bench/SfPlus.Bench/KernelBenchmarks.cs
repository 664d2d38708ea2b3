using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>
/// The interior-point kernel against the processor's arithmetic peak, and its reliability over many cases.
/// </summary>
internal static class KernelBenchmarks
{
    private const int PlantSeries = 10_000;

    /// <summary>
    /// Counts the kernel's vector operations on its tape, and measures the peak with a loop that has no memory.
    /// </summary>
    public static void Peak(string path)
    {
        if (!Vector512.IsHardwareAccelerated)
        {
            Console.WriteLine("The peak is measured with 512-bit vectors, which this processor lacks.");
            return;
        }

        var basin = Basin.Load(path);
        int plants = basin.System.Plants.Count;
        double[][] series = DefaultStudy.Series(basin, Math.Max(32, 5 * PlantSeries / (plants * plants)));
        TimedKernel? timed = null;
        var hardware = new Hardware(512, Compiling.AtOnce);
        var solver = new CaseSolver(new Horizon(basin.System, new Formulation()), hardware, made =>
            timed = new((Kernel)made)
        );
        CaseResult[] results = solver.Solve(series, DefaultStudy.Grid);
        Kernel kernel = timed!.Kernel;
        (long inSingle, long inDouble) = (kernel.InSingle.Iterations, kernel.InDouble.Iterations);
        double operations = (double)(inSingle + inDouble) * kernel.OperationsPerIteration;

        double KernelSeconds()
        {
            timed.Clock.Reset();
            solver.Solve(series, DefaultStudy.Grid);
            return timed.Clock.Elapsed.TotalSeconds;
        }

        double[] medians = Medians(rounds: 7, KernelSeconds, PeakPerSecond, () =>
            Time(() => solver.Solve(series, DefaultStudy.Grid))
        );
        double perSecond = operations / medians[0];
        Console.WriteLine(
            $"{basin.System.Name}: {kernel.OperationsPerIteration / DefaultStudy.Months:N0} operations a month and "
                + $"iteration; a case needs {results.Average(result => result.Iterations):0.0} iterations, "
                + $"and its lane does {2.0 * kernel.Lanes * inSingle / results.Length:0.0} in single and "
                + $"{1.0 * kernel.Lanes * inDouble / results.Length:0.0} in double; "
                + $"{operations / results.Length:N0} vector operations a case; the kernel is "
                + $"{medians[0] / medians[2]:0%} of the solver's time, "
                + $"and does {perSecond / 1e9:0.0} billion a second, or {perSecond / medians[1]:0%} of the peak of "
                + $"{medians[1] / 1e9:0.0} billion"
        );
    }

    /// <summary>Solves a million of the default study's cases.</summary>
    public static void Million()
    {
        var basin = Basin.Load();
        double[][] series = DefaultStudy.Series(basin, 1_000_000 / DefaultStudy.Grid.Length);
        CaseResult[] results = new CaseSolver(basin.System, new Formulation()).Solve(series, DefaultStudy.Grid);
        CaseResult[] optimal = Array.FindAll(results, result => result.Status == CaseStatus.Optimal);
        Console.WriteLine(
            $"of {results.Length:N0} cases, {results.Count(result => result.Status == CaseStatus.Failed)} failed, "
                + $"{results.Count(result => result.Retries > 0)} were retried, "
                + $"and {optimal.Count(result => result.Solver == SolverKind.Slp)} went to SLP; "
                + $"the audit's largest violation is {optimal.Max(result => result.MaxViolation):0.0e0}"
        );
    }

    private static double PeakPerSecond()
    {
        const long Rounds = 20_000_000;
        const int OperationsPerRound = 24;
        return Rounds * OperationsPerRound / Time(() => Spin(Rounds, Vector512.Create(1e-9f)));
    }

    /// <summary>
    /// Does as many multiply-adds as additions, which have units of their own, with none waiting for another.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Vector512<float> Spin(long rounds, Vector512<float> x)
    {
        Chains first = new(x);
        Chains second = new(x + x);
        Chains third = new(x * x);
        for (long round = 0; round < rounds; round++)
        {
            first.Step(x);
            second.Step(x);
            third.Step(x);
        }

        return first.Sum + second.Sum + third.Sum;
    }

    /// <summary>Four chains of multiply-adds, and two of additions, which are twice as quick.</summary>
    private struct Chains(Vector512<float> start)
    {
        private Vector512<float> a = start;
        private Vector512<float> b = start * 3;
        private Vector512<float> c = start * 5;
        private Vector512<float> d = start * 7;
        private Vector512<float> e = start * 11;
        private Vector512<float> f = start * 13;

        public readonly Vector512<float> Sum
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => a + b + c + d + e + f;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Vector512<float> x)
        {
            a = Vector512.FusedMultiplyAdd(a, x, x);
            b = Vector512.FusedMultiplyAdd(b, x, x);
            e += x;
            f += x;
            c = Vector512.FusedMultiplyAdd(c, x, x);
            d = Vector512.FusedMultiplyAdd(d, x, x);
            e -= x;
            f -= x;
        }
    }

    /// <summary>Its time includes loading the lanes, widening them, and reading their schedules.</summary>
    private sealed class TimedKernel(Kernel kernel) : IKernel
    {
        public Kernel Kernel => kernel;

        public Stopwatch Clock { get; } = new();

        public int Lanes => kernel.Lanes;

        public void Compile() => kernel.Compile();

        public void Approach(ReadOnlySpan<Case> cases, bool maySuspend)
        {
            Clock.Start();
            kernel.Approach(cases, maySuspend);
            Clock.Stop();
        }

        public void Finish(ReadOnlySpan<Case> cases, int? firstApproached, bool maySuspend, Dispatch dispatch)
        {
            Clock.Start();
            kernel.Finish(cases, firstApproached, maySuspend, dispatch);
            Clock.Stop();
        }

        public void ReadFlowPrices(int lane, double[] prices) => kernel.ReadFlowPrices(lane, prices);

        public void ReadBoundPrices(int lane, double[] prices) => kernel.ReadBoundPrices(lane, prices);
    }
}
