using System.IO.Compression;

namespace SfPlus.Files;

/// <summary>The file or files of a record, and which of them has each plant's flows.</summary>
internal sealed class RecordFiles
{
    /// <summary>The folder of an archive that holds a record's files. It tells the archive from a workbook.</summary>
    private const string ArchiveFolder = "gauges/";

    /// <summary>Stands for the path of a plant that needs flows, where the system file names no record.</summary>
    private const string NoPath = "";

    /// <summary>More than a zip file adds for an entry. The archive must be within the limit too.</summary>
    private const int ArchiveBytesPerFile = 4096;

    /// <summary>The same files must always give the same archive, since a resume compares its hash.</summary>
    private static readonly DateTime ArchiveTime = new(2000, 1, 1);

    /// <summary>A site that needs no flows may have no file.</summary>
    private readonly InputFile?[] byPlant;
    private readonly Lazy<InputFile> asOne;

    private RecordFiles(InputFile?[] byPlant, Func<InputFile> asOne)
    {
        this.byPlant = byPlant;
        this.asOne = new Lazy<InputFile>(asOne);
    }

    /// <summary>The record as a run keeps it: its file, or an archive of them if it has several.</summary>
    public InputFile AsOne => asOne.Value;

    /// <summary>What messages call the record.</summary>
    public string Name =>
        Groups.Count() is > 1 and int count
            ? $"{Groups.First().Key.Name} and {Plural.Count(count - 1, "more file")}"
            : Groups.First().Key.Name;

    /// <summary>Each file with the plants that it is to give flows to.</summary>
    public IEnumerable<IGrouping<InputFile, int>> Groups =>
        Enumerable
            .Range(0, byPlant.Length)
            .Where(plant => byPlant[plant] is not null)
            .GroupBy(plant => byPlant[plant]!);

    public static InputFile ReadFile(string path) => InputFile.Read(path, Limits.RecordFileBytes, "inflow record");

    /// <summary>Reads the files that a system file names.</summary>
    public static RecordFiles NamedBy(SystemDefinition definition, string systemPath)
    {
        if (Array.IndexOf(PathsOf(definition), NoPath) is >= 0 and int lacking)
        {
            bool haveOthers = definition.System.Plants.Any(plant => plant.InflowsPath is not null);
            string forPlant = haveOthers ? $" for plant '{definition.System.Plants[lacking].Id}'" : "";
            throw new InputException(
                $"{systemPath}: no inflow record is named{forPlant}. Add {TopKeys.Inflows} = \"FILE\" at the top, "
                    + "or give the record's path separately."
            )
            {
                Settings = [Setting.Inflows],
            };
        }

        string folder = Path.GetDirectoryName(systemPath) ?? "";
        string[] paths = DistinctPathsOf(definition);
        InputFile[] files = Array.ConvertAll(paths, path => ReadFile(Path.Combine(folder, path)));
        if (
            files.Length > 1
            && files.Sum(file => (long)file.Bytes.Length + ArchiveBytesPerFile) > Limits.RecordFileBytes
        )
        {
            throw new InputException(
                $"{systemPath}: the record's files together are over the limit of {Limits.RecordFileBytes >> 20} MB. "
                    + "Leave out the sites and the columns that no plant uses."
            );
        }

        return new RecordFiles(ByPlant(definition, files), () => files is [InputFile only] ? only : Pack(paths, files));
    }

    /// <summary>A file that takes the place of all those that the system names, or a run's archive of them.</summary>
    public static RecordFiles Of(SystemDefinition definition, InputFile file)
    {
        InputFile?[] byPlant = IsArchive(file)
            ? ByPlant(definition, Unpack(file, DistinctPathsOf(definition)))
            : [.. definition.System.Plants.Select(_ => file)];
        return new RecordFiles(byPlant, () => file);
    }

    /// <summary>Each plant's path, or null for a site that has none and needs none.</summary>
    private static string?[] PathsOf(SystemDefinition definition) =>
        [
            .. definition.System.Plants.Select(
                (plant, index) =>
                    plant.InflowsPath ?? definition.Record.Path ?? (definition.System.NeedsFlows(index) ? NoPath : null)
            ),
        ];

    private static string[] DistinctPathsOf(SystemDefinition definition) =>
        [.. PathsOf(definition).OfType<string>().Distinct()];

    private static InputFile?[] ByPlant(SystemDefinition definition, InputFile[] files)
    {
        string[] paths = DistinctPathsOf(definition);
        return Array.ConvertAll(PathsOf(definition), path => path is null ? null : files[Array.IndexOf(paths, path)]);
    }

    private static string EntryName(int index, string path) => $"{ArchiveFolder}{index + 1}-{Path.GetFileName(path)}";

    /// <summary>A zip file has its first entry's name at a fixed place.</summary>
    private static bool IsArchive(InputFile file)
    {
        const int NameOffset = 30;
        return file.Bytes is [(byte)'P', (byte)'K', 3, 4, ..]
            && file.Bytes.Skip(NameOffset)
                .Take(ArchiveFolder.Length)
                .SequenceEqual(ArchiveFolder.Select(letter => (byte)letter));
    }

    private static InputFile Pack(string[] paths, InputFile[] files)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((int index, InputFile file) in files.Index())
            {
                ZipArchiveEntry entry = archive.CreateEntry(
                    EntryName(index, paths[index]),
                    CompressionLevel.NoCompression
                );
                entry.LastWriteTime = ArchiveTime;
                using Stream content = entry.Open();
                content.Write(file.Bytes);
            }
        }

        return new InputFile("inflows.zip", bytes.ToArray());
    }

    private static InputFile[] Unpack(InputFile file, string[] paths)
    {
        using var archive = new Archive(file);
        InputFile Entry(string path, int index) =>
            archive.Names.Contains(EntryName(index, path))
                ? archive.Read(EntryName(index, path), Limits.RecordFileBytes)
                : throw new InputException(
                    $"{file.Name}: this archive has no {EntryName(index, path)}. "
                        + "Use it with the system file of the run that made it."
                );

        return [.. paths.Select(Entry)];
    }
}
