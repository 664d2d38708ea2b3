using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>A run's folder, held by one process at a time, with its manifest and its copies of the inputs.</summary>
internal sealed class RunFolder : IDisposable
{
    private static readonly string[] OwnNames =
    [
        RunManifest.FileName,
        "cases",
        "trajectories",
        "inputs",
        "analysis",
        "report.html",
    ];

    private readonly FileStream hold;

    private RunFolder(string path, FileStream hold, RunManifest manifest) =>
        (Path, this.hold, Manifest) = (path, hold, manifest);

    public string Path { get; }

    public RunManifest Manifest { get; private set; }

    /// <summary>For the journal and for files being written, so that cases/ never shows anything unfinished.</summary>
    public string Scratch => System.IO.Path.Combine(Path, ".work");

    public static bool HoldsRun(string path) => File.Exists(System.IO.Path.Combine(path, RunManifest.FileName));

    /// <summary>Refuses a folder in which a new run would overwrite something.</summary>
    public static void RequireUnused(string path)
    {
        if (File.Exists(path))
        {
            throw new InputException($"{path}: this is a file. Give --out a folder.");
        }

        if (Array.Find(OwnNames, name => System.IO.Path.Exists(System.IO.Path.Combine(path, name))) is string taken)
        {
            throw new InputException(
                $"{path}: this folder already holds results ({taken}), and nothing was changed. Give --out a new folder"
                    + (HoldsRun(path) ? ", or add --resume to finish or extend that run." : ".")
            );
        }
    }

    /// <summary>Takes the folder for the plan's study: a new one, or with <paramref name="resume"/> one that was begun.</summary>
    public static RunFolder Open(string path, RunPlan plan, bool resume)
    {
        if (!resume || !HoldsRun(path))
        {
            RequireUnused(path);
        }

        FileStream hold = Hold(path);
        try
        {
            var manifest = new RunManifest(
                RunManifest.CurrentFormat,
                Product.Version,
                plan.Basin.System.Name,
                plan.Study,
                plan.Inputs,
                []
            );
            if (resume && HoldsRun(path))
            {
                manifest = Continue(path, RunManifest.Read(path), manifest);
            }
            else
            {
                // Another process may have come and gone between the first look and the lock.
                RequireUnused(path);
            }

            var folder = new RunFolder(path, hold, manifest);
            folder.Save(manifest);
            Directory.CreateDirectory(folder.Scratch);
            Array.ForEach(Directory.GetFiles(folder.Scratch, "*.tmp"), File.Delete);
            plan.CopyInputs(path, manifest.Inputs);
            return folder;
        }
        catch
        {
            hold.Dispose();
            throw;
        }
    }

    public void Save(RunManifest manifest)
    {
        manifest.Write(Path);
        Manifest = manifest;
    }

    public void Dispose() => hold.Dispose();

    /// <summary>The system drops the lock when its process ends, however it ends, so there is never a stale one to clear.</summary>
    private static FileStream Hold(string path)
    {
        string lockFile = System.IO.Path.Combine(path, ".lock");
        try
        {
            Directory.CreateDirectory(path);
            return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                error is IOException && File.Exists(lockFile)
                    ? $"{path}: another sfplus is writing this folder. Wait for it, stop it, or give --out another folder."
                    : $"{path}: this folder cannot be written ({error.Message}) Give --out another."
            );
        }
    }

    private static RunManifest Continue(string path, RunManifest stored, RunManifest wanted)
    {
        static string Shown(string? value) =>
            value switch
            {
                null => "not given",
                "" => "given",
                _ => value,
            };
        bool extends = wanted.Study.Series >= stored.Study.Series;
        (string Name, StoredFile? Then, StoredFile? Now)[] files =
        [
            ("system file", stored.Inputs.System, wanted.Inputs.System),
            ("inflow record", stored.Inputs.Inflows, wanted.Inputs.Inflows),
            ("series file", stored.Inputs.Series, wanted.Inputs.Series),
        ];
        string[] differences =
        [
            .. stored
                .Study.Options()
                .Zip(wanted.Study.Options())
                .Where(pair =>
                    pair.First.Value != pair.Second.Value
                    && !(pair.First is ("--series", not null) && pair.Second.Value is not null && extends)
                )
                .Select(pair =>
                    $"{pair.First.Option} was {Shown(pair.First.Value)}, and is now {Shown(pair.Second.Value)}"
                ),
            .. files
                .Where(file => file.Then?.Sha256 != file.Now?.Sha256)
                .Select(file =>
                    file.Then is null
                        ? $"there was no {file.Name}"
                        : $"the {file.Name} is not the one copied to {file.Then.Path}"
                ),
        ];
        return differences.Length == 0
            ? stored with
            {
                Study = wanted.Study,
            }
            : throw new InputException(
                $"{path}: this folder holds another study: {string.Join("; ", differences)}. Nothing was changed. "
                    + "Give --resume with no other options to finish that study, or give --out a new folder."
            );
    }
}
