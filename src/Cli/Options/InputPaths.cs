using SfPlus.RunFolders;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>Where a command's input files are.</summary>
/// <param name="System">Null for the built-in system.</param>
/// <param name="Inflows">Null for the record that the system names.</param>
/// <param name="Series">Null unless the series come from a file.</param>
/// <param name="Rule">Null unless there is a learned rule.</param>
internal sealed record InputPaths(string? System, string? Inflows, string? Series, string? Rule)
{
    /// <summary>The run's own copy, if that is what <see cref="Series"/> names. It has been found intact.</summary>
    public StoredFile? SeriesCopy { get; private init; }

    public static InputPaths Given(Invocation invocation) =>
        new(
            invocation.SystemPath,
            invocation.Find(CommonOptions.Inflows),
            invocation.Find(CommonOptions.SeriesFile),
            RuleOptions.PathIn(invocation)
        );

    /// <summary>These paths, with a run's own copies in place of those that were left out.</summary>
    public InputPaths OrCopiesIn(IStore store, RunInputs copies)
    {
        string? IfCopied(StoredFile? file)
        {
            // A run killed in its first moment has no copies yet.
            if (file is null || !store.Holds(file.Path))
            {
                return null;
            }

            return file.LocalPathIfIntact(store)
                ?? throw new InputException(
                    $"{store.PathOf(file.Path)}: this file has changed since the run wrote it. "
                        + "Restore it from the original, or give the original as you did at first."
                );
        }

        // A system file that is given brings its own record.
        return new InputPaths(
            System ?? IfCopied(copies.System),
            Inflows ?? (System is null ? IfCopied(copies.Inflows) : null),
            Series ?? IfCopied(copies.Series),
            Rule ?? IfCopied(copies.Rule)
        )
        {
            SeriesCopy = Series is null ? copies.Series : null,
        };
    }

    /// <summary>The source of the series that these paths ask for, if they are those that the user gave.</summary>
    public SeriesSource Source(SeriesSource otherwise)
    {
        if (Series is not null)
        {
            return SeriesSource.File;
        }

        // A series file needs no record, so to give one is to turn away from it.
        return Inflows is not null && otherwise == SeriesSource.File ? SeriesSource.Synthetic : otherwise;
    }
}
