namespace SfPlus.Files;

/// <summary>
/// Fetches the values that a system's keys name files for. Each takes the place of its reference, so that from then on
/// the system needs no other file.
/// </summary>
/// <param name="folder">The folder from which paths start.</param>
/// <param name="decimalMark">The system's decimal mark, if it states one.</param>
/// <param name="warnings">Receives what looks doubtful.</param>
internal sealed class PublishedTables(string folder, char? decimalMark, List<string> warnings)
{
    private readonly Dictionary<string, PublishedSheet[]> sheetsByPath = [];

    /// <summary>How each value so far was read.</summary>
    public List<TableSource> Sources { get; } = [];

    /// <summary>Replaces each reference among a table's keys by its value, or by why there is none.</summary>
    public void Fetch(KeyTable table, IEnumerable<Key> keys, Func<PlaceNames> names)
    {
        foreach (Key key in keys)
        {
            if (key.FileShape is not FileShape shape || !table.Entries.TryGetValue(key.Name, out Entry? entry))
            {
                continue;
            }

            try
            {
                table.Entries[key.Name] = entry with { Value = Fetch(key, entry.Value, shape, names) };
            }
            catch (InputException error)
            {
                table.Entries[key.Name] = entry with { Value = new FaultyValue(error.Message) };
            }
        }
    }

    private Value Fetch(Key key, Value value, FileShape shape, Func<PlaceNames> names)
    {
        if (shape.IsLadder)
        {
            return new ListValue(value.Items.Select(rung => Fetch(key, rung, shape with { IsLadder = false }, names)));
        }

        return FileReference.Of(value) is FileReference reference
            ? Read(new TableRequest(key.Name, reference, shape, names(), decimalMark, warnings))
            : value;
    }

    /// <summary>Of a workbook's sheets, one alone must have the table.</summary>
    private Value Read(TableRequest request)
    {
        List<(PublishedSheet Sheet, Value Value, TableSource Source)> found = [];
        List<string> absences = [];
        foreach (PublishedSheet sheet in SheetsFor(request))
        {
            try
            {
                (Value value, TableSource source) = request.IsCurve
                    ? PublishedCurve.Read(sheet, request)
                    : PublishedMonths.Read(sheet, request);
                found.Add((sheet, value, source));
            }
            catch (TableAbsentException absence)
            {
                absences.Add(absence.Message);
            }
        }

        if (found.Count > 1)
        {
            throw new InputException(
                $"{found[0].Sheet.File}: the sheets {PublishedSheet.List(found.Select(each => each.Sheet.Name!))} "
                    + $"all have such a table. Say which, as {FileReference.Example(FileReference.SheetKey, "NAME")}."
            );
        }

        if (found.Count == 0)
        {
            throw new InputException(absences[0]);
        }

        Sources.Add(found[0].Source);
        return found[0].Value;
    }

    private PublishedSheet[] SheetsFor(TableRequest request)
    {
        string path = Path.Combine(folder, request.Reference.Path);
        if (!sheetsByPath.TryGetValue(path, out PublishedSheet[]? sheets))
        {
            sheets = ReadSheets(path);
            sheetsByPath.Add(path, sheets);
        }

        PublishedSheet[] Named(Func<string, bool> matches) => Array.FindAll(sheets, sheet => matches(sheet.Name ?? ""));
        string? wanted = request.Reference[FileReference.SheetKey];
        PublishedSheet[] chosen = wanted is null
            ? Named(request.Names.IsOwn)
            : Named(name => PlaceNames.IsAny(name, wanted));
        chosen = chosen.Length > 0 || wanted is not null ? chosen : Named(name => !request.Names.IsAnothers(name));
        return chosen.Length > 0
            ? chosen
            : throw new InputException(
                $"{path}: there is no sheet {Names.Quote(wanted ?? request.Names.Id)} with a table in it. "
                    + $"Name one, as {FileReference.Example(FileReference.SheetKey, "NAME")}."
            );
    }

    private static PublishedSheet[] ReadSheets(string path)
    {
        InputFile file = InputFile.Read(path, Limits.TableFileBytes, "table");
        long cells = 0;
        Row Count(Row row)
        {
            cells += row.Cells.Length;
            return cells <= Limits.TableCells
                ? row
                : throw new InputException(
                    $"{path}: the table is over the limit of {Limits.TableCells:N0} cells. Keep fewer rows."
                );
        }

        PublishedSheet[] sheets =
        [
            .. SheetReader
                .Read(path, new MemoryStream(file.Bytes))
                .Select(sheet => new PublishedSheet(path, sheet, [.. sheet.Rows.Select(Count)]))
                .Where(sheet => sheet.Body.Length > 0 && sheet.Columns.Length > 0),
        ];
        return sheets.Length > 0
            ? sheets
            : throw new InputException(
                $"{path}: there is no table. Give a header with units, and rows of numbers under it."
            );
    }
}
