using System.Diagnostics.CodeAnalysis;
using SfPlus.Optimizer;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>Solves ranges of a study's cases into rows, on one thread.</summary>
/// <param name="layout">The study.</param>
/// <param name="log">Hears of each case that throws.</param>
/// <param name="operation">
/// The study's rule, under which the cases are simulated. It is null if they are optimized.
/// </param>
internal sealed class ShardSolver(RowLayout layout, Action<string> log, Operation? operation = null)
{
    private readonly Formulation formulation = layout.Study.Formulation;
    private CaseSolver? solver;
    private Action<ICaseBatch>? answer;
    private Action<ICaseBatch>? answerWithoutTransfer;

    private ReservoirSystem System => layout.Horizon.System;

    private CaseSolver Solver => solver ??= new CaseSolver(System, formulation);

    /// <summary>Makes the solver now, which would otherwise wait for the first case.</summary>
    [MemberNotNull(nameof(answer))]
    public void Prepare() =>
        answer ??= operation is null
            ? Solver.Solve
            : operation.NewSimulator(System, formulation, layout.Study.Foresight).Simulate;

    /// <summary>If cancelled, the rows are incomplete and must be dropped.</summary>
    public ResultRows Solve(CaseRange cases, ISeriesSource series, CancellationToken cancellation)
    {
        RowLayout ofShard = layout.Of(cases.First);
        ResultRows rows = ofShard.HasTracks ? ResultRows.Borrow(ofShard, cases) : new ResultRows(ofShard, cases);
        SolveIsolatingFaults(new Batch(rows, series, Start: 0, Length: (int)cases.Count, cancellation));
        return rows;
    }

    /// <inheritdoc cref="CaseSolver.LargestShareOfFirstRung"/>
    public double? LargestShareOfFirstRung(ReadOnlySpan<double> naturalM3s, GridPoint point) =>
        Solver.LargestShareOfFirstRung(naturalM3s, point);

    /// <summary>
    /// Whether an exception may be due to one case, rather than to the study, the machine or the installation. An
    /// assembly that is missing or damaged shows as any of the last five.
    /// </summary>
    private static bool MayBeOfOneCase(Exception error) =>
        error
            is not (
                OutOfMemoryException
                or InputException
                or IOException
                or BadImageFormatException
                or TypeLoadException
                or TypeInitializationException
                or MissingMemberException
            );

    /// <summary>
    /// A batch that throws is halved until the case at fault stands alone, so that its neighbours are kept.
    /// </summary>
    private void SolveIsolatingFaults(Batch batch)
    {
        try
        {
            Solve(batch);
        }
        catch (Exception error) when (MayBeOfOneCase(error) && batch.Length == 1)
        {
            CaseRow row = batch.Row(0);
            log($"Case {row.Id} failed: {error.Message}");
            row.StoreFailure();
        }
        catch (Exception error) when (MayBeOfOneCase(error))
        {
            int half = batch.Length / 2;
            SolveIsolatingFaults(batch with { Length = half });
            SolveIsolatingFaults(batch with { Start = batch.Start + half, Length = batch.Length - half });
        }
    }

    private void Solve(Batch batch)
    {
        Prepare();
        answer(batch);
        if (formulation.Transfer)
        {
            Formulation without = formulation with { Transfer = false };
            answerWithoutTransfer ??= operation is null
                ? new CaseSolver(System, without).Solve
                : operation.NewSimulator(System, without, withForesight: false).Simulate;
            answerWithoutTransfer(batch with { IsWithoutTransfer = true });
        }
    }

    /// <summary>Some of a shard's rows, as the solver reads and writes them.</summary>
    private sealed record Batch(
        ResultRows Rows,
        ISeriesSource Series,
        int Start,
        int Length,
        CancellationToken Cancellation
    ) : ICaseBatch
    {
        /// <summary>
        /// Whether this is the second pass, which only finds the energy that the transfer is measured against.
        /// </summary>
        public bool IsWithoutTransfer { get; init; }

        /// <summary>
        /// The solver asks before it reads a case, so a cancelled batch ends with those already read.
        /// </summary>
        public int Count => Cancellation.IsCancellationRequested ? 0 : Length;

        public bool NeedsSchedules => !IsWithoutTransfer && (Row(0).Layout.HasTracks || !Row(0).Plants.IsEmpty);

        public CaseRow Row(int index) => Rows[Start + index];

        public GridPoint Read(int index, Span<double> naturalM3s)
        {
            CaseRow row = Row(index);
            long series = row.Layout.SeriesOf(row.Id);
            row.Head.Series = Series.Number(series);
            Series.Read(series, naturalM3s);
            if (row.Layout.HasTracks)
            {
                naturalM3s.CopyTo(row[Track.Natural]);
            }

            return row.Point;
        }

        public void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
        {
            if (IsWithoutTransfer)
            {
                Row(index).Head.EnergyWithoutTransferMw = result.EnergyMw;
            }
            else
            {
                Row(index).Store(result, shortages, schedule);
            }
        }
    }
}
