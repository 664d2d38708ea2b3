namespace SfPlus.Optimizer.Problem;

/// <summary>Where an attempt of the interior-point method stands.</summary>
internal enum Progress
{
    /// <summary>It has not begun.</summary>
    Waiting,
    Running,

    /// <summary>It has gone as far as single precision can take it.</summary>
    Approached,

    /// <summary>
    /// It was holding up its group, and goes on in another. The next is the same for double precision.
    /// </summary>
    SuspendedInSingle,
    SuspendedInDouble,

    /// <summary>The stopping rule is met.</summary>
    Converged,

    /// <summary>It has used up its iterations, or its numbers have overflowed.</summary>
    Stalled,
}

/// <summary>The limits of a case that is <see cref="Regime.HeldToRule"/>, by cell, in place of its horizon's.</summary>
internal sealed class HeldLimits(Horizon horizon)
{
    /// <summary>This and the next differ from the horizon's only in the last month, where they are equal.</summary>
    public double[] LowHm3 { get; } = [.. horizon.LowHm3];

    public double[] HighHm3 { get; } = [.. horizon.HighHm3];

    public double[] MinOutflowM3s { get; } = new double[horizon.Cells];
}

/// <summary>A case on its way to an answer. The object is reused from case to case.</summary>
internal sealed class Case(Horizon horizon)
{
    /// <summary>The case's place in its batch.</summary>
    public int Index { get; private set; }

    public GridPoint Point { get; set; }

    /// <summary>The natural flows, by cell.</summary>
    public double[] NaturalM3s { get; } = new double[horizon.Cells];

    /// <summary>The local inflow less fixed withdrawals and the evaporation of an empty lake, by cell.</summary>
    /// <remarks>Which withdrawals are fixed depends on the water balance that last filled it in.</remarks>
    public double[] SupplyHm3 { get; } = new double[horizon.Cells];

    public HeldLimits? Held { get; } = horizon.Regime == Regime.HeldToRule ? new(horizon) : null;

    /// <summary>The rung of the ladder that is being tried, or solved on.</summary>
    public int Rung { get; set; }

    /// <summary>What forces a shortage on the case, if anything does.</summary>
    public ShortageCause Cause { get; set; }

    /// <summary>
    /// Under priced shortages, roughly the mean flow that is lacking for the first rung and the demands.
    /// </summary>
    public double MissingM3s { get; set; }

    /// <summary>The evaporation that no operation can supply, by cell.</summary>
    public double[] UnmetEvaporationHm3 { get; } = new double[horizon.Cells];

    /// <summary>Whether any of that is above zero.</summary>
    public bool HasUnmetEvaporation { get; private set; }

    /// <summary>Whether each rung that was given up is proved infeasible.</summary>
    public bool IsRungProved { get; set; }

    /// <summary>
    /// The closing volumes, by cell, of a schedule that holds the rung. They are set only if the balance is not linear.
    /// </summary>
    public double[] FeasibleHm3 { get; } = new double[horizon.Cells];

    /// <summary>The search among plans, once a case of a system with power pools has reached a solver.</summary>
    public PoolSearch? Search { get; set; }

    /// <summary>The plan on which it is being solved, if the system has power pools.</summary>
    public PoolPlan? Plan => Search?.Plan;

    /// <summary>The sizes by which the interior-point method starts and stops it.</summary>
    public Scale Scale { get; set; }

    /// <summary>The iterations of its last attempt in a lane.</summary>
    public int Iterations { get; set; }

    /// <summary>Where that attempt stands.</summary>
    public Progress Progress { get; set; }

    /// <summary>
    /// While that attempt is suspended, its iterate and the lengths of the step that it has yet to take.
    /// </summary>
    public (double[] Iterate, double PrimalStepLength, double DualStepLength) Saved { get; set; } = ([], 0, 0);

    /// <summary>How the case ends without reaching a solver, if it does.</summary>
    public CaseStatus? Ending { get; set; }

    /// <summary>The attempts in a lane that came to nothing.</summary>
    public int Retries { get; set; }

    /// <summary>Why each rung before <see cref="Rung"/> was given up.</summary>
    public Shortage[] Shortages { get; } = new Shortage[horizon.RungCount];

    /// <summary>Takes up a case whose natural flows have been filled in.</summary>
    public void Begin(int index, GridPoint point)
    {
        Index = index;
        Point = point;
        Rung = 0;
        Retries = 0;
        if (HasUnmetEvaporation)
        {
            Array.Clear(UnmetEvaporationHm3);
            HasUnmetEvaporation = false;
        }
    }

    /// <summary>Takes up another's case, to try it under a different water balance.</summary>
    public void Copy(Case other)
    {
        Begin(other.Index, other.Point);
        other.NaturalM3s.CopyTo(NaturalM3s, 0);
        if (other.HasUnmetEvaporation)
        {
            Forgive(other.UnmetEvaporationHm3);
        }
    }

    /// <summary>Notes evaporation that does not take place. The supply must then be filled in again.</summary>
    public void Forgive(double[] evaporationHm3)
    {
        evaporationHm3.CopyTo(UnmetEvaporationHm3, 0);
        HasUnmetEvaporation = true;
    }
}
