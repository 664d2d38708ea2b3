using System.Text;

namespace SfPlus.Files;

/// <summary>Puts the values of a system's published tables into its document.</summary>
internal static class SystemTables
{
    private const string Heading = "# The values of this system's tables stand in place of their files' names.\n";

    /// <summary>Returns how each was read and, if there are any, the document's new text.</summary>
    public static (TableSource[] Sources, string? Toml) Fetch(
        SystemDocument document,
        string folder,
        char? decimalMark,
        Problems problems
    )
    {
        List<string> warnings = [];
        var files = new PublishedTables(folder, decimalMark, warnings);
        KeyTable[] places =
        [
            .. document.Tables.Where(table => table.Name is SystemDocument.PlantTable or SystemDocument.SiteTable),
        ];
        Dictionary<KeyTable, string[]> namesByPlace = places.ToDictionary(
            place => place,
            place => Texts(place, PlaceKeys.Id, PlaceKeys.Name)
        );
        PlaceNames NamesOf(KeyTable? place) =>
            new(
                place is null ? [] : namesByPlace[place],
                [.. places.Where(other => other != place).SelectMany(other => namesByPlace[other])]
            );

        foreach (KeyTable place in places)
        {
            files.Fetch(place, PlantKeys.WithPlaceKeys, () => NamesOf(place));
        }

        foreach (KeyTable term in document.Tables.Where(table => table.Name == SystemDocument.TermTable))
        {
            KeyTable? place = Array.Find(places, place =>
                Texts(place, PlaceKeys.Id).SequenceEqual(Texts(term, TermKeys.OnePlant))
            );
            files.Fetch(term, TermCatalog.Kinds.SelectMany(kind => kind.OwnKeys).Distinct(), () => NamesOf(place));
        }

        foreach (string warning in warnings.Distinct())
        {
            problems.Warn(Place.Whole, warning);
        }

        if (files.Sources.Count == 0)
        {
            return ([], null);
        }

        // A run keeps this text as its system file, and must be able to read it back.
        string text =
            $"{Heading}{SystemVersions.FormatKey} = {SystemVersions.All.Current}\n{SystemToml.Write(document)}";
        if (Encoding.UTF8.GetByteCount(text) > Limits.SystemFileBytes)
        {
            problems.Add(
                Place.Whole,
                $"with its tables, the system is over the limit of {Limits.SystemFileBytes >> 20} MB. "
                    + "Keep fewer of their rows: a few hundred describe any lake."
            );
        }

        return ([.. files.Sources], text);
    }

    private static string[] Texts(KeyTable table, params Key[] keys) =>
        [
            .. keys.Select(key => table.Entries.GetValueOrDefault(key.Name)?.Value)
                .OfType<TextValue>()
                .Select(value => value.Text),
        ];
}
