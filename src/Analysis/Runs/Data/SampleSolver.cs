using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>
/// Solves the first series of a source at a study's reference point, as many as a fixed budget allows. The budget
/// counts work and not time, so the sample is the same on every machine.
/// </summary>
internal sealed class SampleSolver
{
    private const int MostSeries = 1000;

    /// <summary>In plant-months.</summary>
    private const int Budget = 400_000;

    /// <summary>A case that falls back on SLP takes at least as long as this many others.</summary>
    private const int CostOfFallback = 100;

    // Batches start small, so that a study whose cases all fall back is found out soon.
    private const int FirstBatch = 8;
    private const int LargestBatch = 64;

    private readonly Operation? operation;

    public SampleSolver(ReservoirSystem system, Study study, Operation? operation)
    {
        this.operation = operation;
        Grid grid = study.Grid;
        foreach (Axis axis in grid.Axes)
        {
            grid = grid.With(
                axis,
                study.Grid.ValueAt(study.Grid.ReferencePoint, axis) is double value ? [value] : null
            );
        }

        // SLP solves the same program, but can take a thousand times as long.
        Study atOnePoint = study with
        {
            Grid = grid,
            Foresight = false,
            ColumnEdition = Study.LatestColumnEdition,
            Formulation = study.Formulation with { Solver = SolverKind.Simd },
        };
        Layout = new RowLayout(system, atOnePoint);
    }

    public RowLayout Layout { get; }

    /// <summary>The rows, whose ids are the places of their series in the source. Each lasts until the next.</summary>
    public IEnumerable<CaseRow> Solve(ISeriesSource series, long available)
    {
        // A case that fails is counted in the sample, so its message is not needed.
        var solver = new ShardSolver(Layout, log: _ => { }, operation);
        long end = Math.Min(available, MostSeries);
        long affordable = Math.Max(FirstBatch, Budget / Layout.Horizon.Cells);
        long next = 0;
        int batch = FirstBatch;
        while (next < end && affordable > 0)
        {
            var cases = new CaseRange(next, Math.Min(Math.Min(batch, affordable), end - next));
            ResultRows rows = solver.Solve(cases, series, CancellationToken.None);
            for (int index = 0; index < cases.Count; index++)
            {
                affordable -= HasFallenBack(rows[index].Head) ? CostOfFallback : 1;
                yield return rows[index];
            }

            rows.Recycle();
            next = cases.End;
            batch = Math.Min(2 * batch, LargestBatch);
        }
    }

    private static bool HasFallenBack(RowHead head) =>
        head.Status == CaseStatus.Failed || head.Solver == SolverKind.Slp;
}
