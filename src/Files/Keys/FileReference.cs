using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>What a published table must hold to give a key's value.</summary>
/// <param name="Values">What its values are of.</param>
/// <param name="By">For a curve, what they may be given by, with the key's own first. Twelve months have none.</param>
/// <param name="IsLadder">Whether the key takes a list of such values.</param>
internal sealed record FileShape(Measure Values, Measure[] By, bool IsLadder = false);

/// <summary>A value that names a file: its path alone, or that with more in braces.</summary>
internal sealed partial class FileReference
{
    public const string FileKey = "file";
    public const string SheetKey = "sheet";
    public const string RowsKey = "rows";
    public const string ColumnKey = "column";
    public const string UnitKey = "unit";
    public const string ByKey = "by";
    public const string ByUnitKey = "by_unit";

    private const string PathPattern = @"\.([cC][sS][vV]|[tT][sS][vV]|[tT][xX][tT]|[xX][lL][sS][xXmM]?|parquet)$";

    private static readonly OrderedDictionary<string, string> Descriptions = new()
    {
        [FileKey] = "The path of the table, from this file's folder.",
        [SheetKey] = "The sheet of a workbook.",
        [RowsKey] = "The label of this plant's rows, if that is neither its id nor its name.",
        [ColumnKey] = "The header of the values.",
        [UnitKey] = "The unit of the values, if the file does not state it.",
        [ByKey] = "The header of what a curve's values are given by.",
        [ByUnitKey] = "The unit of that column, if the file does not state it.",
    };

    private readonly Dictionary<string, string> texts = [];

    public string Path => texts[FileKey].Replace('\\', '/');

    /// <summary>What one of the keys in braces says, or null.</summary>
    public string? this[string key] => texts.GetValueOrDefault(key);

    /// <summary>How a message shows one of the keys in braces.</summary>
    public static string Example(string key, string text) => $"{{ {FileKey} = \"…\", {key} = \"{text}\" }}";

    /// <summary>The reference that a value is, or null if it is another kind of value.</summary>
    /// <exception cref="InputException">It has braces, but wrong keys in them.</exception>
    public static FileReference? Of(Value value)
    {
        var reference = new FileReference();
        if (value is TextValue path && FileName().IsMatch(path.Text))
        {
            reference.Set(FileKey, path);
            return reference;
        }

        if (value is not InlineTableValue table)
        {
            return null;
        }

        foreach ((string key, Value text) in table.Pairs)
        {
            reference.Set(key, text);
        }

        return reference[FileKey] is not null
            ? reference
            : throw new InputException($"the braces name no file. Add {FileKey} = \"FILE\" in them.");
    }

    /// <summary>Lets a schema, which already admits text, admit references too.</summary>
    public static JsonObject Widen(JsonObject schema)
    {
        var properties = new JsonObject();
        foreach ((string key, string description) in Descriptions)
        {
            properties[key] = new JsonObject { ["description"] = description, ["type"] = "string" };
        }

        schema["type"]!.AsArray().Add("object");
        schema["pattern"] = schema["pattern"] is JsonNode amount ? $"{amount}|{PathPattern}" : PathPattern;
        schema["properties"] = properties;
        schema["required"] = new JsonArray(FileKey);
        schema["additionalProperties"] = false;
        return schema;
    }

    [GeneratedRegex(PathPattern)]
    private static partial Regex FileName();

    private void Set(string key, Value value)
    {
        if (!Descriptions.ContainsKey(key))
        {
            throw new InputException(
                $"unknown key {Names.Quote(key)} in the braces. {Names.Suggest(key, Descriptions.Keys)}"
            );
        }

        texts[key] = new TextKind().Read(value, key, fault => throw new InputException(fault))!;
    }
}
