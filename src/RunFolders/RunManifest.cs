using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>The copies that a run keeps of its input files. It has a record or a series file, and never both.</summary>
internal sealed record RunInputs(StoredFile System, StoredFile? Inflows, StoredFile? Series, StoredFile? Rule = null)
{
    public IEnumerable<StoredFile> Files() => new[] { System, Inflows, Series, Rule }.OfType<StoredFile>();
}

/// <summary>A batch of results where readers find it: a file in each table that has rows for its cases.</summary>
internal sealed record Part(
    int Number,
    string ProgramVersion,
    CaseCounts Counts,
    StoredFile Cases,
    StoredFile? Trajectories,
    StoredFile? Plants = null
)
{
    public IEnumerable<StoredFile> Files() => new[] { Cases, Trajectories, Plants }.OfType<StoredFile>();
}

/// <summary>The content of run.json, in the current format. docs/formats.md describes it.</summary>
/// <param name="Format">The version of the run folder.</param>
/// <param name="ProgramVersion">The version of the program that began the run.</param>
/// <param name="System">The system's name.</param>
/// <param name="Study">All that decides the results, besides the inputs.</param>
/// <param name="Inputs">The copies of the input files.</param>
/// <param name="Parts">The results that readers see.</param>
/// <param name="Pieces">The results that are committed, and wait to be joined into a part.</param>
/// <param name="NextPart">No number below this is given to a part again.</param>
/// <param name="LogPosition">The number of the last entry of the log that this takes account of.</param>
internal sealed record RunManifest(
    int Format,
    string ProgramVersion,
    string System,
    Study Study,
    RunInputs Inputs,
    Part[] Parts,
    Piece[] Pieces,
    int NextPart,
    long LogPosition
)
{
    public const string FileName = "run.json";

    public long Cases => Study.Cases;

    public CaseCounts Counts => CaseCounts.Sum(Parts.Select(part => part.Counts));

    public bool Complete => Counts.Done == Cases;

    /// <summary>The manifest of a run with no results yet.</summary>
    public static RunManifest New(string system, Study study, RunInputs inputs) =>
        new(
            ManifestFile.Format.Current,
            Product.Version,
            system,
            study,
            inputs,
            Parts: [],
            Pieces: [],
            NextPart: 0,
            LogPosition: 0
        );
}
