using System.Text.RegularExpressions;

namespace SfPlus.Files;

/// <summary>A header or a title as folded words, with the punctuation between them.</summary>
internal sealed partial class Phrase
{
    /// <summary>No title is this long. The limit keeps a damaged file quick to refuse.</summary>
    private const int MostLetters = 1000;

    private readonly string text;
    private readonly Match[] matches;

    public Phrase(string written)
    {
        // Exports often spoil a raised 3, and folding would drop the other raised digits.
        text = SpoiltCube().Replace(written[..Math.Min(written.Length, MostLetters)], "³");
        text = text.Replace('²', '2').Replace('⁶', '6').Replace('⁹', '9').Replace('¹', '1');
        matches = [.. WordPattern().Matches(text).Where(match => Names.Fold(match.Value).Length > 0)];
        Words = Array.ConvertAll(matches, match => Names.Fold(match.Value));
    }

    public string[] Words { get; }

    /// <summary>A word, or "" beyond either end.</summary>
    public string this[int index] => index >= 0 && index < Words.Length ? Words[index] : "";

    /// <summary>The words from one index up to another, folded into one.</summary>
    public string Folded(int from, int to) => string.Concat(Words.AsSpan(from..to));

    /// <summary>The same words as they were written.</summary>
    public string Written(int from, int to) => text[matches[from].Index..EndOf(to - 1)];

    /// <summary>What stands between a word and the one before it.</summary>
    public string GapBefore(int index) =>
        text[(index > 0 ? EndOf(index - 1) : 0)..(index < Words.Length ? matches[index].Index : text.Length)];

    /// <summary>Whether punctuation, or an end of the text, parts a word from the one before it.</summary>
    public bool HasBreakBefore(int index) => index <= 0 || index >= Words.Length || Break().IsMatch(GapBefore(index));

    public bool HasAny(string[] words) => Words.Intersect(words).Any();

    public bool IsNumber(int index) => this[index] is [_, ..] word && word.All(char.IsAsciiDigit);

    private int EndOf(int index) => matches[index].Index + matches[index].Length;

    /// <summary>A number keeps its marks, so that 1,000 is one word.</summary>
    [GeneratedRegex(@"\d+([.,]\d{3})+\b|[\p{L}\p{N}\p{M}]+")]
    private static partial Regex WordPattern();

    [GeneratedRegex(@"[,;:|=#""\t()\[\]]| [-–—/] ")]
    private static partial Regex Break();

    [GeneratedRegex(@"Â³|(?<=\b(h?m|ft))[\uFFFD?](?=/?s\b|/)", RegexOptions.IgnoreCase)]
    private static partial Regex SpoiltCube();
}
