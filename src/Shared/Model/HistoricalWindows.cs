namespace SfPlus;

/// <summary>Every whole window of a record that begins in the start month, numbered by its first year.</summary>
internal sealed class HistoricalWindows(InflowRecord record, int startMonth, int months) : ISeriesStore
{
    private readonly YearMonth[] starts = record.WindowStarts(startMonth, months);

    public long Count => starts.Length;

    public long Number(long index) => starts[index].Year;

    public void Read(long index, Span<double> naturalM3s) => record.Window(starts[index], months).CopyTo(naturalM3s);
}
