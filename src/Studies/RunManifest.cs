using System.Text.Json;
using SfPlus.Output;

namespace SfPlus.Studies;

/// <summary>A file of a run's folder, by its path within the folder.</summary>
internal sealed record StoredFile(string Path, string Sha256);

internal sealed record RunInputs(StoredFile System, StoredFile? Inflows, StoredFile? Series);

internal readonly record struct CaseCounts(long Optimal, long Infeasible, long Failed)
{
    public long Done => Optimal + Infeasible + Failed;

    public static CaseCounts operator +(CaseCounts a, CaseCounts b) =>
        new(a.Optimal + b.Optimal, a.Infeasible + b.Infeasible, a.Failed + b.Failed);

    public static CaseCounts Of(CaseStatus status) =>
        new(
            status == CaseStatus.Optimal ? 1 : 0,
            status == CaseStatus.Infeasible ? 1 : 0,
            status == CaseStatus.Failed ? 1 : 0
        );
}

/// <summary>A batch of results that was written whole. Its rows count only once it is listed in the manifest.</summary>
internal sealed record Part(
    int Number,
    string ProgramVersion,
    CaseCounts Counts,
    StoredFile Cases,
    StoredFile? Trajectories
);

/// <summary>The content of run.json. docs/formats.md describes it.</summary>
internal sealed record RunManifest(
    int Format,
    string ProgramVersion,
    string System,
    Study Study,
    RunInputs Inputs,
    Part[] Parts
)
{
    public const int CurrentFormat = 1;
    public const string FileName = "run.json";

    public long Cases => Study.Cases;

    public CaseCounts Counts => Parts.Aggregate(default(CaseCounts), (sum, part) => sum + part.Counts);

    public bool Complete => Counts.Done == Cases;

    public static RunManifest Read(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{folder}: this is not a run's folder, since it has no {FileName}. Give a folder that `sfplus run --out` wrote."
            );
        }

        try
        {
            using var json = JsonDocument.Parse(File.ReadAllText(path));
            int format = json.RootElement.GetProperty("format").GetInt32();
            RunManifest manifest =
                format == CurrentFormat
                    ? json.Deserialize(SharedJson.Default.RunManifest)!
                    : throw new InputException(
                        $"{path}: this run has format {format}, and this version of sfplus reads format {CurrentFormat}. Upgrade sfplus."
                    );
            return manifest.IsSound() ? manifest : throw new JsonException("a value is out of range.");
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                $"{path}: the file is damaged: {error.Message} Restore it from a copy; the Parquet files can be read without it."
            );
        }
    }

    public void Write(string folder) =>
        AtomicFile.Write(Path.Combine(folder, FileName), stream =>
            JsonSerializer.Serialize(stream, this, SharedJson.Default.RunManifest)
        );

    /// <summary>A folder may come from anyone, so its paths must stay inside it.</summary>
    private bool IsSound() =>
        Study
            is {
                Series: > 0 and <= Limits.Cases,
                Cases: > 0 and <= Limits.Cases,
                Formulation: { StartMonth: not null, InitialStoragePct: not null }
            }
        && Study.Cases / Study.Series <= Limits.GridPoints
        && Parts.All(part => part is not null)
        && Parts
            .SelectMany(part => new[] { part.Cases, part.Trajectories })
            .Concat([Inputs.System, Inputs.Inflows, Inputs.Series])
            .All(file =>
                file is null
                || (
                    file.Path.Split('/', '\\') is ["cases" or "trajectories" or "inputs", not ("" or "..")]
                    && !file.Path.Contains('\0', StringComparison.Ordinal)
                )
            );
}
