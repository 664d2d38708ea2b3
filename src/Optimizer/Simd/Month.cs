using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Simd;

/// <summary>
/// What the stages of a sweep hand each other about the month at hand. Most constraints depend on the decisions only
/// through a reach's flow and level, so the Newton system is first built in those two. The <see cref="River"/> then
/// carries it to the decisions by the chain rule.
/// </summary>
internal sealed class Month(Layout layout)
{
    private readonly Dictionary<(int Row, int Column), Real> entries = [];

    /// <summary>By reach, with one more for the sea, whose right-hand side and matrix stay zero.</summary>
    public ReachTerms[] Reaches { get; } =
    [.. Enumerable.Range(0, layout.Reaches.Length + 1).Select(_ => new ReachTerms())];

    /// <summary>The decisions, by place. On the way back they are their changes.</summary>
    public Real[] Decisions { get; set; } = Real.Zeros(layout.FrontSize);

    /// <summary>What the right-hand side has by place, beside what it has by reach.</summary>
    public Real[] Rhs { get; } = Real.Zeros(layout.FrontSize);

    /// <summary>
    /// The system's energy after the predictor's step, or its change under the corrector's, if the decisions did not
    /// move.
    /// </summary>
    public Real EnergyMw { get; set; } = 0;

    /// <summary>How far a unit price would move that energy.</summary>
    public Real EnergyPerPrice { get; set; } = 0;

    /// <summary>On the way back, what a cost on the system's energy adds to the price of each plant's.</summary>
    public Real EnergyPriceChange { get; set; } = 0;

    /// <summary>What the matrix has by place, on or below its diagonal, beside what it has by reach.</summary>
    public Real this[int row, int column]
    {
        get => entries.GetValueOrDefault((row, column), Real.Zero);
        set => entries[(row, column)] = value;
    }
}

/// <summary>One reach in the month at hand.</summary>
internal sealed class ReachTerms
{
    /// <summary>The part of the outflow that the decisions make, in m³/s. On the way back it is its change.</summary>
    public Real Flow { get; set; } = 0;

    /// <summary>The lake's mean level over the month. On the way back it is its change.</summary>
    public Real Level { get; set; } = 0;

    /// <summary>The right-hand side by flow.</summary>
    public Real FlowRhs { get; set; } = 0;

    public Real LevelRhs { get; set; } = 0;

    /// <summary>This and the next two are the symmetric 2 × 2 Newton matrix in flow and level.</summary>
    public Real FlowFlow { get; set; } = 0;

    public Real LevelFlow { get; set; } = 0;

    public Real LevelLevel { get; set; } = 0;

    /// <summary>The gain per metre of head at the present duals, which weighs the level curve's curvature.</summary>
    public Real HeadPrice { get; set; } = 0;

    /// <summary>Roughly the gain per m³/s through this reach alone, which weighs the curvature of the areas.</summary>
    public Real FlowPrice { get; set; } = 0;

    /// <summary>The derivative of the system's energy by the flow.</summary>
    public Real EnergyByFlow { get; set; } = 0;

    public Real EnergyByLevel { get; set; } = 0;

    /// <summary>Adds weight × G·Gᵀ to the matrix, for a gradient G by flow and level.</summary>
    public void AddToMatrix(Real weight, Real byFlow, Real byLevel)
    {
        Real weightedByFlow = weight * byFlow;
        FlowFlow += weightedByFlow * byFlow;
        LevelFlow += weightedByFlow * byLevel;
        LevelLevel += weight * byLevel * byLevel;
    }
}
