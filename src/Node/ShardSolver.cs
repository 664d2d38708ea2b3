using System.Runtime.InteropServices;
using SfPlus.Files;
using SfPlus.Hydrology;
using SfPlus.Optimizer;
using SfPlus.Studies;

namespace SfPlus.Node;

/// <summary>A study as a node holds it: rebuilt from the coordinator's message, and shared by the node's threads.</summary>
internal sealed record Workload(Study Study, RowLayout Layout, InflowModel? Model)
{
    public static Workload From(Assignment assignment)
    {
        Study study = assignment.Study;
        var basin = new Basin(
            new InputFile("the study's system", assignment.Payload[..assignment.SystemBytes].ToArray()),
            _ => new InputFile("the study's record", assignment.Payload[assignment.SystemBytes..].ToArray()),
            study.DecimalMark
        );
        return From(study, basin);
    }

    public static Workload From(Study study, Basin basin) =>
        new(
            study,
            new RowLayout(new Horizon(basin.System, study.Formulation), study),
            study.Source == SeriesSource.Synthetic
                ? InflowModel.Fit(basin, study.Generator, study.Formulation.StartMonth, study.Condition)
                : null
        );
}

/// <summary>Turns leases into rows on one thread: makes or unpacks the series, and solves the cases.</summary>
internal sealed class ShardSolver(Workload workload, Action<string> log)
{
    private readonly Horizon horizon = workload.Layout.Horizon;
    private readonly SeriesGenerator? generator = workload.Model?.CreateGenerator(
        workload.Study.Seed,
        workload.Layout.Horizon.Steps
    );
    private CaseSolver? solver;
    private CaseSolver? withoutTransfer;

    /// <summary>If cancelled, the rows are incomplete and must be dropped.</summary>
    public ResultRows Solve(Lease lease, CancellationToken cancellation)
    {
        var rows = new ResultRows(workload.Layout, lease.Cases);
        Solve(new Batch(this, lease, rows, 0, (int)lease.Cases.Count, IsBaseline: false, cancellation));
        return rows;
    }

    /// <summary>A fault in one case must not take its neighbours along, so a batch that throws is halved until that case stands alone.</summary>
    private void Solve(Batch batch)
    {
        try
        {
            (solver ??= new CaseSolver(horizon.System, horizon.Formulation)).Solve(batch);
            if (horizon.Formulation.Transfer)
            {
                (
                    withoutTransfer ??= new CaseSolver(horizon.System, horizon.Formulation with { Transfer = false })
                ).Solve(batch with { IsBaseline = true });
            }
        }
        catch (Exception error)
            when (error
                    is not (
                        OutOfMemoryException
                        or InputException
                        or TypeInitializationException
                        or DllNotFoundException
                    )
            )
        {
            if (batch.Length == 1)
            {
                log($"Case {batch.Rows.Cases.First + batch.Start} failed: {error.Message}");
                batch.Rows[batch.Start].Store(CaseResult.Unsolved(CaseStatus.Failed, 0), [], null);
                return;
            }

            Solve(batch with { Length = batch.Length / 2 });
            Solve(batch with { Start = batch.Start + batch.Length / 2, Length = batch.Length - batch.Length / 2 });
        }
    }

    private sealed record Batch(
        ShardSolver Owner,
        Lease Lease,
        ResultRows Rows,
        int Start,
        int Length,
        bool IsBaseline,
        CancellationToken Cancellation
    ) : ICaseBatch
    {
        public int Count => Cancellation.IsCancellationRequested ? 0 : Length;

        public GridPoint Read(int index, Span<double> naturalM3s)
        {
            CaseRow row = Rows[Start + index];
            long series = row.Id / Rows.Layout.Grid.Length;
            int inLease = (int)(series - Lease.Cases.First / Rows.Layout.Grid.Length);
            row.Head.Series = Lease.SeriesNumbers?[inLease] ?? series;
            if (Owner.generator is SeriesGenerator generator)
            {
                generator.Generate(series, naturalM3s);
            }
            else
            {
                MemoryMarshal
                    .Cast<byte, double>(Lease.Payload.Span)
                    .Slice(inLease * naturalM3s.Length, naturalM3s.Length)
                    .CopyTo(naturalM3s);
            }

            if (Rows.Layout.HasTracks)
            {
                naturalM3s.CopyTo(row[Track.Natural]);
            }

            return row.Point;
        }

        public void Write(int index, in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
        {
            if (IsBaseline)
            {
                Rows[Start + index].Head.EnergyWithoutTransferMw = result.EnergyMw;
            }
            else
            {
                Rows[Start + index].Store(result, shortages, schedule);
            }
        }
    }
}
