using SfPlus.Studies;

namespace SfPlus.RunFolders;

/// <summary>A set of cases, kept as merged ranges: a few, however many cases there are.</summary>
internal sealed class CaseSet
{
    /// <summary>In rising order. No two overlap or touch.</summary>
    private readonly List<CaseRange> ranges = [];

    public long Count { get; private set; }

    /// <summary>Adds the range if none of its cases is in the set yet.</summary>
    public bool TryAdd(CaseRange range)
    {
        int place = ranges.FindIndex(known => known.End > range.First);
        if (place < 0)
        {
            place = ranges.Count;
        }
        else if (ranges[place].First < range.End)
        {
            return false;
        }

        ranges.Insert(place, range);
        Count += range.Count;
        MergeWithNext(place);
        MergeWithNext(place - 1);
        return true;
    }

    public bool ContainsAll(CaseRange range) => Gaps(range).Count == 0;

    /// <summary>The parts of the range that are not in the set.</summary>
    public List<CaseRange> Gaps(CaseRange within)
    {
        List<CaseRange> gaps = [];
        long next = within.First;
        foreach (CaseRange known in ranges.Where(known => known.End > within.First && known.First < within.End))
        {
            if (known.First > next)
            {
                gaps.Add(CaseRange.Between(next, known.First));
            }

            next = known.End;
        }

        if (next < within.End)
        {
            gaps.Add(CaseRange.Between(next, within.End));
        }

        return gaps;
    }

    private void MergeWithNext(int place)
    {
        if (place >= 0 && place + 1 < ranges.Count && ranges[place].End == ranges[place + 1].First)
        {
            ranges[place] = CaseRange.Between(ranges[place].First, ranges[place + 1].End);
            ranges.RemoveAt(place + 1);
        }
    }
}
