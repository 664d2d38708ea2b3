namespace SfPlus.Files;

/// <summary>What one key of one plant asks of a published table.</summary>
/// <param name="Key">The key's name.</param>
/// <param name="Reference">Where it is.</param>
/// <param name="Shape">What it must hold.</param>
/// <param name="Names">Whose it is.</param>
/// <param name="DecimalMark">The system's decimal mark, if it states one.</param>
/// <param name="Warnings">Receives what looks doubtful.</param>
internal sealed record TableRequest(
    string Key,
    FileReference Reference,
    FileShape Shape,
    PlaceNames Names,
    char? DecimalMark,
    List<string> Warnings
)
{
    public bool IsCurve => Shape.By.Length > 0;

    public TableSource SourceIn(PublishedSheet sheet, string column, string? by, double[] values)
    {
        string file = Path.GetFileName(sheet.File);
        return new TableSource(Names.Id, Key, sheet.Name is null ? file : $"{file}, {sheet.Name}", column, by, values);
    }

    public ColumnChoice ValuesIn(PublishedSheet sheet) =>
        new(sheet, this, FileReference.ColumnKey, FileReference.UnitKey);

    public ColumnChoice PlacesIn(PublishedSheet sheet) =>
        new(sheet, this, FileReference.ByKey, FileReference.ByUnitKey);

    public Row[] RowsIn(PublishedSheet sheet) => sheet.RowsOf(Names, Reference[FileReference.RowsKey]);

    /// <summary>The columns of numbers, but for one that labels the rows.</summary>
    public PublishedColumn[] NumericIn(PublishedSheet sheet)
    {
        PublishedColumn? labels = sheet.FindLabels(Names, Reference[FileReference.RowsKey]);
        return [.. sheet.Numeric.Where(column => column != labels)];
    }
}
