namespace SfPlus.Studies;

/// <summary>Writes commands that a user can paste into a POSIX shell.</summary>
internal static class Shell
{
    public static string Word(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_.,=/:".Contains(letter, StringComparison.Ordinal))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>The options whose value is not null. An empty value is a switch.</summary>
    public static string Options(IEnumerable<(string Option, string? Value)> options) =>
        string.Join(
            ' ',
            options
                .Where(given => given.Value is not null)
                .Select(given => $"{given.Option} {Word(given.Value!)}".TrimEnd())
        );
}
