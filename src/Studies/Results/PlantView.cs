namespace SfPlus.Studies;

/// <summary>A cursor over the plants of a case.</summary>
internal sealed class PlantView(RowLayout layout)
{
    private PlantFigures figures;

    public CaseView Case { get; } = new(layout);

    public Plant Plant { get; private set; } = layout.Horizon.Plants[0];

    public ref readonly PlantFigures Figures => ref figures;

    /// <summary>Moves this cursor through the plants of an optimal case. Any other case has none.</summary>
    public IEnumerable<PlantView> Plants(CaseRow row)
    {
        Case.Show(row);
        if (!Case.IsOptimal)
        {
            yield break;
        }

        foreach ((int index, Plant plant) in layout.Horizon.Plants.Index())
        {
            Plant = plant;
            figures = row.Plants[index];
            yield return this;
        }
    }
}
