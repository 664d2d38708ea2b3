namespace SfPlus.Files;

/// <summary>One plant's flow in one month, still as the file wrote it.</summary>
internal readonly record struct Reading(YearMonth Month, Cell Cell, Sheet Sheet, long Row, string Column)
{
    public string Place => Sheet.Place(Row, Column);
}

/// <summary>Finds the readings in a sheet that has a column per plant, or a row per year with a column per month.</summary>
internal sealed class RecordLayouts(ReservoirSystem system, PlantColumns plants, Problems problems)
{
    private const int MostTitleRows = 200;
    private static readonly string[] YearWords = ["year", "ano", "yr", "yyyy"];
    private static readonly string[] MonthWords = ["month", "mes", "mo", "mon", "mm"];
    private static readonly string[] DateWords =
    [
        "date",
        "data",
        "period",
        "periodo",
        "time",
        "datetime",
        "mesano",
        "anomes",
        "yearmonth",
        .. MonthWords,
    ];
    private static readonly string[] SummaryWords =
    [
        "mean",
        "media",
        "average",
        "med",
        "min",
        "max",
        "total",
        "soma",
        "sum",
        "mlt",
        "desvio",
        "dpad",
        "std",
        "fonte",
        "source",
        "nota",
        "note",
        "obs",
    ];

    /// <summary>By plant.</summary>
    public List<Reading>[] Readings { get; } = [.. system.Plants.Select(_ => new List<Reading>())];

    /// <summary>The headers and site names seen, as hints for a plant that has none.</summary>
    public HashSet<string> Labels { get; } = [];

    public void Read(Sheet sheet, List<Row> rows)
    {
        Labels.Add(sheet.Name ?? "");
        List<Row> top = rows[..Math.Min(rows.Count, MostTitleRows)];
        if (top.Exists(row => MonthColumns(row) is not null))
        {
            ReadYearRows(sheet, rows);
        }
        else if (plants.FindHeader(top) is int header and >= 0)
        {
            rows[..header].ForEach(title => PlantColumns.CheckTitle(sheet, title, system.RecordFormat.Unit, problems));
            ReadPlantColumns(sheet, rows[header], rows[(header + 1)..]);
        }
        else
        {
            Labels.UnionWith(top.Take(5).SelectMany(row => row.Cells.Select(cell => cell.Text)));
        }
    }

    /// <summary>The columns of January to December, if the row is such a header.</summary>
    private static int[]? MonthColumns(Row row)
    {
        if (row.Cells.Length is < 13 or > 100)
        {
            return null;
        }

        bool numbered = row.Find(YearWords) >= 0 && row.Find(MonthWords) < 0;
        int?[] months =
        [
            .. row.Cells.Select(cell => numbered ? DateText.Month(cell.Text) : DateText.MonthNamed(cell.Text)),
        ];
        int[] columns = [.. Enumerable.Range(1, 12).Select(month => Array.IndexOf(months, month))];
        return columns.Contains(-1) ? null : columns;
    }

    private void ReadPlantColumns(Sheet sheet, Row header, List<Row> rows)
    {
        Labels.UnionWith(header.Cells.Select(cell => cell.Text));
        int[] columns = plants.Locate(sheet, header, system.RecordFormat.Unit, problems);

        if (
            rows is [Row units, ..]
            && !units.Cells.Any(cell =>
                cell.Text is [>= '0' and <= '9', ..] or [.., >= '0' and <= '9', >= '0' and <= '9']
            )
        )
        {
            // A second row with neither date nor flow goes with the header.
            Array.ForEach(columns, column =>
                PlantColumns.CheckUnit(
                    units[column].Text,
                    system.RecordFormat.Unit,
                    sheet.Place(units.Number),
                    problems
                )
            );
            rows.RemoveAt(0);
        }

        // A comment or a repeated header holds no month, and neither does a closing note without flows.
        rows.RemoveAll(row =>
            row[0].Text.StartsWith('#') || columns.All(column => row[column].Text == header[column].Text)
        );
        rows.RemoveAll(row => IsSummary(sheet, row));
        while (
            rows.Count > 0
            && columns.All(column => rows[^1][column].IsEmpty)
            && DateText.Read(rows[^1][0].Text) is (null, null)
            && DateText.Year(rows[^1][0].Text) is null
        )
        {
            rows.RemoveAt(rows.Count - 1);
        }

        foreach ((Row row, YearMonth? date) in rows.Zip(Dates(sheet, header, rows, columns)))
        {
            if (sheet.Overflows(row, header))
            {
                problems.Add(0, Sheet.OverflowRemedy(row, header), sheet.Place(row.Number));
            }
            else if (date is YearMonth month)
            {
                for (int u = 0; u < columns.Length; u++)
                {
                    if (columns[u] >= 0)
                    {
                        Readings[u].EnsureCapacity(rows.Count);
                        Readings[u]
                            .Add(new Reading(month, row[columns[u]], sheet, row.Number, header[columns[u]].Text));
                    }
                }
            }
        }
    }

    private YearMonth?[] Dates(Sheet sheet, Row header, List<Row> rows, int[] plantColumns)
    {
        (int year, int month) = (header.Find(YearWords), header.Find(MonthWords));
        bool split = year >= 0 && month >= 0;
        int date = split ? month : header.Find(DateWords);
        if (date < 0 && rows.Count > 0)
        {
            date = Enumerable
                .Range(0, header.Cells.Length)
                .FirstOrDefault(
                    column => !plantColumns.Contains(column) && DateText.Read(rows[0][column].Text) is not (null, null),
                    -1
                );
        }

        if (date < 0)
        {
            problems.Add(
                0,
                "there is no column of dates, or no row under the header. Add a column 'date' with months such as 1975-05, or columns 'year' and 'month'.",
                sheet.Place(header.Number)
            );
            return [];
        }

        // A year merged over its twelve rows is stored in the first alone.
        Cell written = default;
        YearMonth?[] months = split
            ?
            [
                .. rows.Select(row =>
                    DateText.Year((written = row[year].IsEmpty ? written : row[year]).Text) is int y
                    && DateText.Month(row[month].Text) is int m
                        ? new YearMonth(y, m)
                        : (YearMonth?)null
                ),
            ]
            : ChooseDayOrder(sheet, rows, date, header[date].Text);
        foreach ((Row row, _) in rows.Zip(months).Where(pair => pair.Second is null))
        {
            problems.Add(
                0,
                $"{Names.Quote(split ? $"{row[year].Text} {row[month].Text}" : row[date].Text)} is not a month. Write it with a four-digit year, such as 1975-05.",
                sheet.Place(row.Number, header[date].Text)
            );
        }

        return months;
    }

    /// <summary>In a monthly record the field that changes from row to row is the month.</summary>
    private YearMonth?[] ChooseDayOrder(Sheet sheet, List<Row> rows, int column, string title)
    {
        (YearMonth? DayFirst, YearMonth? MonthFirst)[] read = [.. rows.Select(row => DateText.Read(row[column].Text))];
        YearMonth?[] dayFirst = [.. read.Select(date => date.DayFirst)];
        YearMonth?[] monthFirst = [.. read.Select(date => date.MonthFirst)];
        int lead = dayFirst.OfType<YearMonth>().Distinct().Count() - monthFirst.OfType<YearMonth>().Distinct().Count();
        if (lead == 0 && Array.FindIndex(read, date => date.DayFirst != date.MonthFirst) is int open and >= 0)
        {
            problems.Add(
                0,
                $"in {Names.Quote(rows[open][column].Text)} the day could be first or second. Write the year first, such as 1975-05.",
                sheet.Place(rows[open].Number, title)
            );
        }

        return lead >= 0 ? dayFirst : monthFirst;
    }

    private void ReadYearRows(Sheet sheet, List<Row> rows)
    {
        int ofSheet = plants.Find(sheet.Name ?? "");
        int site = ofSheet >= 0 || sheet.Name is not null || system.Plants.Count > 1 ? ofSheet : 0;
        (Row header, int[]? columns, bool titled) = (default, null, false);
        foreach (Row row in rows)
        {
            if (MonthColumns(row) is int[] found)
            {
                if (!found.SequenceEqual(found.Order()))
                {
                    problems.Add(
                        0,
                        "the months do not run from January to December, so their years are unclear. Give calendar years, or a row per month.",
                        sheet.Place(row.Number)
                    );
                }

                // A block under no title of its own must not inherit the plant of the block above.
                site = Named(sheet, row) ?? (columns is null || titled ? site : ofSheet);
                (header, columns, titled) = (row, found, false);
            }
            else if (
                columns is null
                || (
                    columns.All(column => row[column].IsEmpty)
                    && !row.Cells.Any(cell => DateText.Year(cell.Text) is not null)
                )
            )
            {
                (site, titled) = Named(sheet, row) is int named ? (named, true) : (site, titled);
            }
            else if (!IsSummary(sheet, row))
            {
                site = ReadYear(sheet, header, columns, row, site);
            }
        }
    }

    /// <summary>Reads one year, and returns its plant, which holds for the next row if that names none.</summary>
    private int ReadYear(Sheet sheet, Row header, int[] columns, Row row, int site)
    {
        int[] leading = [.. Enumerable.Range(0, columns.Min())];
        int yearColumn = header.Find(YearWords) is int named and >= 0
            ? named
            : leading.LastOrDefault(column => DateText.Year(row[column].Text) > 999, -1);
        int siteColumn = header.Find([
            "site",
            "plant",
            "station",
            "gauge",
            "usina",
            "posto",
            "local",
            "id",
            "name",
            "nome",
        ]);
        string[] labels =
        [
            .. leading
                .Append(siteColumn)
                .Where(column => column != yearColumn && !row[column].IsEmpty)
                .Select(column => row[column].Text),
        ];
        Labels.UnionWith(labels);
        PlantColumns.CheckTitle(
            sheet,
            row with
            {
                Cells = row.Cells[..Math.Min(leading.Length, row.Cells.Length)],
            },
            system.RecordFormat.Unit,
            problems
        );
        site = labels.Length == 0 || plants.Find(sheet.Name ?? "") >= 0 ? site : labels.Max(plants.Find);
        if (sheet.Overflows(row, header))
        {
            problems.Add(0, Sheet.OverflowRemedy(row, header), sheet.Place(row.Number));
        }
        else if (site >= 0 && DateText.Year(row[yearColumn].Text) is int year)
        {
            Readings[site]
                .AddRange(
                    columns.Select(
                        (column, m) =>
                            new Reading(new YearMonth(year, m + 1), row[column], sheet, row.Number, header[column].Text)
                    )
                );
        }
        else if (site >= 0)
        {
            problems.Add(
                0,
                "this row has no year. Put the year, such as 1975, before the twelve months.",
                sheet.Place(row.Number)
            );
        }

        return site;
    }

    private int? Named(Sheet sheet, Row title)
    {
        Labels.UnionWith(title.Cells.Select(cell => cell.Text));
        PlantColumns.CheckTitle(sheet, title, system.RecordFormat.Unit, problems);
        return plants.InTitle(title);
    }

    private bool IsSummary(Sheet sheet, Row row)
    {
        Cell[] first = [.. row.Cells.Where(cell => !cell.IsEmpty).Take(2)];
        string? label = first
            .Select(cell => cell.Text)
            .FirstOrDefault(text =>
                text.Length > 0
                && char.IsLetter(text[0])
                && plants.Find(text) < 0
                && SummaryWords.Any(word => Names.Fold(text).StartsWith(word, StringComparison.Ordinal))
            );
        if (
            label is null
            || first.Any(cell => DateText.Read(cell.Text) is not (null, null) && !cell.Text.All(char.IsAsciiDigit))
        )
        {
            return false;
        }

        problems.Warn(0, $"the row {Names.Quote(label)} is not a month, and is left out.", sheet.Place(row.Number));
        return true;
    }
}
