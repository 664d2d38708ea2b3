using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>What all the parts of the program are recorded with.</summary>
internal sealed class Workspace
{
    public Workspace(WaterBalance balance)
    {
        Balance = balance;
        Layout = new Layout(balance.Horizon);
        Tape = new Tape(balance.Horizon.Steps);
        Inputs = new Inputs(Tape, balance, Layout);
        Iteration = new Iteration(Tape);
    }

    public WaterBalance Balance { get; }

    public Horizon Horizon => Balance.Horizon;

    public Layout Layout { get; }

    public Tape Tape { get; }

    public Inputs Inputs { get; }

    public Iteration Iteration { get; }

    public bool HasTables => Horizon.Plants.Any(plant => plant.HasTable);

    /// <summary>How much the month counts in the objective.</summary>
    public Real MonthWeight => Real.ByMonth(Horizon.StepWeights);

    /// <summary>A month's constraints, in the order in which they were made.</summary>
    public List<IConstraint> Constraints { get; } = [];

    /// <summary>The inequalities that those consist of. Their slacks, duals and steps are the whole iterate.</summary>
    public List<Inequality> Inequalities { get; } = [];
}

/// <summary>A part of the program: the decisions, or a kind of constraint or cost on them.</summary>
internal interface IStage
{
    /// <summary>Takes the last step, and adds its share to the month's Newton system.</summary>
    void Linearize(Month month);

    /// <summary>Adds, by plant, what its duals say that one more m³/s through the plant gains.</summary>
    void AddPrices(Real[] prices) { }
}

/// <summary>What every constraint does in the three sweeps that follow the linearization.</summary>
internal interface IConstraint
{
    void AddCorrectorRhs(Month month);

    /// <summary>Recovers the steps of its slacks and duals, from those of the decisions.</summary>
    void RecoverStep(Month month, Pass pass);
}
