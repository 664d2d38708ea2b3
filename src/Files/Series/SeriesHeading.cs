namespace SfPlus.Files;

/// <summary>The top of a sheet of series: its titles, its header, and any row of units.</summary>
internal sealed class SeriesHeading
{
    private readonly Heading heading;
    private readonly LabelColumns labels;
    private readonly UnitStatement[] unitsAround;

    /// <param name="heading">The rows above the first row of flows.</param>
    /// <param name="header">The one of them that names the columns.</param>
    /// <param name="sample">The first rows of flows.</param>
    /// <param name="problems">Those of the file.</param>
    public SeriesHeading(Heading heading, Row header, Row[] sample, Problems problems)
    {
        this.heading = heading;
        Header = header;
        labels = new LabelColumns(header, siteColumns: []);
        Problems = problems;
        Times = new SeriesTimes(Sheet, header, sample, problems);
        Titles = [new Title(Sheet.Name ?? "", Sheet.At(header.Number)), .. heading.Titles(header, Times.Columns)];
        UnitColumn = labels.Unit is int unit && Plants.Find(header[unit].Text) is null ? unit : null;
        unitsAround = [.. Titles.SelectMany(title => UnitText.InTitle(title, Plants))];
    }

    public Sheet Sheet => heading.Sheet;

    public Row Header { get; }

    public Row First => heading.First;

    /// <summary>The rows that could be a part of the header.</summary>
    public Row[] Rows => heading.Rows;

    public PlantLabels Plants => heading.Plants;

    public Problems Problems { get; }

    public SeriesTimes Times { get; }

    /// <summary>The sheet's name, and the text above the header.</summary>
    public Title[] Titles { get; }

    public int? UnitColumn { get; }

    public int[] SiteColumns => [.. ValueColumnTable.FindSiteColumns(heading, Header)];

    /// <summary>The columns of flows, each with the unit that the sheet states for it.</summary>
    public SeriesColumn[] ColumnsAt(IEnumerable<int> indices)
    {
        var choice = new UnitChoice(declared: null, UnitPeriod.Month, Problems) { Remedy = "" };
        UnitStatement[] inColumn = [.. UnitText.InUnitCell(First[UnitColumn].Text, Sheet.At(First.Number), Plants)];
        (int Index, ChosenUnit Chosen)[] units =
        [
            .. indices.Select(index =>
                (index, choice.Choose([.. heading.UnitsOf(Header, index), .. inColumn], unitsAround))
            ),
        ];
        UnitChoice.CheckAssumed(
            units.Select(each => (Sheet.At(Header.Number, Header[each.Index].Text), each.Chosen)),
            remedy: "",
            Problems
        );
        Problems.ThrowIfAny();
        return Array.ConvertAll(units, each => new SeriesColumn(
            Sheet,
            each.Index,
            Header[each.Index].Text,
            each.Chosen.Unit
        ));
    }

    /// <summary>The plant of a row, by its own label or else the sheet's; or null if it has no plant's flows.</summary>
    public int? PlantOf(Row row, int[] siteColumns, int? ofSheet)
    {
        if (labels.OtherQuantityIn(row) is not null)
        {
            return null;
        }

        return siteColumns.Length == 0 ? ofSheet : siteColumns.Max(column => Plants.Find(row[column].Text));
    }

    /// <summary>
    /// The plant that the sheet's name or titles give, or the system's only one unless they give a site.
    /// </summary>
    public int? PlantOfSheet()
    {
        bool namesSite = Titles.Any(title => PlantLabels.SiteInTitle(title.Text) is not null);
        int[] inNeed = [.. Enumerable.Range(0, Plants.Count).Where(Plants.System.NeedsFlows)];
        return Plants.FindInTitles(Titles)?.Plant ?? (inNeed is [int only] && !namesSite ? only : null);
    }
}
