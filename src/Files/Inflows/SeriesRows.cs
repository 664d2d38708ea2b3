namespace SfPlus.Files;

/// <summary>The header of a sheet of series, and the columns that it names.</summary>
/// <param name="Sheet">The sheet.</param>
/// <param name="Row">The header's row.</param>
/// <param name="SeriesColumn">The column of the series' numbers.</param>
/// <param name="StepColumn">The column of the steps.</param>
/// <param name="PlantColumns">Each plant's column.</param>
internal sealed record SeriesHeader(Sheet Sheet, Row Row, int SeriesColumn, int StepColumn, int[] PlantColumns);

/// <summary>One month of one series, with its flows still as the file wrote them. Steps count from 1.</summary>
internal readonly record struct SeriesRow(SeriesHeader Header, Row Row, long Series, int Step)
{
    public Sheet Sheet => Header.Sheet;

    public Cell Flow(int plant) => Row[Header.PlantColumns[plant]];

    public string ColumnName(int plant) => Header.Row[Header.PlantColumns[plant]].Text;
}

/// <summary>
/// Streams the rows of a series file, from its start each time. Faulty rows are reported and left out.
/// </summary>
internal sealed class SeriesRows(string path, Stream stream, ReservoirSystem system, Problems problems)
{
    private readonly PlantLabels plants = new(system);

    public int PlantCount => system.Plants.Count;

    public IEnumerable<SeriesRow> Read()
    {
        foreach (Sheet sheet in SheetReader.Read(path, stream))
        {
            SeriesHeader? header = null;
            foreach (Row row in sheet.Rows)
            {
                if (header is null)
                {
                    header = ReadHeader(sheet, row);
                }
                else if (ReadRow(header, row) is SeriesRow seriesRow)
                {
                    yield return seriesRow;
                }
            }
        }
    }

    /// <summary>The header, or null if the row is a title above it.</summary>
    private SeriesHeader? ReadHeader(Sheet sheet, Row row)
    {
        if (row.Find(TableWords.Series) is not int seriesColumn || row.Find(TableWords.Step) is not int stepColumn)
        {
            return null;
        }

        int?[] plantColumns = plants.FindColumns(sheet, row, new UnitCheck(FlowUnit.M3s, problems), problems);
        foreach ((int plant, int? column) in plantColumns.Index())
        {
            if (column is null)
            {
                problems.Add(sheet.At(row.Number), plants.DescribeMissing(plant, row.Texts));
            }
        }

        problems.ThrowIfAny();
        return new SeriesHeader(sheet, row, seriesColumn, stepColumn, [.. plantColumns.OfType<int>()]);
    }

    private SeriesRow? ReadRow(SeriesHeader header, Row row)
    {
        if (!header.Sheet.CheckWidth(row, header.Row, problems))
        {
            return null;
        }

        Cell seriesCell = row[header.SeriesColumn];
        Cell stepCell = row[header.StepColumn];
        long? series = NumberText.Whole(seriesCell);
        long? step = NumberText.Whole(stepCell);
        if (series is null || step is null or < 1 or > Limits.HorizonMonths)
        {
            problems.Add(
                header.Sheet.At(row.Number),
                $"the series is {Names.Quote(seriesCell.Text)} and the step {Names.Quote(stepCell.Text)}. "
                    + $"Give whole numbers, with steps from 1 to {Limits.HorizonMonths}."
            );
            return null;
        }

        return new SeriesRow(header, row, series.Value, (int)step.Value);
    }
}
