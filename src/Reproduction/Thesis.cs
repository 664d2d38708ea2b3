using System.Text.Json;

namespace SfPlus.Reproduction;

/// <summary>The published study and its figures, from examples/sao-francisco/thesis.json.</summary>
internal sealed record Thesis(
    string Source,
    double[] Factors,
    Thesis.Scenario[] Scenarios,
    Thesis.PriceSet[] Prices,
    string EconomicNote,
    Thesis.Site[] Sites,
    int[] Ensembles,
    int MainEnsemble,
    int ContinuousYears,
    double RecordCrossCorrelation,
    double[] SyntheticCrossQuartiles,
    double[] RungPct,
    Thesis.Test[] Tests
)
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
    };

    /// <summary>The scenarios that stand for quartiles, and that the later sections use.</summary>
    public IEnumerable<Scenario> Quartiles => Scenarios.Where(scenario => scenario.Quantile > 0);

    public static Thesis Load()
    {
        using Stream json = typeof(Thesis).Assembly.GetManifestResourceStream("thesis.json")!;
        return JsonSerializer.Deserialize<Thesis>(json, Options)!;
    }

    internal sealed record Scenario(
        string Name,
        string From,
        int Rung,
        double[] EnergyMw,
        double[] Gradients,
        double[] TransferMw,
        double[] TransferPct,
        double[] EconomicIrrigationM3s,
        double[] EconomicEnergyMw,
        double Quantile,
        double SyntheticGradient,
        string StorageFigure,
        string AlphaFigure,
        string ComparisonFigure
    )
    {
        public YearMonth FirstMonth => Files.DateText.Read(From).DayFirst!.Value;
    }

    internal sealed record PriceSet(double EnergyPerMwh, double RevenuePerHaYear, double FlowM3sPerHa);

    internal sealed record Site(
        string Plant,
        double[] MeanM3s,
        double[] SdM3s,
        double[][] Coefficients,
        double[] ResidualVariance,
        double RecordLag1,
        double[] SyntheticLag1,
        double ContinuousLag1
    );

    /// <summary>A test between two ensembles or, with no second, against the historical windows.</summary>
    internal sealed record Test(string Table, int First, int? Second, double Critical90, double Critical95, double D);
}
