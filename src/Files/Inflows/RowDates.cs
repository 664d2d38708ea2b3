namespace SfPlus.Files;

/// <summary>
/// Finds the month of each row under a header, from a column of dates or from two of years and months.
/// </summary>
internal sealed class RowDates(Sheet sheet, Row header, List<Row> rows, Problems problems)
{
    /// <summary>Each row's month, or null where it has none; and nothing at all without a column of dates.</summary>
    public YearMonth?[] Read(int?[] plantColumns)
    {
        if (header.Find(TableWords.Year) is int yearColumn && header.Find(TableWords.Month) is int monthColumn)
        {
            return ReadYearsAndMonths(yearColumn, monthColumn);
        }

        int? dateColumn = header.Find(TableWords.Date) ?? FindDatesByContent(plantColumns);
        if (dateColumn is null)
        {
            problems.Add(
                sheet.At(header.Number),
                "there is no column of dates, or no row under the header. "
                    + "Add a column 'date' with months such as 1975-05, or columns 'year' and 'month'."
            );
            return [];
        }

        return ReadDates(dateColumn.Value);
    }

    /// <summary>The first column that is no plant's and has a date in the first row.</summary>
    private int? FindDatesByContent(int?[] plantColumns)
    {
        if (rows.Count == 0)
        {
            return null;
        }

        for (int column = 0; column < header.Cells.Length; column++)
        {
            if (!plantColumns.Contains(column) && DateText.IsDate(rows[0][column].Text))
            {
                return column;
            }
        }

        return null;
    }

    private YearMonth?[] ReadYearsAndMonths(int yearColumn, int monthColumn)
    {
        var months = new YearMonth?[rows.Count];
        string yearText = "";
        foreach ((int index, Row row) in rows.Index())
        {
            // A year that is merged over its twelve rows is stored in the first alone.
            if (!row[yearColumn].IsEmpty)
            {
                yearText = row[yearColumn].Text;
            }

            if (DateText.Year(yearText) is int year && DateText.Month(row[monthColumn].Text) is int month)
            {
                months[index] = new YearMonth(year, month);
            }
            else
            {
                ReportNoMonth(row, monthColumn, $"{row[yearColumn].Text} {row[monthColumn].Text}");
            }
        }

        return months;
    }

    private YearMonth?[] ReadDates(int column)
    {
        YearMonth?[] months = ChooseDayOrder(column);
        foreach ((Row row, YearMonth? month) in rows.Zip(months))
        {
            if (month is null)
            {
                ReportNoMonth(row, column, row[column].Text);
            }
        }

        return months;
    }

    /// <summary>In a monthly record the month changes from row to row, so the right order gives more months.</summary>
    private YearMonth?[] ChooseDayOrder(int column)
    {
        (YearMonth? DayFirst, YearMonth? MonthFirst)[] dates = [.. rows.Select(row => DateText.Read(row[column].Text))];
        YearMonth?[] dayFirst = [.. dates.Select(date => date.DayFirst)];
        YearMonth?[] monthFirst = [.. dates.Select(date => date.MonthFirst)];
        int dayFirstLead = CountDistinct(dayFirst) - CountDistinct(monthFirst);
        int firstDoubtful = Array.FindIndex(dates, date => date.DayFirst != date.MonthFirst);
        if (dayFirstLead == 0 && firstDoubtful >= 0)
        {
            Row row = rows[firstDoubtful];
            problems.Add(
                sheet.At(row.Number, header[column].Text),
                $"in {Names.Quote(row[column].Text)} the day could be first or second. "
                    + "Write the year first, such as 1975-05."
            );
        }

        return dayFirstLead >= 0 ? dayFirst : monthFirst;
    }

    private static int CountDistinct(YearMonth?[] months) => months.OfType<YearMonth>().Distinct().Count();

    private void ReportNoMonth(Row row, int column, string written) =>
        problems.Add(
            sheet.At(row.Number, header[column].Text),
            $"{Names.Quote(written)} is not a month. Write it with a four-digit year, such as 1975-05."
        );
}
