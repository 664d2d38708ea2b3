namespace SfPlus;

/// <summary>What a reservoir must hold at the end of the horizon.</summary>
public enum FinalStorage
{
    /// <summary>Exactly its initial storage.</summary>
    Initial,

    /// <summary>Anything within the last month's bounds.</summary>
    Free,

    /// <summary>At least its <c>min_final_storage_pct</c>, or else its initial storage.</summary>
    Minimum,
}

/// <summary>The method that solves a case.</summary>
public enum SolverKind
{
    /// <summary>The interior-point method, one case per SIMD lane.</summary>
    Simd,

    /// <summary>Successive linear programming on GLOP.</summary>
    Slp,
}

/// <summary>The economic weights of the thesis's section 6.4.1. The objective becomes the annual revenue.</summary>
/// <param name="EnergyPerMwh">The price of energy.</param>
/// <param name="RevenuePerHaYear">What an irrigated hectare earns in a year.</param>
/// <param name="FlowM3sPerHa">The flow that a hectare takes.</param>
public sealed record Prices(double EnergyPerMwh, double RevenuePerHaYear, double FlowM3sPerHa)
{
    private const double MwhPerGwh = 1000;

    internal double PerMwYear => EnergyPerMwh * Months.HoursPerYear;

    internal double PerGwh => EnergyPerMwh * MwhPerGwh;

    internal double PerM3sYear => RevenuePerHaYear / FlowM3sPerHa;

    internal double PerHm3 => PerM3sYear / Months.Hm3PerM3sYear;
}

/// <summary>What varies between the cases of one series.</summary>
/// <param name="IrrigationFactor">Multiplies every irrigation demand.</param>
/// <param name="Alpha">
/// The weight of energy under the weighting method, where irrigation has 1 − alpha; null otherwise.
/// </param>
public readonly record struct GridPoint(double IrrigationFactor, double? Alpha = null)
{
    /// <summary>
    /// The MW that one m³/s of shortfall costs, under <see cref="Formulation.PricedShortages"/>; null otherwise.
    /// </summary>
    public double? ShortageCost { get; init; }
}

/// <summary>The choices that all the cases of a study share.</summary>
public sealed record Formulation
{
    /// <summary>The length of the horizon.</summary>
    public int Months { get; init; } = 72;

    /// <summary>The first month, from 1 for January; the system's if null.</summary>
    public int? StartMonth { get; init; }

    /// <summary>Whether each plant's <c>transfer_m3s</c> is withdrawn too.</summary>
    public bool Transfer { get; init; }

    /// <summary>Whether withdrawals are decisions, weighed by each case's alpha or by <see cref="Prices"/>.</summary>
    public bool Weighting { get; init; }

    /// <summary>
    /// Whether the first rung's flows and the demands may fall short, at each case's shortage cost. The ladder is then
    /// not used.
    /// </summary>
    public bool PricedShortages { get; init; }

    /// <summary>Economic weights for the weighting method, in place of alpha.</summary>
    public Prices? Prices { get; init; }

    /// <summary>Initial storage by plant id, in percent of useful volume, in place of the system's.</summary>
    public IReadOnlyDictionary<string, double> InitialStoragePct { get; init; } = new Dictionary<string, double>();

    /// <summary>What the reservoirs must hold at the end.</summary>
    public FinalStorage FinalStorage { get; init; }

    /// <summary>The solver to use.</summary>
    public SolverKind Solver { get; init; }
}
