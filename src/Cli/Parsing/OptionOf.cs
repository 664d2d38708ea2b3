using System.CommandLine;
using System.CommandLine.Parsing;

namespace SfPlus.Cli;

/// <summary>
/// Makes typed options. The parser converts and checks each value, so a command sees only sound ones.
/// </summary>
internal static class OptionOf
{
    public static Option<bool> Switch(string name, string help) =>
        new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static Option<string> Text(string name, string placeholder, string help) =>
        Parsed(name, placeholder, help, text => text);

    public static Option<long> Whole(string name, string placeholder, string help, long lowest, long highest) =>
        Parsed(name, placeholder, help, text => Values.Whole(text, lowest, highest));

    public static Option<double> Number(string name, string placeholder, string help, Allowed range) =>
        Parsed(name, placeholder, help, text => Values.Number(text, range));

    public static Option<double[]> List(string name, string help, Allowed range) =>
        Parsed(name, "LIST", help, text => Values.List(text, range));

    public static Option<T> Choice<T>(string name, string help)
        where T : struct, Enum => Parsed(name, string.Join('|', Values.Words<T>()), help, Values.Choice<T>);

    /// <summary>An option with one value, whose parser throws <see cref="BadValueException"/> to refuse it.</summary>
    public static Option<T> Parsed<T>(string name, string placeholder, string help, Func<string, T> parse) =>
        new(name)
        {
            HelpName = placeholder,
            Description = help,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Parse(name, result, parse),
        };

    public static Option<T> Required<T>(this Option<T> option)
    {
        option.Required = true;
        return option;
    }

    public static Option<T> WithDefault<T>(this Option<T> option, T value)
    {
        option.DefaultValueFactory = _ => value;
        return option;
    }

    /// <summary>The paths that follow a command's name.</summary>
    public static Argument<string[]> Operand(string name, string help, ArgumentArity arity) =>
        new(name)
        {
            Description = help,
            Arity = arity,
            CustomParser = result =>
            {
                if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
                {
                    result.AddError($"{name} is empty. Give a path.");
                }

                return [.. result.Tokens.Select(token => token.Value)];
            },
        };

    public static bool LooksLikeOption(string word) => word.StartsWith("--", StringComparison.Ordinal);

    public static string Refusal(string name, string text, string remedy) =>
        $"{name} cannot be {Names.Quote(text)}. {remedy}";

    private static T? Parse<T>(string name, ArgumentResult result, Func<string, T> parse)
    {
        // The parser takes whatever follows an option for its value, even a misspelt option.
        string text = result.Tokens[0].Value;
        if (string.IsNullOrWhiteSpace(text) || LooksLikeOption(text))
        {
            result.AddError($"{name} has no value. Give one after it.");
            return default;
        }

        try
        {
            return parse(text);
        }
        catch (BadValueException error)
        {
            result.AddError(Refusal(name, text, error.Message));
            return default;
        }
    }
}
