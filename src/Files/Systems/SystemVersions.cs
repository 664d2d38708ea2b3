namespace SfPlus.Files;

/// <summary>The versions of the system file's format. The declared keys are those of the current one.</summary>
internal static class SystemVersions
{
    public const string FormatKey = "format";

    /// <summary>The format of a file that states none.</summary>
    public const int Unstated = 1;

    /// <summary>
    /// A new optional key needs no new format. To rename a key or change its meaning, add a migration here that
    /// rewrites the entries of an older document.
    /// </summary>
    public static readonly StoredFormat<SystemDocument> All = new("system file");

    /// <summary>Rewrites a document from the format that it states to the last of the given ones.</summary>
    public static void Upgrade(SystemDocument document, StoredFormat<SystemDocument> formats, Problems problems)
    {
        Value stated = document.Top.Entries.GetValueOrDefault(FormatKey)?.Value ?? Unstated;

        // What is not a whole number is left for the reader to report, with the file's other faults.
        if (stated is NumberValue format && format.Number == (int)format.Number)
        {
            string where = problems.Describe(document.Top.PlaceOf(FormatKey));
            formats.Upgrade(document, (int)format.Number, where);
            document.Top.Entries.Remove(FormatKey);
        }
    }
}
