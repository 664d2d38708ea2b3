using SfPlus.Files;

namespace SfPlus;

/// <summary>A reservoir system with its inflow record, read from their files or given in memory.</summary>
public sealed class Basin
{
    private readonly List<string> warnings = [];
    private readonly Lazy<InflowRecord> record;

    /// <summary>Where the basin came from. It is null for one that was given in memory.</summary>
    private readonly Origin? origin;

    /// <summary>Reads the system at once, and the record when it is first asked for.</summary>
    /// <param name="systemFile">The system file.</param>
    /// <param name="findRecord">Gives the record's file, from what the system file says of it.</param>
    /// <param name="decimalMark">A decimal mark to use in place of the system file's.</param>
    internal Basin(InputFile systemFile, Func<RecordFormat, InputFile> findRecord, char? decimalMark = null)
    {
        (System, RecordFormat format) = SystemReader.ReadDefinition(systemFile, warnings).WithDecimalMark(decimalMark);
        origin = new Origin(systemFile, format, new Lazy<InputFile>(() => findRecord(format)));
        record = new Lazy<InflowRecord>(() => RecordReader.Read(RecordFile, System, format, warnings));
    }

    private Basin(ReservoirSystem system, InflowRecord record, IEnumerable<string> warnings, Origin? origin)
    {
        System = system;
        this.record = new Lazy<InflowRecord>(record);
        this.warnings.AddRange(warnings);
        this.origin = origin;
    }

    /// <summary>The plants and their uses.</summary>
    public ReservoirSystem System { get; }

    /// <summary>The inflow record. A record's file is read when this is first asked for.</summary>
    /// <exception cref="InputException">The record's file is missing or wrong.</exception>
    public InflowRecord Record => record.Value;

    /// <summary>What looked like a mistake, or was adjusted, in the files read so far or the flows given.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    internal InputFile SystemFile => RequireOrigin().SystemFile;

    internal InputFile RecordFile => RequireOrigin().RecordFile.Value;

    /// <summary>Reads a system file.</summary>
    /// <param name="systemPath">The file, or null for the built-in example, São Francisco.</param>
    /// <param name="inflowsPath">A record to use in place of the one that the system file names.</param>
    /// <exception cref="InputException">The system file is missing or wrong.</exception>
    public static Basin Load(string? systemPath = null, string? inflowsPath = null) =>
        Load(systemPath, inflowsPath, decimalMark: null);

    /// <summary>
    /// Joins a system with flows that are held in memory. They are copied, and checked like a record.
    /// </summary>
    /// <param name="system">The system, from a <see cref="SystemBuilder"/> or from another basin.</param>
    /// <param name="first">The month of each plant's first flow.</param>
    /// <param name="naturalM3s">
    /// Each plant's flows in consecutive months, by its id. They are natural flows in m³/s, whatever the system's keys
    /// say of a record's file.
    /// </param>
    /// <exception cref="InputException">A plant has no flows or too few, or a value is not a flow.</exception>
    public static Basin FromFlows(
        ReservoirSystem system,
        YearMonth first,
        IReadOnlyDictionary<string, double[]> naturalM3s
    )
    {
        ArgumentNullException.ThrowIfNull(system);
        ArgumentNullException.ThrowIfNull(naturalM3s);
        List<string> warnings = [];
        InflowRecord record = GivenFlows.ToRecord(system, first, naturalM3s, warnings);
        return new Basin(system, record, warnings, origin: null);
    }

    internal static Basin Load(string? systemPath, string? inflowsPath, char? decimalMark) =>
        new(ReadSystemFile(systemPath), format => ReadRecordFile(format, systemPath, inflowsPath), decimalMark);

    /// <summary>Reads both files to the end, once each, even if the first is wrong.</summary>
    /// <returns>
    /// The basin if both files are sound. Otherwise there is one error for each file at fault, with a line for each
    /// problem and the settings that their remedies speak of.
    /// </returns>
    internal static (Basin? Basin, InputException[] Errors) Check(
        string? systemPath,
        string? inflowsPath,
        char? decimalMark,
        List<string> warnings
    )
    {
        List<InputException> errors = [];
        try
        {
            InputFile systemFile = ReadSystemFile(systemPath);
            var problems = new Problems(systemFile.Name, warnings);
            (ReservoirSystem system, RecordFormat format) = SystemReader
                .Draft(systemFile, problems)
                .WithDecimalMark(decimalMark);
            if (problems.Any)
            {
                errors.Add(problems.ToException());
            }

            // Without one sound id, there is nothing to look for in the record.
            if (system.Plants.Count == 0)
            {
                return (null, [.. errors]);
            }

            // Warnings about the record weigh it against the plants' figures, so they wait until those are sound.
            InputFile recordFile = ReadRecordFile(format, systemPath, inflowsPath);
            InflowRecord record = RecordReader.Read(recordFile, system, format, problems.Any ? [] : warnings);
            if (!problems.Any)
            {
                var origin = new Origin(systemFile, format, new Lazy<InputFile>(recordFile));
                return (new Basin(system, record, warnings, origin), []);
            }
        }
        catch (InputException error)
        {
            errors.Add(error);
        }

        return (null, [.. errors]);
    }

    /// <summary>Reads a series file for this system. Its warnings join the basin's.</summary>
    internal SeriesFile OpenSeries(string path, int? months) =>
        SeriesFile.Open(path, System, months, warnings, origin?.Format.DecimalMark);

    private static InputFile ReadSystemFile(string? path) =>
        path is null ? InputFile.Embedded("system.toml") : InputFile.Read(path, Limits.SystemFileBytes, "system file");

    private static InputFile ReadRecordFile(RecordFormat format, string? systemPath, string? inflowsPath)
    {
        if (inflowsPath is not null)
        {
            return ReadRecordFile(inflowsPath);
        }

        if (systemPath is null)
        {
            return InputFile.Embedded("inflows.csv");
        }

        if (format.Path is null)
        {
            throw new InputException(
                $"{systemPath}: no inflow record is named. Add {TopKeys.Inflows} = \"FILE\" at the top, "
                    + "or give the record's path separately."
            )
            {
                Settings = [Setting.Inflows],
            };
        }

        string folder = Path.GetDirectoryName(systemPath) ?? "";
        return ReadRecordFile(Path.Combine(folder, format.Path));
    }

    private static InputFile ReadRecordFile(string path) =>
        InputFile.Read(path, Limits.RecordFileBytes, "inflow record");

    private Origin RequireOrigin() =>
        origin ?? throw new InvalidOperationException("A basin that was given in memory has no files.");

    /// <summary>A basin's files, and what the first says of the second.</summary>
    private sealed record Origin(InputFile SystemFile, RecordFormat Format, Lazy<InputFile> RecordFile);
}
