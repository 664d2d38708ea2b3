namespace SfPlus.Studies;

/// <summary>
/// A number that the solver computes for a case, and that is stored and becomes a column of the results.
/// </summary>
/// <param name="Column">The column's name.</param>
/// <param name="Edition">The first <see cref="Study.ColumnEdition"/> that has it.</param>
/// <param name="Of">Takes it from the solver's answer. It is NaN where the case has none.</param>
internal sealed record Figure(string Column, int Edition, Func<CaseResult, double> Of)
{
    /// <summary>How the report's table of means shows it; null to leave it out of that table.</summary>
    public MeanStyle? Mean { get; init; }

    /// <summary>Whether its column holds whole numbers.</summary>
    public bool IsCount { get; init; }

    /// <summary>If it is a choice, the words that its column holds, by the number that is stored.</summary>
    public string[]? Words { get; init; }
}

/// <summary>The title of a column of means, and the .NET format of its numbers.</summary>
internal sealed record MeanStyle(string Title, string Format);

/// <summary>
/// The figures of a case. One line here carries a figure from the solver into Parquet.
/// </summary>
internal static class Figures
{
    // The numbers that are stored for a rung's verdict.
    public const int Proved = 0;
    public const int Searched = 1;

    public static readonly Figure Objective = new("objective", Edition: 1, result => result.Objective)
    {
        Mean = new("Objective", "0.0##"),
    };

    public static readonly Figure EnergyMw = new("energy_mw", Edition: 1, result => result.EnergyMw);

    public static readonly Figure IrrigationM3s = new("irrigation_m3s", Edition: 1, result => result.IrrigationM3s)
    {
        Mean = new("Irrigation by the plants (m³/s)", "0.0#"),
    };

    public static readonly Figure SpillM3s = new("spill_m3s", Edition: 1, result => result.SpillM3s)
    {
        Mean = new("Spill (m³/s)", "0.0"),
    };

    public static readonly Figure MarginalMwPerM3s = new("marginal_mw_per_m3s", Edition: 1, result =>
        result.MarginalMwPerM3s
    )
    {
        Mean = new("Marginal cost (MW per m³/s)", "0.000"),
    };

    public static readonly Figure MaxViolation = new("max_violation", Edition: 1, result => result.MaxViolation);

    public static readonly Figure FlowShortM3s = new("flow_short_m3s", Edition: 2, result => result.FlowShortM3s);

    public static readonly Figure IrrigationShortM3s = new("irrigation_short_m3s", Edition: 2, result =>
        result.IrrigationShortM3s
    );

    public static readonly Figure ShortMonths = new("short_months", Edition: 2, result =>
        result.ShortMonths ?? double.NaN
    )
    {
        IsCount = true,
    };

    public static readonly Figure LeastEnergyMw = new("least_energy_mw", Edition: 2, result => result.LeastEnergyMw);

    public static readonly Figure EnergyGwhPerYear = new("energy_gwh_per_year", Edition: 2, result =>
        result.EnergyGwhPerYear
    );

    public static readonly Figure IrrigationHm3PerYear = new("irrigation_hm3_per_year", Edition: 2, result =>
        result.IrrigationHm3PerYear
    );

    public static readonly Figure ShortageCause = new("shortage_cause", Edition: 2, result =>
        (int?)result.ShortageCause ?? double.NaN
    )
    {
        Words = [.. Enum.GetValues<ShortageCause>().Select(Names.Option)],
    };

    public static readonly Figure EnergyShortMw = new("energy_short_mw", Edition: 3, result => result.EnergyShortMw)
    {
        Mean = new("Firm energy short (MW)", "0.0#"),
    };

    public static readonly Figure RungVerdict = new("rung_verdict", Edition: 3, result =>
        result.IsRungProved is bool isProved ? (isProved ? Proved : Searched) : double.NaN
    )
    {
        Words = ["proved", "searched"],
    };

    public static readonly Figure BreachHm3 = new("breach_hm3", Edition: 4, result => result.BreachHm3);

    public static readonly Figure FinalStoragePct = new("final_storage_pct", Edition: 4, result =>
        result.FinalStoragePct
    );

    public static readonly Figure ForesightEnergyMw = new("foresight_energy_mw", Edition: 4, result =>
        result.ForesightEnergyMw
    );

    public static readonly Figure ForesightObjective = new("foresight_objective", Edition: 4, result =>
        result.ForesightObjective
    );

    /// <summary>
    /// In the order in which they are stored. A new one goes last, with an edition that no stored run has.
    /// </summary>
    public static readonly IReadOnlyList<Figure> All =
    [
        Objective,
        EnergyMw,
        IrrigationM3s,
        SpillM3s,
        MarginalMwPerM3s,
        MaxViolation,
        FlowShortM3s,
        IrrigationShortM3s,
        ShortMonths,
        LeastEnergyMw,
        EnergyGwhPerYear,
        IrrigationHm3PerYear,
        ShortageCause,
        EnergyShortMw,
        RungVerdict,
        BreachHm3,
        FinalStoragePct,
        ForesightEnergyMw,
        ForesightObjective,
    ];
}
