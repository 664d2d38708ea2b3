namespace SfPlus.Optimizer.Simd;

/// <summary>
/// What the stages of a sweep hand each other about one reach in the month at hand. It is rewritten every month, so it
/// stays in the first-level cache. A month's constraints depend on the decisions only through the reaches' flows and
/// levels, so the Newton system is first built in those two, and then carried to the decisions by the chain rule.
/// </summary>
internal struct ReachScratch<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The part of the outflow that the decisions make, in m³/s. On the way back it is its change.</summary>
    public T Flow;

    /// <summary>The lake's mean level over the month. On the way back it is its change.</summary>
    public T Level;

    /// <summary>The right-hand side, by flow and by level.</summary>
    public T FlowRhs;
    public T LevelRhs;

    /// <summary>The symmetric 2 × 2 Newton matrix in flow and level.</summary>
    public T FlowFlow;
    public T LevelFlow;
    public T LevelLevel;

    /// <summary>The gain per metre of head at the present duals, which weighs the level curve's curvature.</summary>
    public T HeadPrice;

    /// <summary>The least slack that the reach's bounds start with, in m³/s. This one holds for all months.</summary>
    public T MinStartSlack;

    /// <summary>What a curved area, and what returns, add to the flow, or on the way back to its change.</summary>
    public T ByEvaporation;
    public T ByReturns;
}

/// <summary>The same for one place of the month's front.</summary>
internal struct FrontScratch<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The derivative of the outflow by the decision.</summary>
    public T FlowSlope;

    /// <summary>The first and second derivatives of the mean level by it, which are zero for a withdrawal.</summary>
    public T LevelSlope;
    public T LevelCurvature;

    /// <summary>The level at this volume.</summary>
    public T Level;

    /// <summary>The sum of the weights z/s of its two bounds. An opening volume's was counted a month before.</summary>
    public T BoundWeight;
}

/// <summary>
/// What stands in for a <see cref="Generator"/>'s constants in the month at hand, where they differ by lane. It is true
/// at the present flow and level, with its first derivatives.
/// </summary>
internal struct Station<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The outflow less the bypass.</summary>
    public T UsableM3s;

    public CurveLanes<T> Tailwater;
    public T HeadM;

    /// <summary>The largest flow of all the turbines, by the head.</summary>
    public CurveLanes<T> TurbinesM3s;

    /// <summary>This is 1 where the turbines run, and 0 where they stand still.</summary>
    public T Running;

    /// <summary>As in <see cref="Generator"/>.</summary>
    public T TurbineCap1;
    public T TurbineCap2;
}
