using Parquet;
using SfPlus.Files;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>A run's folder, read once from its Parquet parts.</summary>
internal sealed class RunData
{
    private RunData(string folder, string name)
    {
        Folder = folder;
        Name = name;
        Manifest = ManifestFile.Read(folder);
        string systemCopy = IntactPath(Manifest.Inputs.System, remedy: "Restore it from the original.");
        Layout = new RowLayout(Basin.Load(systemCopy).System, Study);
        Points = [.. Enumerable.Range(0, (int)Study.Grid.Size).Select(number => new PointData(this, number))];
        Reference = Points[Study.Grid.ReferencePoint];

        foreach ((ParquetInput file, ParquetRowGroupReader group) in RowGroups(part => part.Cases))
        {
            var reader = new CaseGroupReader(this, file, group);
            reader.AddToPoints();
            LargestViolation = Math.Max(LargestViolation, reader.LargestViolation());
        }

        foreach (PointData point in Points)
        {
            point.Close();
        }
    }

    public string Folder { get; }

    /// <summary>What tables and charts call the run.</summary>
    public string Name { get; }

    public RunManifest Manifest { get; }

    public Study Study => Manifest.Study;

    public RowLayout Layout { get; }

    public Horizon Horizon => Layout.Horizon;

    /// <summary>In the grid's order.</summary>
    public PointData[] Points { get; }

    /// <summary>The grid point that stands for the run.</summary>
    public PointData Reference { get; }

    public double LargestViolation { get; }

    /// <summary>The grid as curves along <see cref="Grid.CurveAxis"/>.</summary>
    public IEnumerable<PointData[]> Curves =>
        Study.Grid.Curves().Select(curve => Array.ConvertAll(curve, number => Points[number]));

    /// <summary>The curve through the reference point, which is the one that is drawn.</summary>
    public PointData[] ReferenceCurve => Curves.First(curve => curve.Contains(Reference));

    /// <summary>
    /// Reads runs, and names each by its folder: by the last part of the path, if that tells them apart.
    /// </summary>
    public static RunData[] Load(string[] folders)
    {
        string[] fullPaths = [.. folders.Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)))];
        if (fullPaths.Distinct().Count() < folders.Length)
        {
            throw new InputException($"{string.Join(", ", folders)}: a run is named twice. Name each once.");
        }

        string[] lastParts = [.. fullPaths.Select(path => Path.GetFileName(path))];
        string[] names = lastParts.Distinct().Count() == folders.Length ? lastParts : folders;
        return [.. folders.Zip(names, (folder, name) => new RunData(folder, name))];
    }

    /// <summary>The row groups of one table, each part checked against its hash first.</summary>
    public IEnumerable<(ParquetInput File, ParquetRowGroupReader Group)> RowGroups(Func<Part, StoredFile?> table)
    {
        foreach (StoredFile stored in Manifest.Parts.Select(table).OfType<StoredFile>())
        {
            string path = IntactPath(
                stored,
                remedy: $"Run `sfplus run --out {Folder} --resume` to solve its cases again."
            );
            using FileStream stream = File.OpenRead(path);
            using var file = new ParquetInput(stream);
            foreach (ParquetRowGroupReader group in file.RowGroups())
            {
                yield return (file, group);
            }
        }
    }

    private string IntactPath(StoredFile file, string remedy)
    {
        if (!file.IsIntact(Folder))
        {
            throw new InputException(
                $"{file.In(Folder)}: this file is missing, or has changed since the run wrote it. {remedy}"
            );
        }

        return file.In(Folder);
    }
}
