namespace SfPlus.Optimizer;

/// <summary>A case on its way to an answer. The object is reused from case to case.</summary>
internal sealed class Case(Horizon horizon)
{
    /// <summary>Its place in the batch, or -1 when the object holds no case.</summary>
    public int Index { get; set; } = -1;

    public GridPoint Point { get; set; }

    /// <summary>By cell.</summary>
    public double[] NaturalM3s { get; } = new double[horizon.Cells];

    /// <summary>By cell: the local inflow, less fixed withdrawals and the evaporation of an empty lake.</summary>
    public double[] SupplyHm3 { get; } = new double[horizon.Cells];

    public int Rung { get; set; }

    /// <summary>Whether the rung is known to be feasible, or is only being tried.</summary>
    public bool IsProven { get; set; }

    public int Retries { get; set; }

    /// <summary>By rung, for those given up.</summary>
    public Shortage[] Shortages { get; } = new Shortage[horizon.RungCount];

    /// <summary>Whether the cautious walk of this rung broke a maximum outflow.</summary>
    public bool Flooded { get; set; }
}
