using SfPlus.Hydrology;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Reproduction;

/// <summary>
/// The inflow model with the thesis's orders pinned, and the series of chapter 7. A series holds natural flows in m³/s,
/// by month and then by plant.
/// </summary>
internal sealed class ThesisInflows
{
    /// <summary>The thesis's horizon, which is the default one.</summary>
    private static readonly int HorizonMonths = new Formulation().Months;

    private readonly Basin basin;
    private readonly InflowModel model;
    private readonly long seed;

    public ThesisInflows(Basin basin, Thesis thesis, long seed)
    {
        this.basin = basin;
        this.seed = seed;
        Dictionary<string, int[]> orders = thesis.Sites.ToDictionary(site => site.Plant, OrdersOf);
        model = InflowModel.FitPar(basin.System with { PinnedOrders = orders }, basin.Record);
        if (thesis.Sites.Any(site => model.Flows.SiteOf(PlantOf(site)) < 0))
        {
            string plants = string.Join(" and ", thesis.Sites.Select(site => site.Plant));
            throw new InputException(
                $"{basin.SystemFile.Name}: the thesis models the plants {plants}, which this system lacks. "
                    + "Leave SYSTEM out."
            );
        }

        Ensembles = GenerateEnsembles(thesis.Ensembles);
    }

    /// <summary>The series of each ensemble. No two ensembles share one.</summary>
    public double[][][] Ensembles { get; }

    /// <summary>A site's regressions, by calendar month.</summary>
    public PeriodFit[] Fits(Thesis.Site site) => model.Fits[model.Flows.SiteOf(PlantOf(site))];

    /// <summary>One series of the given length.</summary>
    public double[] ContinuousSeries(int years)
    {
        int months = 12 * years;
        return Read(model.CreateGenerator(seed, months).Generate, number: 0, months);
    }

    /// <summary>Every window of the record that is as long as the horizon, as a series.</summary>
    public double[][] Windows()
    {
        var windows = new HistoricalWindows(basin.Record, basin.System.StartMonth, HorizonMonths);
        return Arrays.Tabulate((int)windows.Count, window => Read(windows.Read, window, HorizonMonths));
    }

    /// <summary>A site's mean natural flow in each whole year of the record.</summary>
    public double[] RecordYears(Thesis.Site site) =>
        Arrays.AnnualMeans(model.Flows.Natural(PlantOf(site)).Skip(model.Flows.FirstYearOffset));

    /// <summary>A site's mean natural flow in each year of a series.</summary>
    public double[] Years(double[] series, Thesis.Site site) =>
        Arrays.AnnualMeans(Arrays.Column(series, basin.System.Plants.Count, PlantOf(site)));

    private static int[] OrdersOf(Thesis.Site site) => Array.ConvertAll(site.Coefficients, month => month.Length);

    /// <summary>The index of a site's plant, or -1 if the system lacks it.</summary>
    private int PlantOf(Thesis.Site site) => basin.System.Plants.ToList().FindIndex(plant => plant.Id == site.Plant);

    private double[][][] GenerateEnsembles(int[] sizes)
    {
        SeriesGenerator generator = model.CreateGenerator(seed, HorizonMonths);
        List<double[][]> ensembles = [];
        int firstSeries = 0;
        foreach (int size in sizes)
        {
            ensembles.Add(Arrays.Tabulate(size, i => Read(generator.Generate, firstSeries + i, HorizonMonths)));
            firstSeries += size;
        }

        return [.. ensembles];
    }

    private double[] Read(Action<long, Span<double>> fill, int number, int months)
    {
        double[] series = new double[months * basin.System.Plants.Count];
        fill(number, series);
        return series;
    }
}
