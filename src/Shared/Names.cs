using System.Text;
using System.Text.Json;

namespace SfPlus;

/// <summary>Compares names the way people do: without regard to case, accents or punctuation.</summary>
internal static class Names
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöøùúûüýÿ³";
    private const string Plain = "aaaaaaceeeeiiiinoooooouuuuyy3";

    public static string Fold(string name)
    {
        var folded = new StringBuilder(name.Length);
        foreach (char letter in name.ToLowerInvariant())
        {
            int accented = Accented.IndexOf(letter, StringComparison.Ordinal);
            if (accented >= 0 || char.IsLetterOrDigit(letter))
            {
                folded.Append(accented >= 0 ? Plain[accented] : letter);
            }
        }

        return folded.ToString();
    }

    /// <summary>An enum's value as files and options spell it.</summary>
    public static string Option<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Text from a file, made safe and short enough for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter))}{(text.Length > 40 ? "…" : "")}'";

    /// <summary>The candidate that the word is most likely a slip for.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        string typed = Fold(word[..Math.Min(word.Length, 80)]);
        return candidates
            .Select(candidate => (Name: candidate, Folded: Fold(candidate[..Math.Min(candidate.Length, 80)])))
            .Select(known =>
                (
                    known.Name,
                    Edits: typed.Length > 3 && known.Folded.StartsWith(typed, StringComparison.Ordinal)
                        ? 1
                        : Edits(typed, known.Folded)
                )
            )
            .Where(known => known.Edits <= Math.Max(1, typed.Length / 3))
            .OrderBy(known => known.Edits)
            .Select(known => known.Name)
            .FirstOrDefault();
    }

    /// <summary>The remedy for an unknown word: the nearest candidate, or else all of them.</summary>
    public static string Suggest(string word, IReadOnlyCollection<string> candidates) =>
        Nearest(word, candidates) is string nearest
            ? $"Did you mean '{nearest}'?"
            : $"Choose from: {string.Join(", ", candidates)}.";

    /// <summary>The edit distance, where swapping two neighbours is one edit.</summary>
    private static int Edits(string from, string to)
    {
        int[,] edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
