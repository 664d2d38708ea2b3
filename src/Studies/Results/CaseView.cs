namespace SfPlus.Studies;

/// <summary>A case's row, unpacked once for all the columns that read it. One view serves row after row.</summary>
internal sealed class CaseView(RowLayout layout)
{
    private readonly int energyPlace = layout.PlaceOf(Studies.Figures.EnergyMw);
    private RowHead head;

    public long Id { get; private set; }

    /// <summary>The number of its grid point.</summary>
    public int Point { get; private set; }

    public ref readonly RowHead Head => ref head;

    /// <summary>In the order of <see cref="RowLayout.Figures"/>.</summary>
    public double[] Figures { get; } = new double[layout.Figures.Length];

    /// <summary>By rung. Only those of the rungs given up mean anything.</summary>
    public StoredShortage[] Shortages { get; } = new StoredShortage[layout.Horizon.RungCount];

    public bool IsOptimal => head.Status == CaseStatus.Optimal;

    public double EnergyMw => Figures[energyPlace];

    public bool GaveUp(int rung) => rung < head.RungsGivenUp;

    public CaseView Show(CaseRow row)
    {
        Id = row.Id;
        Point = layout.PointOf(row.Id);
        head = row.Head;
        row.Figures.CopyTo(Figures);
        row.Shortages.CopyTo(Shortages);
        return this;
    }
}
