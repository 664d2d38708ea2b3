namespace SfPlus.Files;

/// <summary>Reads a sheet that has a row for each month and a column for each plant.</summary>
internal static class RowPerMonthLayout
{
    public static void Read(Sheet sheet, List<Row> rows, int headerIndex, RecordScan scan)
    {
        foreach (Row title in rows[..headerIndex])
        {
            scan.Units.CheckTitle(sheet, title);
        }

        Row header = rows[headerIndex];
        scan.Labels.UnionWith(header.Texts);
        int?[] plantColumns = scan.Plants.FindColumns(sheet, header, scan.Units, scan.Problems);

        List<Row> body = rows[(headerIndex + 1)..];
        TakeRowOfUnits(sheet, body, plantColumns, scan.Units);
        body.RemoveAll(row => row[0].IsComment || RepeatsHeader(row, header, plantColumns));
        body.RemoveAll(row => scan.SkipsAsSummary(sheet, row));
        while (body.Count > 0 && IsNote(body[^1], plantColumns))
        {
            body.RemoveAt(body.Count - 1);
        }

        YearMonth?[] months = new RowDates(sheet, header, body, scan.Problems).Read(plantColumns);
        foreach ((Row row, YearMonth? month) in body.Zip(months))
        {
            bool fits = sheet.CheckWidth(row, header, scan.Problems);
            if (!fits || month is null)
            {
                continue;
            }

            for (int plant = 0; plant < plantColumns.Length; plant++)
            {
                if (plantColumns[plant] is int column)
                {
                    List<Reading> readings = scan.Readings[plant];
                    readings.EnsureCapacity(body.Count);
                    readings.Add(new Reading(month.Value, row[column], sheet, row.Number, header[column].Text));
                }
            }
        }
    }

    /// <summary>
    /// A first row with neither date nor flow goes with the header. It is checked for units and removed.
    /// </summary>
    private static void TakeRowOfUnits(Sheet sheet, List<Row> body, int?[] plantColumns, UnitCheck units)
    {
        if (body.Count == 0 || body[0].Texts.Any(LooksLikeDateOrFlow))
        {
            return;
        }

        foreach (int? column in plantColumns)
        {
            units.CheckRemark(body[0][column].Text, sheet.At(body[0].Number));
        }

        body.RemoveAt(0);
    }

    /// <summary>A unit can end in one digit, as hm3 does, but only a date ends in two, as mai/1975 does.</summary>
    private static bool LooksLikeDateOrFlow(string text) =>
        text is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9', >= '0' and <= '9'];

    private static bool RepeatsHeader(Row row, Row header, int?[] plantColumns) =>
        plantColumns.All(column => row[column].Text == header[column].Text);

    private static bool IsNote(Row row, int?[] plantColumns)
    {
        bool hasFlows = plantColumns.Any(column => !row[column].IsEmpty);
        return !hasFlows && !DateText.IsDate(row[0].Text) && DateText.Year(row[0].Text) is null;
    }
}
