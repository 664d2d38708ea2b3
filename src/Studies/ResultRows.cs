using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SfPlus.Studies;

/// <summary>The lists by cell that a row carries with --trajectories, in their order there.</summary>
internal enum Track
{
    Natural,
    Storage,
    Outflow,
    Turbined,
    Irrigation,
    Energy,
    WaterValue,
}

[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal struct RowHead
{
    public long Series;

    /// <summary>The mean energy of the same case with no transfer, or NaN.</summary>
    public double EnergyWithoutTransferMw;

    public CaseResult Result;
}

/// <summary>The bytes of a case in a study: its head, a shortage for each rung, and its tracks if they were asked for.</summary>
internal sealed class RowLayout(Horizon horizon, Study study)
{
    public Horizon Horizon => horizon;

    public GridPoint[] Grid { get; } = study.Grid();

    public bool HasTracks => study.Trajectories;

    public int TracksOffset { get; } = Unsafe.SizeOf<RowHead>() + horizon.RungCount * Unsafe.SizeOf<Shortage>();

    public int Bytes =>
        TracksOffset + (study.Trajectories ? ((int)Track.WaterValue + 1) * horizon.Cells * sizeof(double) : 0);
}

/// <summary>The results of consecutive cases, in the form in which they cross the network and enter the journal.</summary>
internal sealed class ResultRows(RowLayout layout, CaseRange cases, Memory<byte> bytes)
{
    public ResultRows(RowLayout layout, CaseRange cases)
        : this(layout, cases, new byte[cases.Count * layout.Bytes]) { }

    public RowLayout Layout => layout;

    public CaseRange Cases => cases;

    public Memory<byte> Bytes => bytes;

    public CaseRow this[int index] => new(layout, cases.First + index, bytes.Slice(index * layout.Bytes, layout.Bytes));

    public CaseCounts Count()
    {
        CaseCounts counts = default;
        for (int index = 0; index < cases.Count; index++)
        {
            counts += CaseCounts.Of(this[index].Head.Result.Status);
        }

        return counts;
    }
}

/// <summary>A view of one case's bytes.</summary>
internal readonly struct CaseRow(RowLayout layout, long id, Memory<byte> bytes)
{
    public long Id => id;

    public GridPoint Point => layout.Grid[id % layout.Grid.Length];

    public ref RowHead Head => ref MemoryMarshal.AsRef<RowHead>(bytes.Span);

    public Span<Shortage> Shortages =>
        MemoryMarshal.Cast<byte, Shortage>(bytes.Span[Unsafe.SizeOf<RowHead>()..layout.TracksOffset]);

    public Span<double> this[Track track] =>
        MemoryMarshal
            .Cast<byte, double>(bytes.Span[layout.TracksOffset..])
            .Slice((int)track * layout.Horizon.Cells, layout.Horizon.Cells);

    /// <summary>Stores an answer. The series' number and its natural flows are the caller's to set.</summary>
    public void Store(in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
    {
        Head.Result = result;
        Head.EnergyWithoutTransferMw = double.NaN;
        shortages.CopyTo(Shortages);
        if (layout.HasTracks && schedule is not null)
        {
            schedule.Storage.CopyTo(this[Track.Storage]);
            schedule.Outflow.CopyTo(this[Track.Outflow]);
            schedule.Turbined.CopyTo(this[Track.Turbined]);
            schedule.Irrigation.CopyTo(this[Track.Irrigation]);
            schedule.Energy.CopyTo(this[Track.Energy]);
            schedule.WaterValue.CopyTo(this[Track.WaterValue]);
        }
    }
}
