using System.Globalization;
using nietras.SeparatedValues;

namespace SfPlus.Output;

/// <summary>Streams rows into CSV: UTF-8, commas, and numbers that read back to the same bits.</summary>
internal static class CsvOutput
{
    public static void Write<TRow>(Stream stream, Columns<TRow> columns, IEnumerable<TRow> rows)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        using SepWriter writer = Sep.New(',')
            .Writer(options => options with { Escape = true, WriteHeader = false })
            .To(text, leaveOpen: true);
        void WriteRow(Func<Column<TRow>, object?> value)
        {
            using SepWriter.Row line = writer.NewRow();
            for (int index = 0; index < columns.Count; index++)
            {
                object? cell = value(columns[index]);
                line[index]
                    .Set(cell is string words ? Inert(words) : Convert.ToString(cell, CultureInfo.InvariantCulture));
            }
        }

        WriteRow(column => column.Name);
        foreach (TRow row in rows)
        {
            WriteRow(column => column.Value(row));
        }
    }

    /// <summary>A spreadsheet would run text that starts like a formula. An apostrophe keeps it text.</summary>
    private static string Inert(string text) => text is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}
