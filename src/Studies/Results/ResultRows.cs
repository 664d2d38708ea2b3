namespace SfPlus.Studies;

/// <summary>
/// The results of consecutive cases, in the form in which they cross the network and enter the journal.
/// </summary>
internal sealed class ResultRows(RowLayout layout, CaseRange cases, Memory<byte> bytes)
{
    /// <summary>Rows that are yet to be filled in.</summary>
    public ResultRows(RowLayout layout, CaseRange cases)
        : this(layout, cases, new byte[cases.Count * layout.Bytes]) { }

    public CaseRange Cases => cases;

    public Memory<byte> Bytes => bytes;

    public CaseRow this[int index] => new(layout, cases.First + index, bytes.Slice(index * layout.Bytes, layout.Bytes));

    public CaseCounts CountByStatus()
    {
        CaseCounts counts = default;
        for (int index = 0; index < cases.Count; index++)
        {
            counts += CaseCounts.Of(this[index].Head.Status);
        }

        return counts;
    }
}
