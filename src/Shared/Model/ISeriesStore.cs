namespace SfPlus;

/// <summary>Series that exist beforehand, and that the coordinator sends to the nodes with their shards.</summary>
internal interface ISeriesStore
{
    long Count { get; }

    /// <summary>The number under which the results show a series.</summary>
    long Number(long index);

    /// <summary>Fills in a series' natural flows, by month and then by plant.</summary>
    void Read(long index, Span<double> naturalM3s);
}

/// <summary>Every whole window of a record that begins in the start month, numbered by its first year.</summary>
internal sealed class HistoricalWindows(InflowRecord record, int startMonth, int months) : ISeriesStore
{
    private readonly YearMonth[] starts = record.WindowStarts(startMonth, months);

    public long Count => starts.Length;

    public long Number(long index) => starts[index].Year;

    public void Read(long index, Span<double> naturalM3s) => record.Window(starts[index], months).CopyTo(naturalM3s);
}
