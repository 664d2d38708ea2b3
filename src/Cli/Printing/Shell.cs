namespace SfPlus.Cli;

/// <summary>An option as it is typed. A switch has an empty value.</summary>
internal sealed record TypedOption(string Name, string Value);

/// <summary>Writes commands that a user can paste into a POSIX shell.</summary>
internal static class Shell
{
    private const string HarmlessPunctuation = "-_.,=/:";

    /// <summary>The word, in quotes if the shell would otherwise read anything into it.</summary>
    public static string Word(string word)
    {
        if (
            word.All(letter =>
                char.IsLetterOrDigit(letter) || HarmlessPunctuation.Contains(letter, StringComparison.Ordinal)
            )
        )
        {
            return word;
        }

        // Nothing can be escaped between single quotes, so a quote ends them, is escaped, and begins them again.
        string escaped = word.Replace("'", @"'\''", StringComparison.Ordinal);
        return $"'{escaped}'";
    }

    public static string Command(string name, IEnumerable<string> operands, IEnumerable<TypedOption> options)
    {
        IEnumerable<string> optionWords = options
            .SelectMany(option => new[] { option.Name, option.Value })
            .Where(word => word.Length > 0);
        return string.Join(' ', ["sfplus", name, .. operands.Concat(optionWords).Select(Word)]);
    }
}
