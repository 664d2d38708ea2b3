using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using SfPlus.Analysis.Pages;
using SfPlus.Output;
using SfPlus.Tables;

namespace SfPlus.Cli;

/// <summary>Rows, tables and reports as JSON.</summary>
internal static class JsonOutput
{
    /// <summary>The output is never put into a page, so accents need no escapes.</summary>
    private static readonly JsonSerializerOptions Options = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Format(JsonObject json) => json.ToJsonString(Options);

    public static JsonObject Of<TRow>(Columns<TRow> columns, TRow row)
    {
        JsonObject json = [];
        foreach (Column<TRow> column in columns)
        {
            json[column.Name] = OfCell(column.Value(row));
        }

        return json;
    }

    public static JsonArray Of(Table table)
    {
        Columns<object?[]> columns = table.Columns();
        return [.. table.Rows.Select(row => Of(columns, row))];
    }

    public static JsonArray Of(IEnumerable<string> lines) => [.. lines.Select(line => (JsonNode)line)];

    /// <summary>Adds a report's findings and all its tables to an object, and returns that.</summary>
    public static JsonObject WithReport(this JsonObject json, Report report)
    {
        JsonObject tables = [];
        foreach (Table table in report.Tables)
        {
            tables.Add(table.Name, Of(table));
        }

        json["findings"] = Of(report.Findings);
        json["tables"] = tables;
        return json;
    }

    private static JsonValue? OfCell(object? cell) =>
        cell switch
        {
            null => null,
            string text => JsonValue.Create(text),
            double number => JsonValue.Create(number),
            long whole => JsonValue.Create(whole),
            int whole => JsonValue.Create(whole),
            _ => throw new ArgumentException($"A cell of type {cell.GetType()} has no form in JSON.", nameof(cell)),
        };
}
