using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>The copies that a run keeps of its input files. It has a record or a series file, and never both.</summary>
internal sealed record RunInputs(StoredFile System, StoredFile? Inflows, StoredFile? Series)
{
    public IEnumerable<StoredFile> Files() => new[] { System, Inflows, Series }.OfType<StoredFile>();
}

/// <summary>A batch of results that was written whole. Its rows count only once it is listed in the manifest.</summary>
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
internal sealed record RunManifest(
    int Format,
    string ProgramVersion,
    string System,
    Study Study,
    RunInputs Inputs,
    Part[] Parts
)
{
    public const string FileName = "run.json";

    public long Cases => Study.Cases;

    public CaseCounts Counts => Parts.Aggregate(default(CaseCounts), (sum, part) => sum + part.Counts);

    public bool Complete => Counts.Done == Cases;
}
