namespace SfPlus.Files;

/// <summary>Streams the sheets of a text, workbook or Parquet file. Its content decides which, not its name.</summary>
internal static class SheetReader
{
    private const int SignatureBytes = 4;

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    /// <summary>The start of a compound file, which is how an xls workbook is stored.</summary>
    private static ReadOnlySpan<byte> XlsSignature => [0xD0, 0xCF, 0x11, 0xE0];

    private static ReadOnlySpan<byte> ParquetSignature => "PAR1"u8;

    private static ReadOnlySpan<byte> GzipSignature => [0x1F, 0x8B];

    /// <summary>Reads a stream from its start. The name is the file's, for messages.</summary>
    public static IEnumerable<Sheet> Read(string name, Stream stream)
    {
        Span<byte> start = stackalloc byte[SignatureBytes];
        stream.Position = 0;
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;

        if (start.StartsWith(ZipSignature))
        {
            return Guard(name, "workbook", Workbook.ReadXlsx(name, stream));
        }

        if (start.StartsWith(XlsSignature))
        {
            return Guard(name, "workbook", Workbook.Read(stream));
        }

        if (start.StartsWith(ParquetSignature))
        {
            return Guard(name, "Parquet file", [new Sheet(Name: null, ParquetRows.Read(stream))]);
        }

        if (start.StartsWith(GzipSignature))
        {
            throw new InputException($"{name}: the file is compressed. Unpack it with gunzip first.");
        }

        return Guard(name, "text table", [TextTable.Read(stream)]);
    }

    /// <summary>Drops the empty rows, and reports any failure to read a sheet or a row as damage to the file.</summary>
    private static IEnumerable<Sheet> Guard(string name, string kind, IEnumerable<Sheet> sheets)
    {
        foreach (Sheet sheet in ReportingDamage(name, kind, sheets))
        {
            IEnumerable<Row> rows = ReportingDamage(name, kind, sheet.Rows).Where(row => !row.IsEmpty);
            yield return sheet with
            {
                Rows = rows,
            };
        }
    }

    /// <summary>The parsers throw whatever a damaged file leads them into. It all means the same to the user.</summary>
    private static IEnumerable<T> ReportingDamage<T>(string name, string kind, IEnumerable<T> items)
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
                string cause = Names.Quote(error.Message);
                throw new InputException(
                    $"{name}: this {kind} is damaged or cut short ({cause}). Save or copy it again."
                );
            }

            yield return next.Current;
        }
    }
}
