using System.Text;
using SfPlus.Files;

namespace SfPlus;

/// <summary>A reservoir system with its inflow record, read from their files or given in memory.</summary>
public sealed class Basin
{
    private readonly List<string> warnings = [];
    private readonly Lazy<RecordAccount> account;

    /// <summary>Where the basin came from. It is null for one that was given in memory.</summary>
    private readonly Origin? origin;

    /// <summary>Reads the system at once, and the record when it is first asked for.</summary>
    /// <param name="systemFile">The system file.</param>
    /// <param name="findRecord">Gives the record's files, from what the system file says of them.</param>
    /// <param name="decimalMark">A decimal mark to use in place of the system file's.</param>
    /// <param name="isStoredByRun">Whether the system file is a run's own copy.</param>
    internal Basin(
        InputFile systemFile,
        Func<SystemDefinition, RecordFiles> findRecord,
        char? decimalMark = null,
        bool isStoredByRun = false
    )
    {
        SystemDefinition definition = SystemReader
            .ReadDefinition(systemFile, warnings, isStoredByRun)
            .WithDecimalMark(decimalMark);
        System = definition.System;
        TableSources = definition.TableSources;
        origin = new Origin(
            SelfContained(systemFile, definition),
            definition.Record,
            new Lazy<RecordFiles>(() => findRecord(definition))
        );
        account = new Lazy<RecordAccount>(() => ReadRecord(RecordFiles, definition, warnings));
    }

    internal Basin(ReservoirSystem system, InflowRecord record)
        : this(system, new RecordAccount(record, Plants: []), warnings: [], origin: null) { }

    private Basin(ReservoirSystem system, RecordAccount account, IEnumerable<string> warnings, Origin? origin)
    {
        System = system;
        this.account = new Lazy<RecordAccount>(account);
        this.warnings.AddRange(warnings);
        this.origin = origin;
    }

    /// <summary>The plants and their uses.</summary>
    public ReservoirSystem System { get; }

    /// <summary>The inflow record. A record's file is read when this is first asked for.</summary>
    /// <exception cref="InputException">The record's file is missing or wrong.</exception>
    public InflowRecord Record => Account.Record;

    /// <summary>What looked like a mistake, or was adjusted, in the files read so far or the flows given.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>
    /// The system file, with the values of any published tables in it. Runs keep it, and nodes read it.
    /// </summary>
    internal InputFile SystemFile => RequireOrigin().SystemFile;

    /// <summary>How the values of the system's published tables were read.</summary>
    internal TableSource[] TableSources { get; private init; } = [];

    internal RecordFiles RecordFiles => RequireOrigin().RecordFiles.Value;

    /// <summary>The record, with what was understood of its files.</summary>
    internal RecordAccount Account => account.Value;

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
    /// say of a record's file. A site at which no water joins may be left out.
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
        return new Basin(system, new RecordAccount(record, Plants: []), warnings, origin: null);
    }

    internal static Basin Load(
        string? systemPath,
        string? inflowsPath,
        char? decimalMark,
        bool isStoredByRun = false
    ) =>
        new(
            ReadSystemFile(systemPath),
            definition => FindRecord(definition, systemPath, inflowsPath),
            decimalMark,
            isStoredByRun
        );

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
            SystemDefinition definition = SystemReader.Draft(systemFile, problems).WithDecimalMark(decimalMark);
            if (problems.Any)
            {
                errors.Add(problems.ToException());
            }

            // Without one sound id, there is nothing to look for in the record.
            if (definition.System.Plants.Count == 0)
            {
                return (null, [.. errors]);
            }

            // Warnings about the record weigh it against the plants' figures, so they wait until those are sound.
            RecordFiles files = FindRecord(definition, systemPath, inflowsPath);
            RecordAccount account = ReadRecord(files, definition, problems.Any ? [] : warnings);
            if (!problems.Any)
            {
                var origin = new Origin(
                    SelfContained(systemFile, definition),
                    definition.Record,
                    new Lazy<RecordFiles>(files)
                );
                var basin = new Basin(definition.System, account, warnings, origin)
                {
                    TableSources = definition.TableSources,
                };
                return (basin, []);
            }
        }
        catch (InputException error)
        {
            errors.Add(error);
        }

        return (null, [.. errors]);
    }

    /// <summary>Reads a series file for this system. Its warnings join the basin's.</summary>
    /// <param name="path">The file.</param>
    /// <param name="months">The months to keep of each series, or null for all.</param>
    /// <param name="startMonth">
    /// Their first month, from 1. Null leaves it to the file's dates, or to the system.
    /// </param>
    internal SeriesFile OpenSeries(string path, int? months, int? startMonth = null) =>
        SeriesFile.Open(path, System, new SeriesRequest(months, startMonth, origin?.Format.DecimalMark), warnings);

    private static InputFile ReadSystemFile(string? path) =>
        path is null ? InputFile.Embedded("system.toml") : InputFile.Read(path, Limits.SystemFileBytes, "system file");

    private static InputFile SelfContained(InputFile file, SystemDefinition definition) =>
        definition.SelfContainedToml is string text ? file with { Bytes = Encoding.UTF8.GetBytes(text) } : file;

    private static RecordFiles FindRecord(SystemDefinition definition, string? systemPath, string? inflowsPath)
    {
        if (inflowsPath is not null)
        {
            return RecordFiles.Of(definition, RecordFiles.ReadFile(inflowsPath));
        }

        return systemPath is null
            ? RecordFiles.Of(definition, InputFile.Embedded("inflows.csv"))
            : RecordFiles.NamedBy(definition, systemPath);
    }

    private static RecordAccount ReadRecord(RecordFiles files, SystemDefinition definition, List<string> warnings)
    {
        RecordAccount account = RecordReader.Read(files, definition, warnings);
        warnings.AddRange(account.Disclosures);
        return account;
    }

    private Origin RequireOrigin() =>
        origin ?? throw new InvalidOperationException("A basin that was given in memory has no files.");

    /// <summary>A basin's files, and what the first says of the second.</summary>
    private sealed record Origin(InputFile SystemFile, RecordFormat Format, Lazy<RecordFiles> RecordFiles);
}
