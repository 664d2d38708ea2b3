using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// The block of a month's matrix that ties its pivots to its closing volumes. The block is dense, but it is kept as the
/// few numbers of each reach that make it, and is applied along the river.
/// </summary>
internal sealed class Coupling(Workspace space, River river) : ICoupling
{
    private readonly Layout layout = space.Layout;

    private readonly (Kept FlowFlow, Kept LevelFlow, Kept LevelLevel)[] reaches =
    [
        .. space.Layout.Reaches.Select(_ => (space.Tape.Keep(), space.Tape.Keep(), space.Tape.Keep())),
    ];

    /// <summary>
    /// What the reaches' numbers leave out, by lake and then by pivot. A curved area has one such entry, and a term on
    /// the system's energy has them all. A zero takes no memory.
    /// </summary>
    private readonly Kept[][] byPlace = [.. space.Layout.Lakes.Select(_ => space.Tape.Keep(space.Layout.Stride))];

    /// <summary>Keeps the block of a month whose matrix is complete.</summary>
    public void Keep(Month month)
    {
        foreach (((Kept flowFlow, Kept levelFlow, Kept levelLevel), ReachTerms terms) in reaches.Zip(month.Reaches))
        {
            flowFlow.Value = terms.FlowFlow;
            levelFlow.Value = terms.LevelFlow;
            levelLevel.Value = terms.LevelLevel;
        }

        foreach ((int closing, int pivot, Kept entry) in Entries())
        {
            entry.Value = month[closing, pivot];
        }
    }

    public Real[] OnClosing(Real[] ofPivots) =>
        Times([.. ofPivots, .. Real.Zeros(layout.Lakes.Length)])[layout.Stride..];

    public Real[] OnPivots(Real[] ofClosing) => Times([.. Real.Zeros(layout.Stride), .. ofClosing])[..layout.Stride];

    /// <summary>
    /// Multiplies by the month's matrix. The callers give zeros for one side of the block and read only that side, so
    /// nothing outside the block counts.
    /// </summary>
    private Real[] Times(Real[] changes)
    {
        var month = new Month(layout) { Decisions = changes };
        river.FollowChanges(month);
        foreach (((Kept flowFlow, Kept levelFlow, Kept levelLevel), ReachTerms terms) in reaches.Zip(month.Reaches))
        {
            terms.FlowRhs = flowFlow.Value * terms.Flow + levelFlow.Value * terms.Level;
            terms.LevelRhs = levelFlow.Value * terms.Flow + levelLevel.Value * terms.Level;
        }

        foreach ((int closing, int pivot, Kept entry) in Entries())
        {
            month.Rhs[closing] += entry.Value * changes[pivot];
            month.Rhs[pivot] += entry.Value * changes[closing];
        }

        return river.RhsOf(month);
    }

    private IEnumerable<(int Closing, int Pivot, Kept Entry)> Entries() =>
        from row in byPlace.Index()
        from entry in row.Item.Index()
        select (layout.Stride + row.Index, entry.Index, entry.Item);
}
