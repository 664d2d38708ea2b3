using SfPlus.Files;
using SfPlus.Storage;
using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>
/// A study with its inputs, read and checked: all that is needed to brief nodes and to fill a folder.
/// </summary>
internal sealed class RunPlan(Basin basin, Study study, ISeriesStore? series) : IDisposable
{
    private RunInputs? inputs;

    public Basin Basin => basin;

    public Study Study => study;

    /// <summary>The series, or null if they are synthetic, in which case each node generates its own.</summary>
    public ISeriesStore? Series => series;

    /// <summary>The run's own checked copy, if the series are read from it. It is too large to hash again.</summary>
    public StoredFile? SeriesCopy { get; init; }

    /// <summary>Null unless the study has a learned rule.</summary>
    public InputFile? RuleFile { get; init; }

    public RowLayout Layout { get; } = new(basin.System, study);

    /// <summary>The names and hashes that the copies of the inputs have in a new folder.</summary>
    public RunInputs Inputs =>
        inputs ??= HashInputs() with
        {
            Rule = RuleFile is null ? null : new StoredFile(RunPaths.Rule, RuleFile.Sha256()),
        };

    /// <summary>The number under which the results show a case's series.</summary>
    public long SeriesNumber(long caseId)
    {
        long index = Layout.SeriesOf(caseId);
        return series?.Number(index) ?? index;
    }

    /// <summary>Puts a copy of each input where the manifest says, unless an intact one is there.</summary>
    public void CopyInputs(IStore store, RunInputs stored)
    {
        void Copy(StoredFile? copy, Func<Stream> open)
        {
            if (copy is null || copy.IsIntact(store))
            {
                return;
            }

            using Stream source = open();
            store.Write(copy.Path, source.CopyTo);
            if (!copy.IsIntact(store))
            {
                throw new DamagedFileException(store, copy);
            }
        }

        Copy(stored.System, () => new MemoryStream(basin.SystemFile.Bytes));
        Copy(stored.Inflows, () => new MemoryStream(basin.RecordFiles.AsOne.Bytes));
        Copy(stored.Rule, () => new MemoryStream(RuleFile!.Bytes));
        if (series is SeriesFile file && SeriesCopy is null)
        {
            Copy(stored.Series, () => InputFile.Open(file.Path, "series file"));
        }
    }

    public void Dispose() => (series as IDisposable)?.Dispose();

    private static string CopyName(string role, string original) =>
        $"{RunPaths.Inputs}/{role}{Path.GetExtension(original).ToLowerInvariant()}";

    private static StoredFile HashSeries(string path)
    {
        using FileStream stream = InputFile.Open(path, "series file");
        return new StoredFile(CopyName("series", path), StoredFile.HashOf(stream));
    }

    private RunInputs HashInputs()
    {
        var system = new StoredFile($"{RunPaths.Inputs}/system.toml", basin.SystemFile.Sha256());
        if (series is SeriesFile file)
        {
            return new RunInputs(system, Inflows: null, Series: SeriesCopy ?? HashSeries(file.Path));
        }

        InputFile record = basin.RecordFiles.AsOne;
        return new RunInputs(
            system,
            Inflows: new StoredFile(CopyName("inflows", record.Name), record.Sha256()),
            Series: null
        );
    }
}
