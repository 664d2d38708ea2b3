using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>
/// The JSON schema of the system file, which editors use to complete, explain and check its keys. It is made from the
/// keys' declarations. Rules that compare values, such as those of the river's order, are the reader's alone.
/// </summary>
internal static class SystemSchema
{
    /// <summary>The schema's name in docs/, and beside a system file.</summary>
    public const string FileName = "system.schema.json";

    /// <summary>The first line of a system file that has the schema beside it.</summary>
    public const string Directive = $"#:schema ./{FileName}";

    private static readonly JsonSerializerOptions Layout = new()
    {
        WriteIndented = true,
        NewLine = "\n",

        // This leaves units such as m³/s legible. It is unsafe only inside HTML.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>The schema's text, which ends with a line break.</summary>
    public static string Json => Root().ToJsonString(Layout) + "\n";

    private static JsonObject Root()
    {
        JsonObject root = Table(TopKeys.All);
        root.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        root.Insert(1, "title", "SfPlus system file");
        JsonObject properties = root["properties"]!.AsObject();
        properties[SystemDocument.PlantTable] = Plants();
        properties[SystemDocument.SiteTable] = Sites();
        properties[SystemDocument.TermTable] = Terms();
        root["required"]!.AsArray().Add(SystemDocument.PlantTable);
        return root;
    }

    private static JsonObject Plants() =>
        new()
        {
            ["description"] =
                "A dam with its lake, its turbines and the uses of its water. Plants may be in any order.",
            ["type"] = "array",
            ["minItems"] = 1,
            ["maxItems"] = Limits.Plants,
            ["items"] = Table(PlantKeys.WithPlaceKeys),
        };

    private static JsonObject Sites() =>
        new()
        {
            ["description"] = "A place with no dam: a demand, a minimum flow or a junction.",
            ["type"] = "array",
            ["items"] = Table(PlaceKeys.All.Keys),
        };

    private static JsonObject Terms() =>
        new()
        {
            ["description"] = "A further term of the objective. Its kind decides its other keys.",
            ["type"] = "array",
            ["items"] = new JsonObject { ["oneOf"] = List(TermCatalog.Kinds.Select(kind => Table(kind.Keys))) },
        };

    private static JsonObject Table(IReadOnlyList<Key> keys)
    {
        var properties = new JsonObject();
        foreach (Key key in keys)
        {
            properties[key.Name] = Property(key);
        }

        var table = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["required"] = NamesOf(keys.Where(key => key.IsRequired && key.Alternative is null)),
            ["properties"] = properties,
        };
        Key[] triggers = [.. keys.Select(key => key.RequiredWith).OfType<Key>().Distinct()];
        JsonNode[] rules =
        [
            .. triggers.Select(trigger => RequiredWith(trigger, keys)),
            .. keys.Where(key => key.Alternative is not null).Select(OneOfTwo),
        ];
        if (rules.Length > 0)
        {
            table["allOf"] = List(rules);
        }

        return table;
    }

    private static JsonObject Property(Key key)
    {
        JsonObject schema = key.ValueSchema();
        string condition = key.RequiredWith is null ? "" : $" It is required where {key.RequiredWith} is above 0.";
        schema.Insert(0, "description", key.Description + condition);

        // An editor offers the default as a value, which would mislead where the key is usually required.
        if (key.RequiredWith is null && ToJson(key.Default) is JsonNode byDefault)
        {
            schema["default"] = byDefault;
        }

        return schema;
    }

    /// <summary>The rule that some of the keys are required where the trigger is above zero.</summary>
    private static JsonObject RequiredWith(Key trigger, IReadOnlyList<Key> keys)
    {
        var aboveZero = new JsonObject { ["exclusiveMinimum"] = 0 };
        return new JsonObject
        {
            ["if"] = new JsonObject
            {
                ["required"] = NamesOf([trigger]),
                ["properties"] = new JsonObject { [trigger.Name] = aboveZero },
            },
            ["then"] = new JsonObject { ["required"] = NamesOf(keys.Where(key => key.RequiredWith == trigger)) },
        };
    }

    /// <summary>
    /// The rule that a key and its alternative are not both given, and if it is required that one is.
    /// </summary>
    private static JsonObject OneOfTwo(Key key)
    {
        static JsonObject Requiring(params Key[] keys) => new() { ["required"] = NamesOf(keys) };

        return key.IsRequired
            ? new JsonObject { ["oneOf"] = List([Requiring(key), Requiring(key.Alternative!)]) }
            : new JsonObject { ["not"] = Requiring(key, key.Alternative!) };
    }

    /// <summary>A default as JSON, or null where there is none or JSON cannot say it.</summary>
    private static JsonValue? ToJson(Value? value) =>
        value switch
        {
            NumberValue given when double.IsFinite(given.Number) => JsonValue.Create(given.Number),
            TextValue given => JsonValue.Create(given.Text),
            _ => null,
        };

    private static JsonArray NamesOf(IEnumerable<Key> keys) => List(keys.Select(key => (JsonNode)key.Name));

    private static JsonArray List(IEnumerable<JsonNode> items) => new([.. items]);
}
