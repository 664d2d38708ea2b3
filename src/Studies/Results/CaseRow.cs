using System.Runtime.InteropServices;

namespace SfPlus.Studies;

/// <summary>A view of one case's bytes, which <see cref="RowLayout"/> describes.</summary>
internal readonly struct CaseRow(RowLayout layout, long id, Memory<byte> bytes)
{
    public long Id => id;

    public RowLayout Layout => layout;

    public GridPoint Point => layout.Points[layout.PointOf(id)];

    public ref RowHead Head => ref MemoryMarshal.AsRef<RowHead>(bytes.Span);

    /// <summary>In the order of <see cref="RowLayout.Figures"/>.</summary>
    public Span<double> Figures =>
        MemoryMarshal.Cast<byte, double>(bytes.Span[RowLayout.FiguresOffset..layout.ShortagesOffset]);

    /// <summary>By rung. Only those of the rungs given up mean anything.</summary>
    public Span<StoredShortage> Shortages =>
        MemoryMarshal.Cast<byte, StoredShortage>(bytes.Span[layout.ShortagesOffset..layout.PlantsOffset]);

    /// <summary>By plant. It is empty unless the study keeps them, and means nothing unless it is optimal.</summary>
    public Span<PlantFigures> Plants =>
        MemoryMarshal.Cast<byte, PlantFigures>(bytes.Span[layout.PlantsOffset..layout.TracksOffset]);

    public double this[Figure figure] => Figures[layout.PlaceOf(figure)];

    /// <summary>By cell.</summary>
    public Span<double> this[Track track]
    {
        get
        {
            Span<double> tracks = MemoryMarshal.Cast<byte, double>(bytes.Span[layout.TracksOffset..]);
            int cells = layout.Horizon.Cells;
            return tracks.Slice((int)track * cells, cells);
        }
    }

    /// <summary>Stores an answer. The series' number and its natural flows are the caller's to set.</summary>
    public void Store(in CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
    {
        ref RowHead head = ref Head;
        head.EnergyWithoutTransferMw = double.NaN;
        head.Status = result.Status;
        head.Rung = result.Rung;
        head.RungsGivenUp = result.RungsGivenUp;
        head.Solver = result.Solver;
        head.Retries = result.Retries;
        head.Iterations = result.Iterations;

        Span<double> figures = Figures;
        for (int place = 0; place < figures.Length; place++)
        {
            figures[place] = layout.Figures[place].Of(result);
        }

        for (int rung = 0; rung < shortages.Length; rung++)
        {
            Shortages[rung] = new StoredShortage(shortages[rung]);
        }

        if (schedule is null)
        {
            return;
        }

        Span<PlantFigures> plants = Plants;
        for (int plant = 0; plant < plants.Length; plant++)
        {
            plants[plant] = PlantFigures.Of(layout.Horizon, schedule, plant);
        }

        if (layout.HasTracks)
        {
            StoreTracks(schedule);
        }
    }

    /// <summary>Records that the case failed before any solver had an answer.</summary>
    public void StoreFailure() =>
        Store(CaseResult.Unsolved(CaseStatus.Failed, rungsGivenUp: 0), shortages: [], schedule: null);

    private void StoreTracks(Schedule schedule)
    {
        schedule.Storage.CopyTo(this[Track.Storage]);
        schedule.Outflow.CopyTo(this[Track.Outflow]);
        schedule.Turbined.CopyTo(this[Track.Turbined]);
        schedule.Irrigation.CopyTo(this[Track.Irrigation]);
        schedule.Energy.CopyTo(this[Track.Energy]);
        schedule.WaterValue.CopyTo(this[Track.WaterValue]);
    }
}
