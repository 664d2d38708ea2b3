using System.Globalization;
using nietras.SeparatedValues;

namespace SfPlus.Output;

/// <summary>Streams rows into CSV: UTF-8, commas, and numbers that read back to the same bits.</summary>
internal static class CsvOutput
{
    /// <summary>A file of series has millions of short lines, so they are handed on in large blocks.</summary>
    private const int BufferChars = 1 << 16;

    public static void Write<TRow>(Stream stream, Columns<TRow> columns, IEnumerable<TRow> rows)
    {
        using var text = new StreamWriter(stream, bufferSize: BufferChars, leaveOpen: true) { NewLine = "\n" };

        // The header is written as a row, so that a table with no rows still has one.
        using SepWriter writer = Sep.New(',')
            .Writer(options => options with { Escape = true, WriteHeader = false })
            .To(text, leaveOpen: true);
        WriteLine(writer, columns, column => column.Name);
        foreach (TRow row in rows)
        {
            WriteLine(writer, columns, column => column.Value(row));
        }
    }

    private static void WriteLine<TRow>(SepWriter writer, Columns<TRow> columns, Func<Column<TRow>, object?> cell)
    {
        using SepWriter.Row line = writer.NewRow();
        for (int index = 0; index < columns.Count; index++)
        {
            line[index].Set(Format(cell(columns[index])));
        }
    }

    private static string? Format(object? cell) =>
        cell is string text ? Inert(text) : Convert.ToString(cell, CultureInfo.InvariantCulture);

    /// <summary>A spreadsheet would run text that starts like a formula. An apostrophe keeps it text.</summary>
    private static string Inert(string text) => text is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
