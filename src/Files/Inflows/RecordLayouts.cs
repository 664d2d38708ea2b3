namespace SfPlus.Files;

/// <summary>Finds the readings in a record's sheets. A new shape of table is one more case of ReadSheet.</summary>
internal static class RecordLayouts
{
    /// <summary>A header is looked for this far down a sheet.</summary>
    private const int MostTitleRows = 200;

    /// <summary>In a sheet of no known shape, a misspelt header is most likely among this many rows.</summary>
    private const int HintRows = 5;

    /// <summary>A row takes memory of its own, so it counts towards the limit as this many more cells.</summary>
    private const int CellsPerRow = 4;

    /// <summary>
    /// Reads the file's sheets into the scan, and returns the separator of its columns if it is text.
    /// </summary>
    public static char? Read(InputFile file, string? wantedSheet, RecordScan scan)
    {
        long cells = 0;
        char? separator = null;
        foreach (Sheet sheet in SheetReader.Read(file.Name, new MemoryStream(file.Bytes)))
        {
            if (!IsWanted(sheet, wantedSheet))
            {
                continue;
            }

            List<Row> rows = [];
            foreach (Row row in sheet.Rows)
            {
                cells += row.Cells.Length + CellsPerRow;
                if (cells > Limits.RecordCells)
                {
                    throw new InputException(
                        $"{file.Name}: the table is over the limit of {Limits.RecordCells:N0} cells. "
                            + "Give monthly flows, for this system's plants only."
                    );
                }

                rows.Add(row);
            }

            separator = sheet.Separator;
            ReadSheet(sheet, rows, scan);
        }

        if (cells == 0)
        {
            throw NothingToRead(file, wantedSheet, isText: separator is not null);
        }

        return separator;
    }

    private static void ReadSheet(Sheet sheet, List<Row> rows, RecordScan scan)
    {
        scan.Labels.Add(sheet.Name ?? "");
        List<Row> top = [.. rows.Take(MostTitleRows)];
        if (top.Exists(RowPerYearLayout.IsHeader))
        {
            new RowPerYearLayout(sheet, scan).Read(rows);
        }
        else if (scan.Plants.FindHeader(top) is int headerIndex)
        {
            RowPerMonthLayout.Read(sheet, rows, headerIndex, scan);
        }
        else
        {
            scan.Labels.UnionWith(top.Take(HintRows).SelectMany(row => row.Texts));
        }
    }

    private static bool IsWanted(Sheet sheet, string? wantedSheet) =>
        sheet.Name is null || wantedSheet is null || Names.Fold(wantedSheet) == Names.Fold(sheet.Name);

    private static InputException NothingToRead(InputFile file, string? wantedSheet, bool isText)
    {
        if (wantedSheet is null || isText)
        {
            return new InputException(
                $"{file.Name}: the file is empty. Give a table with a date and a column of flows for each plant."
            );
        }

        return new InputException(
            $"{file.Name}: there is no sheet {Names.Quote(wantedSheet)} with anything in it. "
                + "Correct inflows_sheet in the system file."
        );
    }
}
