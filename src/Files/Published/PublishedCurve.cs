namespace SfPlus.Files;

/// <summary>
/// Reads a curve from two columns of a published sheet, as the list of pairs that its key would take.
/// </summary>
internal static class PublishedCurve
{
    public static (Value Value, TableSource Source) Read(PublishedSheet sheet, TableRequest request)
    {
        Measure measure = request.Shape.Values;
        PublishedColumn[] numeric = request.NumericIn(sheet);
        ColumnChoice values = request.ValuesIn(sheet);
        PublishedColumn yColumn = values.Find(measure, numeric, measure.Accepts) ?? throw values.NoColumn(measure);
        (PublishedColumn xColumn, Unit xUnit, Measure by) = FindPlaces(sheet, request, [.. numeric.Except([yColumn])]);
        Unit yUnit = values.RequireUnit(yColumn, yColumn.Unit, measure, measure.Accepts);

        // A table may give one of its quantities in fewer rows than another.
        Row[] rows = [.. request.RowsIn(sheet).Where(row => !row[yColumn.Index].IsEmpty)];
        double[] Numbers(PublishedColumn column) =>
            sheet.Numbers([.. rows.Select(row => (row, column))], request.DecimalMark, request.Warnings);
        double[] xs = Numbers(xColumn);
        double[] ys = [.. Numbers(yColumn).Select(y => measure.Convert(y, yUnit))];

        Value Pair(Row row, int index)
        {
            double x = by.Convert(xs[index], xUnit);
            string writtenX = $"{row[xColumn.Index].Text} {xUnit.Name}";

            // A place of another measure than the key's own says so by its unit.
            Value place =
                by == request.Shape.By[0]
                    ? new NumberValue(x) { Written = writtenX }
                    : new TextValue($"{new NumberValue(x)} {by.Own.Name}") { Written = writtenX };
            var value = new NumberValue(ys[index]) { Written = $"{row[yColumn.Index].Text} {yUnit.Name}" };
            return new ListValue([place, value]) { Origin = sheet.At(row) };
        }

        // Many tables begin with the full lake.
        bool runsDown = xs.Zip(xs.Skip(1)).Count(step => step.Second < step.First) > xs.Length / 2;
        IEnumerable<Value> pairs = rows.Select(Pair);
        TableSource source = request.SourceIn(sheet, yColumn.Describe(yUnit), xColumn.Describe(xUnit), ys);
        return (new ListValue(runsDown ? pairs.Reverse() : pairs), source);
    }

    private static (PublishedColumn Column, Unit Unit, Measure By) FindPlaces(
        PublishedSheet sheet,
        TableRequest request,
        PublishedColumn[] open
    )
    {
        Measure[] choices = request.Shape.By;
        ColumnChoice places = request.PlacesIn(sheet);
        foreach (Measure measure in choices)
        {
            if (places.Find(measure, open, measure.Accepts) is PublishedColumn column)
            {
                Unit unit = places.RequireUnit(column, column.Unit, measure, unit =>
                    choices.Any(by => by.Accepts(unit))
                );
                return (column, unit, choices.First(by => by.Accepts(unit)));
            }
        }

        throw places.NoColumn(choices[0]);
    }
}
