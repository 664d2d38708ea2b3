namespace SfPlus.Studies;

/// <summary>A case's row, as its columns read it. One view serves row after row, and copies none of them.</summary>
internal sealed class CaseView(RowLayout layout)
{
    private readonly int energyPlace = layout.PlaceOf(Studies.Figures.EnergyMw);
    private CaseRow row;

    public long Id => row.Id;

    /// <summary>The number of its grid point.</summary>
    public int Point => layout.PointOf(row.Id);

    public ref readonly RowHead Head => ref row.Head;

    /// <summary>In the order of <see cref="RowLayout.Figures"/>.</summary>
    public ReadOnlySpan<double> Figures => row.Figures;

    /// <summary>By rung. Only those of the rungs given up mean anything.</summary>
    public ReadOnlySpan<StoredShortage> Shortages => row.Shortages;

    public bool IsOptimal => Head.Status == CaseStatus.Optimal;

    public bool HasSchedule => Head.Status.HasSchedule();

    public double EnergyMw => Figures[energyPlace];

    public bool GaveUp(int rung) => rung < Head.RungsGivenUp;

    public CaseView Show(CaseRow shown)
    {
        row = shown;
        return this;
    }
}
