namespace SfPlus.RunFolders;

/// <summary>A run's folder, held by one process at a time, with its manifest and its copies of the inputs.</summary>
internal sealed class RunFolder : IDisposable
{
    private const string LockName = ".lock";

    /// <summary>What any run and its report may write.</summary>
    private static readonly string[] OwnNames =
    [
        RunManifest.FileName,
        RunPaths.Cases,
        RunPaths.Trajectories,
        RunPaths.Inputs,
        RunPaths.Analysis,
        RunPaths.ReportPage,
    ];

    private readonly FileStream folderLock;

    private RunFolder(string location, FileStream folderLock, RunManifest manifest)
    {
        Location = location;
        this.folderLock = folderLock;
        Manifest = manifest;
    }

    /// <summary>The folder's path, as the user gave it.</summary>
    public string Location { get; }

    public RunManifest Manifest { get; private set; }

    public string Scratch => Path.Combine(Location, RunPaths.Scratch);

    /// <summary>Refuses a folder in which a new run would overwrite something.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="byPlant">
    /// Whether the run writes a table of plants, whose name a user's own folder could have.
    /// </param>
    public static void RequireUnused(string path, bool byPlant = false)
    {
        if (File.Exists(path))
        {
            throw new InputException($"{path}: this is a file. Give --out a folder.");
        }

        string[] names = byPlant ? [.. OwnNames, RunPaths.Plants] : OwnNames;
        string? taken = Array.Find(names, name => Path.Exists(Path.Combine(path, name)));
        if (taken is not null)
        {
            string orResume = ManifestFile.ExistsIn(path) ? ", or add --resume to finish or extend that run" : "";
            throw new InputException(
                $"{path}: this folder already holds results ({taken}), and nothing was changed. "
                    + $"Give --out a new folder{orResume}."
            );
        }
    }

    /// <summary>Takes the folder for the plan's study: a new one or, when resuming, one that was begun.</summary>
    /// <exception cref="OtherStudyException">The run to resume is of another study.</exception>
    public static RunFolder Open(string path, RunPlan plan, bool resume)
    {
        bool Continues() => resume && ManifestFile.ExistsIn(path);

        // Taking the lock writes a file, so a folder that will be refused is refused first.
        if (!Continues())
        {
            RequireUnused(path, plan.Study.ByPlant);
        }

        FileStream folderLock = Lock(path);
        try
        {
            // Another process may have come and gone between the first look and the lock.
            RunManifest manifest = Continues() ? Continue(path, plan) : Begin(path, plan);
            var folder = new RunFolder(path, folderLock, manifest);
            folder.Save(manifest);
            folder.PrepareScratch();
            plan.CopyInputs(path, manifest.Inputs);
            return folder;
        }
        catch
        {
            folderLock.Dispose();
            throw;
        }
    }

    public void Save(RunManifest manifest)
    {
        ManifestFile.Write(manifest, Location);
        Manifest = manifest;
    }

    public void Dispose() => folderLock.Dispose();

    /// <summary>
    /// The system drops the lock when its process ends, however it ends, so there is never a stale one.
    /// </summary>
    private static FileStream Lock(string path)
    {
        string lockFile = Path.Combine(path, LockName);
        try
        {
            Directory.CreateDirectory(path);
            return new FileStream(lockFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(lockFile))
        {
            throw new InputException(
                $"{path}: another sfplus is writing this folder. Wait for it, stop it, or give --out another folder."
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: this folder cannot be written ({error.Message}) Give --out another.");
        }
    }

    private static RunManifest Begin(string path, RunPlan plan)
    {
        RequireUnused(path, plan.Study.ByPlant);
        return new RunManifest(
            ManifestFile.Format.Current,
            Product.Version,
            plan.Basin.System.Name,
            plan.Study,
            plan.Inputs,
            Parts: []
        );
    }

    private static RunManifest Continue(string path, RunPlan plan)
    {
        RunManifest stored = ManifestFile.Read(path);
        ResumeCheck.RequireSameStudy(stored, plan.Study, plan.Inputs);
        return stored with { Study = plan.Study };
    }

    /// <summary>Clears away the files that a killed process left half written.</summary>
    private void PrepareScratch()
    {
        Directory.CreateDirectory(Scratch);
        foreach (string unfinished in Directory.GetFiles(Scratch, "*.tmp"))
        {
            File.Delete(unfinished);
        }
    }
}
