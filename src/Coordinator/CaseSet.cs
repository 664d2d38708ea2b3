using SfPlus.Studies;

namespace SfPlus.Coordinator;

/// <summary>A set of cases, kept as merged ranges: a few, however many cases there are.</summary>
internal sealed class CaseSet
{
    private readonly List<CaseRange> ranges = [];

    public long Count { get; private set; }

    /// <summary>Adds the range if none of its cases is in the set yet.</summary>
    public bool TryAdd(CaseRange range)
    {
        int next = ranges.FindIndex(known => known.End > range.First) is int found and >= 0 ? found : ranges.Count;
        if (next < ranges.Count && ranges[next].First < range.End)
        {
            return false;
        }

        Count += range.Count;
        ranges.Insert(next, range);
        for (int left = Math.Min(next, ranges.Count - 2); left >= Math.Max(0, next - 1); left--)
        {
            if (ranges[left].End == ranges[left + 1].First)
            {
                ranges[left] = new CaseRange(ranges[left].First, ranges[left].Count + ranges[left + 1].Count);
                ranges.RemoveAt(left + 1);
            }
        }

        return true;
    }

    /// <summary>The parts of the range that are not in the set.</summary>
    public List<CaseRange> Gaps(CaseRange within)
    {
        List<CaseRange> gaps = [];
        long from = within.First;
        foreach (
            CaseRange known in ranges
                .Where(known => known.End > within.First && known.First < within.End)
                .Append(new CaseRange(within.End, 0))
        )
        {
            if (known.First > from)
            {
                gaps.Add(new CaseRange(from, known.First - from));
            }

            from = known.End;
        }

        return gaps;
    }
}
