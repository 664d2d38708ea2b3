using SfPlus.Files;

namespace SfPlus.Newave;

/// <summary>The folder that holds a deck. Its files are found whatever the case of their names.</summary>
internal sealed class DeckFolder
{
    public DeckFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            throw new InputException(
                $"{path}: this is not a folder. Give the folder that holds confhd.dat, hidr.dat and vazoes.dat; "
                    + "unpack a zip first."
            );
        }

        Path = path;
    }

    public string Path { get; }

    public InputFile? Optional(string name)
    {
        // Where names differ only in case, the last in ordinal order is the one in lower case.
        var anyCase = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        string? found = Directory.EnumerateFiles(Path, name, anyCase).Max(StringComparer.Ordinal);
        return found is null ? null : InputFile.Read(found, Limits.RecordFileBytes, "deck's file");
    }

    public InputFile Required(string name) =>
        Optional(name)
        ?? throw new InputException($"{Path}: there is no {name}. Give the folder of a whole NEWAVE deck.");
}
