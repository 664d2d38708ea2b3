namespace SfPlus.Cli.Commands;

internal static class Destination
{
    /// <summary>Refuses a folder in which any of these names is taken. No folder is no problem.</summary>
    public static void RequireFree(string? folder, params string[] names)
    {
        if (File.Exists(folder))
        {
            throw new InputException($"{folder}: this is a file, and nothing was changed. Give a folder.");
        }

        if (folder is not null && Array.Find(names, name => Path.Exists(Path.Combine(folder, name))) is string taken)
        {
            throw new InputException(
                $"{folder}: this folder already holds {taken}, and nothing was changed. Give a new folder."
            );
        }
    }
}
