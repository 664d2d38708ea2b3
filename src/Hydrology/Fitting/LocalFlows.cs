using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// A record as local flows, in m³/s. A site is a plant whose local flow varies from year to year; the other plants keep
/// their monthly values, and need no model.
/// </summary>
internal sealed class LocalFlows
{
    /// <summary>Fewer years than this leave a monthly regression with next to no degrees of freedom.</summary>
    public const int LeastYears = 10;

    /// <summary>A standard deviation up to this share of the flows' size is rounding, not variation.</summary>
    public const double RoundingShare = 1e-10;

    /// <summary>A flow up to this share of a plant's mean counts as none, as a gauge would round it.</summary>
    private const double ZeroShareOfMean = 1e-4;

    private readonly double[][] byPlant;

    /// <summary>By plant, the last twelve months of the real record, even if this is a resampled one.</summary>
    private readonly double[][] lastYearByPlant;

    /// <summary>The indices of a resampled record at which a year follows one that it did not really follow.</summary>
    private readonly int[] joins = [];

    public LocalFlows(ReservoirSystem system, InflowRecord record, int startMonth, int version)
    {
        Version = version;
        System = system;
        Record = record;
        StartMonth = startMonth;
        FirstYearOffset = (startMonth - record.First.Month + 12) % 12;
        Years = Math.Max(0, record.Length - FirstYearOffset) / 12;
        if (Years < LeastYears)
        {
            throw new InputException(
                $"{record.Source}: the record holds {Years} whole years from {Months.Name(startMonth - 1)}, "
                    + $"and a stochastic model needs {LeastYears} or more. "
                    + "Give a longer record, or run its historical windows as they are."
            )
            {
                Settings = [Setting.Historical],
            };
        }

        byPlant = LocalFlowsByPlant(system, record);
        PlantOf = [.. Enumerable.Range(0, record.PlantCount).Where(Varies)];
        lastYearByPlant = Array.ConvertAll(byPlant, flows => flows[^12..]);
    }

    private LocalFlows(LocalFlows real, InflowRecord resampled, int[] joins)
        : this(real.System, resampled, real.StartMonth, real.Version)
    {
        this.joins = joins;
        lastYearByPlant = real.lastYearByPlant;
    }

    /// <summary>One of the <see cref="GeneratorVersions"/>.</summary>
    public int Version { get; }

    public ReservoirSystem System { get; }

    public InflowRecord Record { get; }

    /// <summary>The first month of a year, from 1 for January.</summary>
    public int StartMonth { get; }

    /// <summary>The number of months in the record before its first whole year.</summary>
    public int FirstYearOffset { get; }

    /// <summary>The number of whole years in the record.</summary>
    public int Years { get; }

    /// <summary>The plant of each site.</summary>
    public int[] PlantOf { get; }

    public int Sites => PlantOf.Length;

    /// <summary>The flow up to which a month counts as a zero month, at a plant with these natural flows.</summary>
    public static double ZeroFlow(double[] naturalM3s) => ZeroShareOfMean * naturalM3s.Average(Math.Abs);

    /// <summary>A record of these whole years, each given as its place among them.</summary>
    public LocalFlows Resampled(int[] years)
    {
        YearMonth first = Record.First.Plus(FirstYearOffset);
        double[] flows = [.. years.SelectMany(year => Record.Window(first.Plus(12 * year), 12).ToArray())];
        IEnumerable<int> joinedYears = Enumerable
            .Range(1, years.Length - 1)
            .Where(at => years[at] != years[at - 1] + 1);
        var resampled = new InflowRecord(Record.Source, first, Record.PlantCount, flows);
        return new LocalFlows(this, resampled, [.. joinedYears.Select(year => 12 * year)]);
    }

    /// <summary>
    /// Whether the record has so many months before an index, and they really came before it. A regression across
    /// the joins of a resampled record would find too little persistence.
    /// </summary>
    public bool HasPast(int index, int months) =>
        index >= months && !Array.Exists(joins, join => join > index - months && join <= index);

    /// <summary>The index at which one of the whole years begins.</summary>
    public int StartOfYear(int year) => FirstYearOffset + 12 * year;

    /// <summary>The twelve months that a site's conditioned series continue from.</summary>
    public double[] LastYear(int site) => lastYearByPlant[PlantOf[site]];

    /// <summary>The site of a plant, or -1 if its local flow does not vary.</summary>
    public int SiteOf(int plant) => Array.IndexOf(PlantOf, plant);

    public string PlantId(int site) => System.Plants[PlantOf[site]].Id;

    /// <summary>A plant's local flows, month after month.</summary>
    public double[] OfPlant(int plant) => byPlant[plant];

    public double[] OfSite(int site) => OfPlant(PlantOf[site]);

    /// <summary>A site's local flows in one calendar month, year after year.</summary>
    public double[] InMonth(int site, int calendarMonth) => OfPlantInMonth(PlantOf[site], calendarMonth);

    /// <summary>The same for any plant, whether or not it is a site.</summary>
    public double[] OfPlantInMonth(int plant, int calendarMonth) =>
        [.. IndicesOf(calendarMonth).Select(index => byPlant[plant][index])];

    /// <summary>A plant's natural flows, month after month.</summary>
    public double[] Natural(int plant) => Arrays.Column(Record.Flows, Record.PlantCount, plant);

    /// <summary>The calendar month at an index of the record.</summary>
    public int CalendarMonth(int index) => Months.OfStep(Record.First.Month, index);

    /// <summary>The indices of the record that fall in one calendar month.</summary>
    public IEnumerable<int> IndicesOf(int calendarMonth) =>
        Enumerable.Range(0, Record.Length).Where(index => CalendarMonth(index) == calendarMonth);

    /// <summary>A site's local flows in the record's whole years, by year and month from the start month.</summary>
    public double[][] WholeYears(int site) => [.. OfSite(site).Skip(FirstYearOffset).Take(12 * Years).Chunk(12)];

    /// <summary>A site's mean local flow in each whole year.</summary>
    public double[] AnnualMeans(int site) => Arrays.AnnualMeans(OfSite(site).Skip(FirstYearOffset));

    /// <summary>
    /// The least that a site's flow can be in a month. That is zero, unless the month's record goes below zero: then
    /// it is as far again below its least flow, or one standard deviation if that is less.
    /// </summary>
    public double LowerBound(int site, int calendarMonth)
    {
        double[] flows = InMonth(site, calendarMonth);
        double least = flows.Min();
        double deviation = flows.StandardDeviation();
        if (Version == GeneratorVersions.First)
        {
            return OfSite(site).Min() >= 0 ? 0 : Math.Min(0, least - deviation);
        }

        return least >= 0 ? 0 : least - Math.Min(-least, deviation);
    }

    /// <summary>Whether a plant's natural flow goes below zero, by more than rounding.</summary>
    public bool GoesNegative(int plant) =>
        Natural(plant).Min() < (Version == GeneratorVersions.First ? 0 : -Rounding(plant));

    /// <summary>A local flow is a difference of natural flows, so its rounding follows their size.</summary>
    public double Rounding(int plant) => RoundingShare * Natural(plant).MaximumAbsolute();

    private static double[][] LocalFlowsByPlant(ReservoirSystem system, InflowRecord record)
    {
        int plants = record.PlantCount;
        double[] table = [.. record.Flows];
        for (int row = 0; row < table.Length; row += plants)
        {
            system.ToLocal(table.AsSpan(row, plants));
        }

        return Arrays.Tabulate(plants, plant => Arrays.Column(table, plants, plant));
    }

    private bool Varies(int plant)
    {
        double rounding = Rounding(plant);
        return Enumerable.Range(0, 12).Any(month => OfPlantInMonth(plant, month).StandardDeviation() > rounding);
    }
}
