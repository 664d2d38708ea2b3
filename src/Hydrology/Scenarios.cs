using SfPlus.Tables;

namespace SfPlus.Hydrology;

/// <summary>The record's windows ranked by the mean natural flow at the outlets, as in the thesis's section 6.1.</summary>
internal sealed class Scenarios
{
    /// <summary>Each scenario is the window nearest to this place between the driest and the wettest.</summary>
    private static readonly Dictionary<string, double> Places = new()
    {
        ["critical"] = 0,
        ["dry"] = 0.25,
        ["median"] = 0.5,
        ["wet"] = 0.75,
    };

    private readonly (YearMonth From, double MeanM3s)[] ranked;
    private readonly int months;

    public Scenarios(Basin basin, int startMonth, int months)
    {
        IReadOnlyList<Plant> plants = basin.System.Plants;
        double Mean(YearMonth from) =>
            basin
                .Record.Window(from, months)
                .ToArray()
                .Where((_, cell) => plants[cell % plants.Count].Downstream < 0)
                .Sum() / months;
        ranked =
        [
            .. basin
                .Record.WindowStarts(startMonth, months)
                .Select(from => (from, Mean(from)))
                .OrderBy(window => window.Item2),
        ];
        this.months = months;
    }

    public static IReadOnlyCollection<string> Names => Places.Keys;

    public YearMonth Pick(string name) =>
        ranked[(int)Math.Round(Places[name] * (ranked.Length - 1), MidpointRounding.AwayFromZero)].From;

    public Table Table() =>
        Tables
            .Table.Of("windows", "Windows of the record, driest first", ranked.Index())
            .Count("rank", "Rank", window => window.Index + 1)
            .Text("from", "From", window => window.Item.From.ToString())
            .Text("to", "To", window => window.Item.From.Plus(months - 1).ToString())
            .Number("mean_flow_m3s", "Mean flow at the outlet (m³/s)", "0.0", window => window.Item.MeanM3s)
            .Number("probability", "Share drier", "0%", window => window.Index / Math.Max(1.0, ranked.Length - 1))
            .Text("scenario", "Scenario", window =>
                string.Join(", ", Names.Where(name => Pick(name) == window.Item.From))
            )
            .Build();
}
