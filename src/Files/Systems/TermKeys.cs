namespace SfPlus.Files;

/// <summary>The keys of [[term]] tables. <see cref="TermCatalog"/> says which of them each kind of term has.</summary>
internal static class TermKeys
{
    private const string Monthly = "one number, or twelve from January";

    public static readonly Key<double[]> Weight = new("weight", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"What one unit of the term's amount counts in the objective: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<string> OnePlant = new("plant", new TextKind())
    {
        Description = "The id of the plant at which the term applies.",
        IsRequired = true,
    };

    public static readonly Key<string> OneOrEveryPlant = new("plant", new TextKind())
    {
        Description = "The id of the plant at which the term applies. Without it, it applies at all that it suits.",
    };

    public static readonly Key<double[]> TargetLevel = new("target_m", new MonthlyKind(Allowed.Any, Measure.Level))
    {
        Description = $"The level in m that the lake should have at a month's end: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> TargetVolume = new("target_hm3", new MonthlyKind(Allowed.Any, Measure.Volume))
    {
        Description = $"The volume in hm³ that the lake should have at a month's end: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> FloodLimit = new(
        "limit_m3s",
        new MonthlyKind(Allowed.NotNegative, Measure.Flow)
    )
    {
        Description = $"The outflow in m³/s above which the cost begins: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> Turbined = new("turbined", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"The cost of one m³/s through the turbines: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> Spilled = new("spilled", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"The cost of one m³/s of spill, which is at least that of turbined flow: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> Demand = new("demand_mw", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"The demand for energy in MW, of which thermal plants meet what the system does not: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> Price = new("price", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"The price of energy: {Monthly}.",
        IsRequired = true,
    };

    public static readonly Key<double[]> FirmEnergy = new("firm_mw", new MonthlyKind(Allowed.NotNegative))
    {
        Description = $"The energy in MW that is already committed, and earns nothing more: {Monthly}.",
        Default = 0,
    };
}
