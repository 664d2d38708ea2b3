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
        ReservoirSystem system = SystemReader.Read(systemFile, warnings);
        System = decimalMark is null ? system : system with { RecordFormat = system.RecordFormat with { DecimalMark = decimalMark } };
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
    public static Basin Load(string? systemPath = null, string? inflowsPath = null) => Load(systemPath, inflowsPath, null);

    internal static Basin Load(string? systemPath, string? inflowsPath, char? decimalMark)
    {
        InputFile FindRecord(ReservoirSystem system)
        {
            if (inflowsPath is null && systemPath is null)
            {
                return InputFile.Embedded("inflows.csv");
            }

            string named = inflowsPath ?? Path.Combine(Path.GetDirectoryName(systemPath) ?? "", system.RecordFormat.Path
                ?? throw new InputException($"{systemPath}: no inflow record is named. Add inflows = \"FILE\" at the top, or give --inflows FILE."));
            return InputFile.Read(named, Limits.RecordFileBytes, "inflow record");
        }

        InputFile file = systemPath is null ? InputFile.Embedded("system.toml") : InputFile.Read(systemPath, Limits.SystemFileBytes, "system file");
        return new Basin(file, FindRecord, decimalMark);
    }
}
