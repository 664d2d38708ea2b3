using System.IO.Compression;
using ExcelDataReader;
using nietras.SeparatedValues;

namespace SfPlus.Files;

/// <summary>Streams the sheets of a text, workbook or Parquet file. The content decides which, not the file's name.</summary>
internal static class SheetReader
{
    public static IEnumerable<Sheet> Read(string name, Stream stream)
    {
        Span<byte> magic = stackalloc byte[4];
        stream.Position = 0;
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        (string kind, IEnumerable<Sheet> sheets) = magic switch
        {
            [(byte)'P', (byte)'K', 3, 4] => ("workbook", Workbook(name, stream, isZipped: true)),
            [0xD0, 0xCF, 0x11, 0xE0] => ("workbook", Workbook(name, stream, isZipped: false)),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => (
                "Parquet file",
                [new Sheet(null, ParquetRows.Read(stream))]
            ),
            [0x1F, 0x8B, ..] => throw new InputException(
                $"{name}: the file is compressed. Unpack it with gunzip first."
            ),
            _ => ("text table", [Text(stream)]),
        };
        return Guarded(name, kind, sheets)
            .Select(sheet => sheet with { Rows = Guarded(name, kind, sheet.Rows).Where(row => !row.IsEmpty) });
    }

    /// <summary>The parsers throw whatever a damaged file leads them into. All of it means the same to the user.</summary>
    private static IEnumerable<T> Guarded<T>(string name, string kind, IEnumerable<T> items)
    {
        using IEnumerator<T> next = items.GetEnumerator();
        while (true)
        {
            try
            {
                if (!next.MoveNext())
                {
                    yield break;
                }
            }
            catch (Exception error) when (error is not InputException)
            {
                throw new InputException(
                    $"{name}: this {kind} is damaged or cut short ({Names.Quote(error.Message)}). Save or copy it again."
                );
            }

            yield return next.Current;
        }
    }

    private static Sheet Text(Stream stream)
    {
        using StreamReader reader = TextEncoding.Open(stream);
        char[] start = new char[1 << 16];
        string[] lines = new string(start, 0, reader.ReadBlock(start)).Split(
            ['\r', '\n'],
            StringSplitOptions.RemoveEmptyEntries
        );

        // Commas come last, because they also occur inside the numbers of files that use another separator.
        char separator = "\t;|,".FirstOrDefault(
            mark => 2 * lines.Count(line => line.Contains(mark, StringComparison.Ordinal)) > lines.Length,
            ' '
        );
        if (separator == ' ' && lines.Length > 1)
        {
            separator = "\t;|,".FirstOrDefault(
                mark => lines[^2..].All(line => line.Contains(mark, StringComparison.Ordinal)),
                ' '
            );
        }

        return new Sheet(null, TextRows(stream, separator), separator);
    }

    private static IEnumerable<Row> TextRows(Stream stream, char separator)
    {
        using SepReader reader = Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    Unescape = true,
                    Trim = SepTrim.Outer,
                }
            )
            .From(TextEncoding.Open(stream));
        while (reader.MoveNext())
        {
            Row row = ToRow(reader.Current);
            if (!row[0].Text.StartsWith('#') || row.Cells.Length > 2)
            {
                yield return separator == ' ' ? row with { Cells = [.. row.Cells.Where(cell => !cell.IsEmpty)] } : row;
            }
        }
    }

    private static Row ToRow(SepReader.Row row)
    {
        var cells = new Cell[row.ColCount];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = new Cell(row[column].ToString());
        }

        // Sep reads the first row ahead, and then gives it the second's line.
        return new Row(row.RowIndex == 0 ? 1 : row.LineNumberFrom, cells);
    }

    private static IEnumerable<Sheet> Workbook(string name, Stream stream, bool isZipped)
    {
        if (isZipped)
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            if (archive.Entries.Sum(entry => entry.Length) > Limits.UnpackedWorkbookBytes)
            {
                throw new InputException(
                    $"{name}: the workbook unpacks to over {Limits.UnpackedWorkbookBytes >> 20} MB. Save the table as CSV or Parquet."
                );
            }
        }

        stream.Position = 0;
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(
            stream,
            new ExcelReaderConfiguration { LeaveOpen = true, FallbackEncoding = TextEncoding.Windows1252 }
        );
        do
        {
            yield return new Sheet(reader.Name, WorkbookRows(reader));
        } while (reader.NextResult());
    }

    private static IEnumerable<Row> WorkbookRows(IExcelDataReader reader)
    {
        if (reader.RowCount > 1 << 20 || (long)reader.RowCount * reader.FieldCount > 10 * Limits.RecordCells)
        {
            throw new InvalidDataException($"a sheet spans {reader.RowCount} × {reader.FieldCount} cells");
        }

        for (int number = 1; reader.Read(); number++)
        {
            yield return new Row(
                number,
                [.. Enumerable.Range(0, reader.FieldCount).Select(column => Cell.Of(reader.GetValue(column)))]
            );
        }
    }
}
