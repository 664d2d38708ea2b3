using SfPlus.Tables;

namespace SfPlus.Hydrology;

/// <summary>
/// The record's windows, ranked by the mean natural flow at the outlets, as in the thesis's section 6.1.
/// </summary>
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

    private readonly Window[] driestFirst;
    private readonly int months;

    public Scenarios(Basin basin, int startMonth, int months)
    {
        this.months = months;
        IEnumerable<Window> windows = basin
            .Record.WindowStarts(startMonth, months)
            .Select(from => new Window(from, MeanAtOutlets(basin, from, months)));
        driestFirst = [.. windows.OrderBy(window => window.MeanM3s)];
    }

    public static IReadOnlyCollection<string> Names => Places.Keys;

    /// <summary>The first month of the scenario with the given name.</summary>
    public YearMonth Pick(string name)
    {
        double place = Places[name] * (driestFirst.Length - 1);
        return driestFirst[(int)Math.Round(place, MidpointRounding.AwayFromZero)].From;
    }

    public Table Table()
    {
        double otherWindows = Math.Max(1, driestFirst.Length - 1);
        return Tables
            .Table.Of("windows", "Windows of the record, driest first", driestFirst.Index())
            .Count("rank", "Rank", row => row.Index + 1)
            .Text("from", "From", row => row.Item.From.ToString())
            .Text("to", "To", row => row.Item.From.Plus(months - 1).ToString())
            .Number("mean_flow_m3s", "Mean flow at the outlet (m³/s)", "0.0", row => row.Item.MeanM3s)
            .Number("probability", "Share drier", "0%", row => row.Index / otherWindows)
            .Text("scenario", "Scenario", row => NamesOf(row.Item))
            .Build();
    }

    private static double MeanAtOutlets(Basin basin, YearMonth from, int months)
    {
        IReadOnlyList<Plant> plants = basin.System.Plants;
        ReadOnlySpan<double> flowsM3s = basin.Record.Window(from, months);
        double sum = 0;
        for (int cell = 0; cell < flowsM3s.Length; cell++)
        {
            bool isOutlet = plants[cell % plants.Count].Downstream < 0;
            if (isOutlet)
            {
                sum += flowsM3s[cell];
            }
        }

        return sum / months;
    }

    /// <summary>In a short record, one window can be several scenarios.</summary>
    private string NamesOf(Window window) => string.Join(", ", Names.Where(name => Pick(name) == window.From));

    private readonly record struct Window(YearMonth From, double MeanM3s);
}
