namespace SfPlus.Files;

/// <summary>Tells whose a label of a published table is: the plant's that is being read, or another's.</summary>
/// <param name="own">That plant's id and name.</param>
/// <param name="others">Those of the other plants and sites.</param>
internal sealed class PlaceNames(string[] own, string[] others)
{
    public string Id => own.FirstOrDefault("");

    /// <summary>Whether a label is one of its names, and no more.</summary>
    public bool IsOwnName(string label) => IsAny(label, own);

    /// <summary>Whether a label has one of its names among its words, and is not more clearly another's.</summary>
    public bool IsOwn(string label) => IsOwnName(label) || LongestIn(label, own) > LongestIn(label, others);

    public bool IsAnothers(string label) => !IsOwnName(label) && LongestIn(label, others) > LongestIn(label, own);

    public static bool IsAny(string label, params string[] names) =>
        names.Any(name =>
            Names.Fold(name) is [_, ..] folded
            && (folded == Names.Fold(label) || folded == Names.Fold(Remarks.Without(label)))
        );

    /// <summary>The length of the longest of the names that some of a label's words spell in a row, or 0.</summary>
    private static int LongestIn(string label, string[] names)
    {
        var phrase = new Phrase(label);
        bool IsInLabel(string folded) =>
            Enumerable
                .Range(0, phrase.Words.Length)
                .Any(from =>
                    Enumerable.Range(from + 1, phrase.Words.Length - from).Any(to => phrase.Folded(from, to) == folded)
                );

        return names.Select(Names.Fold).Where(IsInLabel).Select(folded => folded.Length).DefaultIfEmpty().Max();
    }
}
