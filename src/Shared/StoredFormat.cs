namespace SfPlus;

/// <summary>
/// The versions of a stored format, numbered from 1. A reader knows only the current one, and first passes an older
/// document through each migration in turn. So a new version is one more migration at the end of the list.
/// </summary>
/// <param name="name">What messages call such a document.</param>
/// <param name="migrations">The first rewrites version 1 as version 2, the next 2 as 3, and so on.</param>
internal sealed class StoredFormat<TDocument>(string name, params Action<TDocument>[] migrations)
{
    private const int First = 1;

    /// <summary>The version that this release writes.</summary>
    public int Current => First + migrations.Length;

    /// <summary>Rewrites a document, in memory, from the version in which it was stored to the current one.</summary>
    /// <exception cref="InputException">This release does not know that version.</exception>
    public void Upgrade(TDocument document, int storedFormat, string file)
    {
        if (storedFormat < First)
        {
            throw new InputException($"{file}: no {name} has format {storedFormat}. Formats count from {First}.");
        }

        if (storedFormat > Current)
        {
            throw new InputException(
                $"{file}: this {name} has format {storedFormat}, and this version of SfPlus reads up to format "
                    + $"{Current}. Upgrade SfPlus."
            );
        }

        foreach (Action<TDocument> migrate in migrations.Skip(storedFormat - First))
        {
            migrate(document);
        }
    }
}
