using System.Text;

namespace SfPlus.Newave;

/// <summary>
/// The natural flows at a basin's plants. They cover the years that confhd.dat declares for every plant, less the
/// months of an unfinished year, which the file pads with zeros.
/// </summary>
internal sealed class BasinFlows
{
    private readonly ConfiguredPlant[] basin;
    private readonly GaugeFlows gauges;
    private readonly Dictionary<ConfiguredPlant, double[]> flowsM3s;

    // The months kept are those from firstMonth up to, but not including, endMonth. Both count from the file's first.
    private readonly int firstMonth;
    private readonly int endMonth;

    public BasinFlows(ConfiguredPlant[] basin, GaugeFlows gauges)
    {
        this.basin = basin;
        this.gauges = gauges;

        int firstYear = basin.Max(plant => plant.FirstYear);
        int lastYear = basin.Min(plant => plant.LastYear);
        firstMonth = 12 * Math.Max(0, firstYear - gauges.FirstYear);
        endMonth = Math.Min(gauges.MonthCount, 12 * (lastYear + 1 - gauges.FirstYear));
        while (endMonth > firstMonth && IsPadding(endMonth - 1))
        {
            endMonth--;
        }

        if (endMonth <= firstMonth)
        {
            throw new InputException(
                $"{gauges.FileName}: the gauges above {basin[^1].Name} have no flow in the years that confhd.dat "
                    + "declares, so there is nothing to study. Choose another outlet."
            );
        }

        flowsM3s = basin.ToDictionary(plant => plant, ReadFlows);
    }

    private int MonthCount => endMonth - firstMonth;

    /// <summary>A plant's natural flow in each month, in m³/s.</summary>
    public double[] At(ConfiguredPlant plant) => flowsM3s[plant];

    /// <summary>Says which months are kept, and which gauges are empty.</summary>
    public IEnumerable<string> Notes()
    {
        string period = $"The record runs from {Date(firstMonth)} to {Date(endMonth - 1)}.";
        int leftOut = gauges.MonthCount - MonthCount;
        if (leftOut > 0)
        {
            period +=
                $" {leftOut} months of the file are outside the declared years, or are padding, and are left out.";
        }

        yield return period;
        foreach (ConfiguredPlant plant in basin.Where(plant => At(plant).All(flow => flow == 0)))
        {
            yield return $"Gauge {plant.Gauge}, of {plant.Name}, is zero in every month.";
        }
    }

    /// <summary>The bytes of an inflow record, with a column for each plant under its id.</summary>
    public byte[] ToCsv()
    {
        var csv = new StringBuilder("date,");
        csv.AppendJoin(',', basin.Select(plant => plant.Id)).Append('\n');
        for (int row = 0; row < MonthCount; row++)
        {
            csv.Append(Date(firstMonth + row)).Append(',');
            csv.AppendJoin(',', basin.Select(plant => At(plant)[row])).Append('\n');
        }

        return Encoding.UTF8.GetBytes(csv.ToString());
    }

    private YearMonth Date(int month) => new YearMonth(gauges.FirstYear, Month: 1).Plus(month);

    private bool IsPadding(int month) => basin.All(plant => gauges.FlowM3s(plant.Gauge, month) is null or 0);

    private double[] ReadFlows(ConfiguredPlant plant)
    {
        double[] flows = new double[MonthCount];
        for (int month = firstMonth; month < endMonth; month++)
        {
            int? flow = gauges.FlowM3s(plant.Gauge, month);
            if (flow is null)
            {
                throw new InputException(
                    $"{gauges.FileName}: gauge {plant.Gauge}, of {plant.Name}, has no flow in {Date(month)}. "
                        + "Use the flows of this deck's confhd.dat."
                );
            }

            flows[month - firstMonth] = flow.Value;
        }

        return flows;
    }
}
