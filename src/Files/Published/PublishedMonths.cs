namespace SfPlus.Files;

/// <summary>
/// Reads twelve monthly values from a published sheet. Its months run down a column or across its header, and each
/// plant has a column or rows of its own.
/// </summary>
internal static class PublishedMonths
{
    public static (Value Value, TableSource Source) Read(PublishedSheet sheet, TableRequest request)
    {
        Measure measure = request.Shape.Values.OfMonthlyKey(request.Key);
        ColumnChoice choice = request.ValuesIn(sheet);

        // In a table of months, a bare volume is that of the month.
        Unit Monthly(Unit unit) => measure.Accepts(unit) ? unit : unit with { Period = UnitPeriod.Month };
        bool Suits(Unit unit) => measure.Accepts(Monthly(unit));

        Row[] rows = request.RowsIn(sheet);
        PublishedColumn? column = null;
        (Row Row, PublishedColumn Column)[] cells;
        if (sheet.MonthColumns is int[] across)
        {
            cells = Across(sheet, rows, across);
        }
        else
        {
            PublishedColumn months = FindMonths(sheet, rows);
            PublishedColumn[] open = [.. request.NumericIn(sheet).Except([months])];
            column = choice.Find(measure, open, Suits) ?? throw choice.NoColumn(measure);
            cells = Down(sheet, rows, months, column);
        }

        Unit? stated = StatedUnit(sheet, choice, cells[0].Row, column, Suits);
        if (stated is null && column is null && request.Reference[FileReference.UnitKey] is null)
        {
            throw sheet.Lacks(
                $"no title or label has a unit of {measure.Name}, such as {measure.Examples}. "
                    + $"State it, as {FileReference.Example(FileReference.UnitKey, measure.Own.Name)}."
            );
        }

        Unit unit = Monthly(choice.RequireUnit(column, stated, measure, Suits));
        double[] numbers = sheet.Numbers(cells, request.DecimalMark, request.Warnings);
        double[] converted = [.. numbers.Select((number, month) => measure.Convert(number, unit, month))];
        Value ValueOf((Row Row, PublishedColumn Column) at, double number) =>
            new NumberValue(number)
            {
                Origin = sheet.At(at.Row, at.Column),
                Written = $"{at.Row[at.Column.Index].Text} {unit.Name}",
            };

        string read = column?.Describe(unit) ?? $"row {cells[0].Row.Number}, in {unit.Name}";
        return (new ListValue(cells.Zip(converted, ValueOf)), request.SourceIn(sheet, read, by: null, converted));
    }

    /// <summary>
    /// Many such tables have only plants' names in their header, and their unit in a title or a name.
    /// </summary>
    private static Unit? StatedUnit(
        PublishedSheet sheet,
        ColumnChoice choice,
        Row row,
        PublishedColumn? column,
        Func<Unit, bool> suits
    )
    {
        // A remark in the column's own header that was not understood may be a unit, which no other must stand in for.
        if (column is not null && (column.Unit is not null || Remarks.Of(column.Header).Length > 0))
        {
            return choice.UnitOf(column);
        }

        string[] beside = column is null ? [.. row.Texts, sheet.Header[0].Text] : [];
        string[] texts = [.. beside, .. sheet.Titles, Path.GetFileNameWithoutExtension(sheet.File)];
        return texts.Select(choice.UnitIn).OfType<Unit>().FirstOrDefault(suits);
    }

    private static (Row, PublishedColumn)[] Across(PublishedSheet sheet, Row[] rows, int[] columns) =>
        rows is [Row only]
            ? [.. columns.Select(index => (only, sheet.Columns[index]))]
            : throw sheet.Fault(
                rows[1],
                "this is a second row of months. Give each plant one row, labelled with its id."
            );

    private static (Row, PublishedColumn)[] Down(
        PublishedSheet sheet,
        Row[] rows,
        PublishedColumn months,
        PublishedColumn column
    )
    {
        // A last row may hold the year's total.
        var byMonth = new Row?[Months.PerYear];
        foreach (Row row in rows)
        {
            if (DateText.Month(row[months.Index].Text) is int month)
            {
                byMonth[month - 1] = byMonth[month - 1] is null
                    ? row
                    : throw sheet.Fault(row, $"{Months.Name(month - 1)} is repeated. Keep one row for each month.");
            }
        }

        Row RowOf(Row? row, int month) =>
            row
            ?? throw sheet.Fault(
                sheet.Header,
                $"there is no row for {Months.Name(month)}. Give all twelve months.",
                months
            );

        return [.. byMonth.Select((row, month) => (RowOf(row, month), column))];
    }

    /// <summary>Numbers from 1 to 12 are months only under a header that says so.</summary>
    private static PublishedColumn FindMonths(PublishedSheet sheet, Row[] rows) =>
        Array.Find(sheet.Columns, column => TableWords.Month.Contains(Names.Fold(column.Header)))
        ?? Array.Find(sheet.Columns, column => DateText.MonthNamed(rows[0][column.Index].Text) is not null)
        ?? throw sheet.Lacks("there is no column of months. Head one \"month\", with 1 to 12 or the months' names.");
}
