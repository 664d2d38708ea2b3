namespace SfPlus.Optimizer.Simd;

/// <summary>
/// What the stages of a sweep hand each other about one reach in the month at hand. It is rewritten every month, so it
/// stays in the first-level cache. Gradients are of the objective; curvatures are of its negative.
/// </summary>
internal struct ReachMonth<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The part of the outflow that the decisions make, in m³/s; on the way back, its change.</summary>
    public T Flow;

    /// <summary>The lake's mean level; on the way back, its change.</summary>
    public T Level;

    public T ByFlow;
    public T ByLevel;
    public T FlowFlow;
    public T LevelFlow;
    public T LevelLevel;

    /// <summary>The worth of a metre of head at the present duals, which weighs the level curve's own curvature.</summary>
    public T HeadWorth;

    /// <summary>The least slack that the reach's bounds start with, in m³/s. This one holds for all months.</summary>
    public T StartSlack;
}

/// <summary>The same for one decision of the month's front.</summary>
internal struct FrontMonth<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The outflow's derivative by the decision.</summary>
    public T OnFlow;

    /// <summary>The mean level's first and second derivatives by it.</summary>
    public T OnLevel;
    public T LevelBend;

    /// <summary>The level at this volume.</summary>
    public T Level;

    /// <summary>The weight of its two bounds.</summary>
    public T Weight;
}
