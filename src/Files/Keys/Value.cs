using System.Globalization;
using System.Text;

namespace SfPlus.Files;

/// <summary>A key's value as a file or a program gave it, before any check. Its string is its TOML.</summary>
internal abstract class Value
{
    /// <summary>The items of a list. Any other value stands for a list of itself alone.</summary>
    public virtual IReadOnlyList<Value> Items => [this];

    /// <summary>If it was taken from another file: its place there, for messages.</summary>
    public string? Origin { get; init; }

    /// <summary>If it was converted: how it was written there.</summary>
    public string? Written { get; init; }

    public static implicit operator Value(double number) => new NumberValue(number);

    public static implicit operator Value(string text) => new TextValue(text);

    public abstract override string ToString();
}

internal sealed class NumberValue(double number) : Value
{
    public double Number => number;

    /// <summary>The shortest text that reads back as the same bits.</summary>
    public override string ToString() =>
        number switch
        {
            double.NaN => "nan",
            double.PositiveInfinity => "inf",
            double.NegativeInfinity => "-inf",

            // TOML reads -0 as an integer, which has no sign of zero.
            0 when double.IsNegative(number) => "-0.0",
            _ => number.ToString(CultureInfo.InvariantCulture),
        };
}

internal sealed class TextValue(string text) : Value
{
    public string Text => text;

    /// <summary>The text in quotes. Control characters need no escape, because no key accepts them.</summary>
    public override string ToString()
    {
        StringBuilder escaped = new StringBuilder(text).Replace(@"\", @"\\").Replace("\"", "\\\"");
        return $"\"{escaped}\"";
    }
}

internal sealed class ListValue(IEnumerable<Value> items) : Value
{
    public override IReadOnlyList<Value> Items { get; } = [.. items];

    public override string ToString() => "[" + string.Join(", ", Items) + "]";
}

/// <summary>A value of a type that no key accepts, such as a date. It is kept as written, for the message.</summary>
internal sealed class OtherValue(string written) : Value
{
    public override string ToString() => written;
}

/// <summary>Keys and values in braces. They say where in a file a key's value is to be found.</summary>
internal sealed class InlineTableValue(IEnumerable<KeyValuePair<string, Value>> pairs) : Value
{
    public IReadOnlyList<KeyValuePair<string, Value>> Pairs { get; } = [.. pairs];

    public override string ToString() =>
        "{ " + string.Join(", ", Pairs.Select(pair => $"{pair.Key} = {pair.Value}")) + " }";
}

/// <summary>
/// Stands for a value that could not be fetched from its file, until its key is read and reports why.
/// </summary>
internal sealed class FaultyValue(string fault) : Value
{
    public override string ToString() => fault;
}
