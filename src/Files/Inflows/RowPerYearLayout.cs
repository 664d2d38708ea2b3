namespace SfPlus.Files;

/// <summary>
/// Reads a sheet that has a row for each year and a column for each month. It may have several blocks, each under a
/// header of its own. The plant is named by the sheet, by a title above the block, or by a label in the row.
/// </summary>
internal sealed class RowPerYearLayout
{
    /// <summary>A header has the year and the twelve months.</summary>
    private const int LeastHeaderCells = 1 + Months.PerYear;

    /// <summary>A wider row is not searched for months, which keeps a table of many plants quick to read.</summary>
    private const int MostHeaderCells = 100;

    /// <summary>Where no header says which column has the year, a smaller number is taken for a gauge's code.</summary>
    private const int LeastUnheadedYear = 1000;

    private readonly Sheet sheet;
    private readonly RecordScan scan;
    private readonly int? plantOfSheet;

    /// <summary>The block that is being read. It is null above the first header.</summary>
    private Block? block;

    /// <summary>The plant of the next row that names none. Rows of no known plant are ignored.</summary>
    private int? currentPlant;

    /// <summary>Whether a title has named a plant since the last header.</summary>
    private bool hasFreshTitle;

    public RowPerYearLayout(Sheet sheet, RecordScan scan)
    {
        this.sheet = sheet;
        this.scan = scan;
        plantOfSheet = scan.Plants.Find(sheet.Name ?? "");

        // A file with one table need not name a system's only plant.
        bool canHaveOnlyOnePlant = sheet.Name is null && scan.Readings.Length == 1;
        currentPlant = canHaveOnlyOnePlant ? 0 : plantOfSheet;
    }

    public static bool IsHeader(Row row) => FindMonthColumns(row) is not null;

    public void Read(List<Row> rows)
    {
        foreach (Row row in rows)
        {
            if (FindMonthColumns(row) is int[] monthColumns)
            {
                StartBlock(row, monthColumns);
            }
            else if (block is null || IsTitle(row, block))
            {
                ReadTitle(row);
            }
            else if (!scan.SkipsAsSummary(sheet, row))
            {
                ReadYear(row, block);
            }
        }
    }

    /// <summary>The columns of January to December, or null if the row is not such a header.</summary>
    private static int[]? FindMonthColumns(Row row)
    {
        if (row.Cells.Length is < LeastHeaderCells or > MostHeaderCells)
        {
            return null;
        }

        // The numbers 1 to 12 could be flows, or plants' ids. They are months only beside a column of years alone.
        bool mayBeNumbered = row.Find(TableWords.Year) is not null && row.Find(TableWords.Month) is null;
        int?[] months = [.. row.Texts.Select(text => mayBeNumbered ? DateText.Month(text) : DateText.MonthNamed(text))];
        int[] columns = [.. Enumerable.Range(1, Months.PerYear).Select(month => Array.IndexOf(months, month))];
        return columns.Contains(-1) ? null : columns;
    }

    private static bool IsTitle(Row row, Block block)
    {
        bool hasFlows = block.MonthColumns.Any(column => !row[column].IsEmpty);
        return !hasFlows && row.Texts.All(text => DateText.Year(text) is null);
    }

    private void StartBlock(Row header, int[] monthColumns)
    {
        if (!monthColumns.SequenceEqual(monthColumns.Order()))
        {
            scan.Problems.Add(
                sheet.At(header.Number),
                "the months do not run from January to December, so their years are unclear. "
                    + "Give calendar years, or a row per month."
            );
        }

        // A block under no title of its own must not inherit the plant of the block above.
        if (block is not null && !hasFreshTitle)
        {
            currentPlant = plantOfSheet;
        }

        // The header's corner can name the plant too.
        ReadTitle(header);
        block = new Block(header, monthColumns);
        hasFreshTitle = false;
    }

    private void ReadTitle(Row title)
    {
        scan.Labels.UnionWith(title.Texts);
        scan.Units.CheckTitle(sheet, title);
        if (scan.Plants.FindInTitle(title) is int plant)
        {
            currentPlant = plant;
            hasFreshTitle = true;
        }
    }

    private void ReadYear(Row row, Block block)
    {
        int? yearColumn = block.YearColumn ?? FindYearByContent(row, block);
        ReadLabels(row, block, yearColumn);
        bool fits = sheet.CheckWidth(row, block.Header, scan.Problems);
        if (!fits || currentPlant is not int plant)
        {
            return;
        }

        if (DateText.Year(row[yearColumn].Text) is not int year)
        {
            scan.Problems.Add(
                sheet.At(row.Number),
                "this row has no year. Put the year, such as 1975, before the twelve months."
            );
            return;
        }

        foreach ((int calendarMonth, int column) in block.MonthColumns.Index())
        {
            var month = new YearMonth(year, calendarMonth + 1);
            scan.Readings[plant].Add(new Reading(month, row[column], sheet, row.Number, block.Header[column].Text));
        }
    }

    /// <summary>The last column before the months that holds a year.</summary>
    private static int? FindYearByContent(Row row, Block block)
    {
        for (int column = block.LeadingColumns - 1; column >= 0; column--)
        {
            if (DateText.Year(row[column].Text) >= LeastUnheadedYear)
            {
                return column;
            }
        }

        return null;
    }

    /// <summary>Takes the plant from the row's own labels, if it has any. It holds for the rows below too.</summary>
    private void ReadLabels(Row row, Block block, int? yearColumn)
    {
        IEnumerable<int?> columns = Enumerable.Range(0, block.LeadingColumns).Cast<int?>().Append(block.SiteColumn);
        IEnumerable<Cell> cells = columns.Where(column => column != yearColumn).Select(column => row[column]);
        string[] labels = [.. cells.Where(cell => !cell.IsEmpty).Select(cell => cell.Text)];
        scan.Labels.UnionWith(labels);
        scan.Units.CheckTitle(sheet, row with { Cells = [.. row.Cells.Take(block.LeadingColumns)] });

        // A sheet's name outranks the labels. Of a code and a name, usually only one is known, and Max ignores nulls.
        if (labels.Length > 0 && plantOfSheet is null)
        {
            currentPlant = labels.Max(scan.Plants.Find);
        }
    }

    /// <summary>A header, and the columns that it gives to the rows under it.</summary>
    private sealed record Block(Row Header, int[] MonthColumns)
    {
        public int? YearColumn { get; } = Header.Find(TableWords.Year);

        public int? SiteColumn { get; } = Header.Find(TableWords.Site);

        /// <summary>The number of columns before the months.</summary>
        public int LeadingColumns { get; } = MonthColumns.Min();
    }
}
