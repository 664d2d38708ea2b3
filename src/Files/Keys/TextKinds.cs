using System.Text.Json.Nodes;

namespace SfPlus.Files;

/// <summary>One line of text that is not blank.</summary>
internal sealed class TextKind : ValueKind<string>
{
    /// <summary>This is enough for any path, and keeps a stray paste out of reports.</summary>
    private const int MostLetters = 1000;

    private const string Controls = @"\x00-\x1f\x7f-\x9f";

    public override string? Unknown => null;

    public override string? Read(Value value, string key, Action<string> fail)
    {
        if (value is TextValue given && IsOneLine(given.Text))
        {
            return given.Text;
        }

        fail($"{key} must be a line of text in quotes, such as \"abc\".");
        return Unknown;
    }

    public override JsonObject Schema() =>
        new()
        {
            ["type"] = "string",
            ["maxLength"] = MostLetters,
            ["pattern"] = $@"^[^{Controls}]*[^\s{Controls}][^{Controls}]*$",
        };

    private static bool IsOneLine(string text) =>
        text.Trim().Length is > 0 and <= MostLetters && !text.Any(char.IsControl);
}

/// <summary>One of a few words.</summary>
internal sealed class ChoiceKind(params string[] choices) : ValueKind<string>
{
    public override string? Unknown => null;

    public override string? Read(Value value, string key, Action<string> fail)
    {
        string? text = new TextKind().Read(value, key, fail);
        if (text is null || choices.Contains(text))
        {
            return text;
        }

        fail($"{key} cannot be {Names.Quote(text)}. {Names.Suggest(text, choices)}");
        return Unknown;
    }

    public override JsonObject Schema() =>
        new() { ["type"] = "string", ["enum"] = new JsonArray([.. choices.Select(choice => (JsonNode)choice)]) };
}
