namespace SfPlus.Files;

/// <summary>
/// Reads twelve monthly values from a published sheet. Its months run down a column or across its header, and each
/// plant has a column or rows of its own.
/// </summary>
internal static class PublishedMonths
{
    public static Value Read(PublishedSheet sheet, TableRequest request)
    {
        Measure measure = request.Shape.Values;
        ColumnChoice choice = request.ValuesIn(sheet);

        // In a table of months, a bare volume is that of the month.
        Unit Monthly(Unit unit) => measure.Accepts(unit) ? unit : unit with { Period = UnitPeriod.Month };
        bool Suits(Unit unit) => measure.Accepts(Monthly(unit));

        Row[] rows = request.RowsIn(sheet);
        (Row Row, PublishedColumn Column)[] cells = sheet.MonthColumns is int[] across
            ? Across(sheet, rows, across)
            : Down(sheet, request, rows, Suits);
        PublishedColumn? column = sheet.MonthColumns is null ? cells[0].Column : null;

        Unit? stated = column is null ? null : choice.UnitOf(column);

        // A remark in the column's own header that was not understood may be a unit, which no other must stand in for.
        bool hasOwnRemark = column is not null && Remarks.Of(column.Header).Length > 0;
        stated ??= hasOwnRemark ? null : UnitsAround(sheet, cells[0].Row).FirstOrDefault(Suits);
        Unit unit = Monthly(choice.RequireUnit(column, stated, measure, Suits));

        double[] numbers = sheet.Numbers(cells, request.DecimalMark, request.Warnings);
        return new ListValue(
            cells.Select(
                (at, month) =>
                    new NumberValue(measure.Convert(numbers[month], unit, month))
                    {
                        Origin = sheet.At(at.Row, at.Column),
                        Written = $"{at.Row[at.Column.Index].Text} {unit.Name}",
                    }
            )
        );
    }

    /// <summary>
    /// Many such tables have only plants' names in their header, and their unit in a title or a name.
    /// </summary>
    private static IEnumerable<Unit> UnitsAround(PublishedSheet sheet, Row row)
    {
        string[] beside = sheet.MonthColumns is null ? [] : [.. row.Texts, sheet.Header[0].Text];
        string[] texts = [.. beside, .. sheet.Titles, Path.GetFileNameWithoutExtension(sheet.File)];
        return texts.Select(Unit.Ending).OfType<Unit>();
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
        TableRequest request,
        Row[] rows,
        Func<Unit, bool> suits
    )
    {
        PublishedColumn months = FindMonths(sheet, rows);
        PublishedColumn column = FindValues(sheet, request, [.. request.NumericIn(sheet).Except([months])], suits);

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
        ?? throw sheet.Fault(
            sheet.Header,
            "there is no column of months. Head one \"month\", with 1 to 12 or the months' names."
        );

    private static PublishedColumn FindValues(
        PublishedSheet sheet,
        TableRequest request,
        PublishedColumn[] open,
        Func<Unit, bool> suits
    )
    {
        Measure measure = request.Shape.Values;
        ColumnChoice choice = request.ValuesIn(sheet);
        PublishedColumn[] own = Array.FindAll(open, column => request.Names.IsOwn(column.Header));
        if (request.Reference[FileReference.ColumnKey] is null && own is [PublishedColumn named])
        {
            return named;
        }

        return choice.Find(measure, open, suits) ?? choice.OnlyOf(own, measure) ?? throw choice.NoColumn(measure);
    }
}
