using System.Runtime.InteropServices;
using SfPlus.Files;
using SfPlus.Output;
using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>A study with its inputs, read and checked: all that the coordinator needs to brief nodes and to fill a folder.</summary>
internal sealed class RunPlan(Basin basin, Study study, ISeriesStore? series) : IDisposable
{
    /// <summary>Keeps a shard's messages, and the memory of those in flight, small.</summary>
    private const int MostShardBytes = 2 << 20;

    private RunInputs? inputs;

    public Basin Basin => basin;

    public Study Study => study;

    public RowLayout Layout { get; } = new(new Horizon(basin.System, study.Formulation), study);

    public int MostShardCases =>
        Math.Max(
            8,
            MostShardBytes
                / (Layout.Bytes + (series is null ? 0 : Layout.Horizon.Cells * sizeof(double) / Layout.Grid.Length))
        );

    public RunInputs Inputs =>
        inputs ??= new(
            new StoredFile("inputs/system.toml", basin.SystemFile.Sha256()),
            series is SeriesFile
                ? null
                : new StoredFile(CopyName("inflows", basin.RecordFile.Name), basin.RecordFile.Sha256()),
            series is SeriesFile file
                ? new StoredFile(CopyName("series", file.Path), StoredFiles.Sha256(file.Path))
                : null
        );

    public Assignment Assignment() =>
        new(study, basin.SystemFile.Bytes.Length)
        {
            Payload = (byte[])[.. basin.SystemFile.Bytes, .. series is null ? basin.RecordFile.Bytes : []],
        };

    public long SeriesNumber(long caseId) => series?.Number(caseId / Layout.Grid.Length) ?? caseId / Layout.Grid.Length;

    /// <summary>A lease with the series that its cases need, unless the node generates them.</summary>
    public Lease Lease(long id, CaseRange cases, string? traceParent)
    {
        if (series is null)
        {
            return new Lease(id, cases, null, traceParent);
        }

        (long first, int cells) = (cases.First / Layout.Grid.Length, Layout.Horizon.Cells);
        long[] numbers = new long[(cases.End - 1) / Layout.Grid.Length - first + 1];
        byte[] flows = new byte[numbers.Length * cells * sizeof(double)];
        for (int index = 0; index < numbers.Length; index++)
        {
            numbers[index] = series.Number(first + index);
            series.Read(first + index, MemoryMarshal.Cast<byte, double>(flows.AsSpan()).Slice(index * cells, cells));
        }

        return new Lease(id, cases, numbers, traceParent) { Payload = flows };
    }

    /// <summary>Puts a copy of each input where the manifest says, unless an intact one is there.</summary>
    public void CopyInputs(string folder, RunInputs stored)
    {
        void Copy(StoredFile? copy, Func<Stream> open)
        {
            if (copy is not null && !copy.IsIntact(folder))
            {
                using Stream source = open();
                AtomicFile.Write(copy.In(folder), source.CopyTo);
            }
        }

        Copy(stored.System, () => new MemoryStream(basin.SystemFile.Bytes));
        Copy(stored.Inflows, () => new MemoryStream(basin.RecordFile.Bytes));
        Copy(stored.Series, () => InputFile.Open(((SeriesFile)series!).Path, "series file"));
    }

    public void Dispose() => (series as IDisposable)?.Dispose();

    private static string CopyName(string role, string original) =>
        $"inputs/{role}{Path.GetExtension(original).ToLowerInvariant()}";
}
