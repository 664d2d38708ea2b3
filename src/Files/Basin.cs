using SfPlus.Files;

namespace SfPlus;

/// <summary>A reservoir system with its inflow record, as read from their files.</summary>
public sealed class Basin
{
    private readonly Lazy<InflowRecord> record;
    private readonly Lazy<InputFile> recordFile;
    private readonly List<string> warnings = [];

    internal Basin(InputFile systemFile, Func<ReservoirSystem, InputFile> findRecord, char? decimalMark = null)
    {
        SystemFile = systemFile;
        System = WithMark(SystemReader.Read(systemFile, warnings), decimalMark);
        recordFile = new(() => findRecord(System));
        record = new(() => RecordReader.Read(RecordFile, System, warnings));
    }

    /// <summary>The plants and their uses.</summary>
    public ReservoirSystem System { get; }

    /// <summary>The inflow record. It is read when first asked for.</summary>
    /// <exception cref="InputException">The record's file is missing or wrong.</exception>
    public InflowRecord Record => record.Value;

    /// <summary>What looked like a mistake, or was adjusted, in the files read so far.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    internal InputFile SystemFile { get; }

    internal InputFile RecordFile => recordFile.Value;

    /// <summary>Reads a system file.</summary>
    /// <param name="systemPath">The file, or null for the built-in example, São Francisco.</param>
    /// <param name="inflowsPath">A record to use in place of the one that the system file names.</param>
    /// <exception cref="InputException">The system file is missing or wrong.</exception>
    public static Basin Load(string? systemPath = null, string? inflowsPath = null) =>
        Load(systemPath, inflowsPath, null);

    internal static Basin Load(string? systemPath, string? inflowsPath, char? decimalMark) =>
        new(ReadSystemFile(systemPath), system => ReadRecordFile(system, systemPath, inflowsPath), decimalMark);

    /// <summary>Reads both files to the end: the basin if they are sound, and otherwise all their errors.</summary>
    internal static (Basin? Basin, string[] Errors) Check(
        string? systemPath,
        string? inflowsPath,
        char? decimalMark,
        List<string> warnings
    )
    {
        List<string> errors = [];
        void Attempt(Action read)
        {
            try
            {
                read();
            }
            catch (InputException error)
            {
                errors.AddRange(error.Message.Split('\n'));
            }
        }

        Attempt(() =>
        {
            InputFile file = ReadSystemFile(systemPath);
            var problems = new Problems(file.Name, warnings);
            ReservoirSystem draft = WithMark(SystemReader.Draft(file, problems), decimalMark);
            Attempt(problems.ThrowIfAny);
            if (draft.Plants.Count > 0)
            {
                // Warnings about the record weigh it against the plants' figures, so they wait until those are sound.
                RecordReader.Read(
                    ReadRecordFile(draft, systemPath, inflowsPath),
                    draft,
                    errors.Count == 0 ? warnings : []
                );
            }
        });
        return (errors.Count == 0 ? Load(systemPath, inflowsPath, decimalMark) : null, [.. errors]);
    }

    /// <summary>Reads a series file for this system. Its warnings join the basin's.</summary>
    internal SeriesFile OpenSeries(string path, int? months) => SeriesFile.Open(path, System, months, warnings);

    private static ReservoirSystem WithMark(ReservoirSystem system, char? decimalMark) =>
        system with
        {
            RecordFormat = system.RecordFormat with { DecimalMark = decimalMark ?? system.RecordFormat.DecimalMark },
        };

    private static InputFile ReadSystemFile(string? path) =>
        path is null ? InputFile.Embedded("system.toml") : InputFile.Read(path, Limits.SystemFileBytes, "system file");

    private static InputFile ReadRecordFile(ReservoirSystem system, string? systemPath, string? inflowsPath)
    {
        if (inflowsPath is null && systemPath is null)
        {
            return InputFile.Embedded("inflows.csv");
        }

        string path = inflowsPath
            ?? Path.Combine(
                Path.GetDirectoryName(systemPath) ?? "",
                system.RecordFormat.Path
                    ?? throw new InputException(
                        $"{systemPath}: no inflow record is named. Add inflows = \"FILE\" at the top, or give --inflows FILE."
                    )
            );
        return InputFile.Read(path, Limits.RecordFileBytes, "inflow record");
    }
}
