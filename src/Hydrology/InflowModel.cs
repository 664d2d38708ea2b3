using SfPlus.Hydrology.Disaggregating;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology;

/// <summary>A stochastic model fitted to an inflow record. It does not change, so threads can share it.</summary>
public sealed class InflowModel
{
    private readonly List<string> notices = [];
    private readonly bool isConditioned;
    private readonly NaturalFlowSum naturalFlowSum;

    /// <summary>Calibration is most of the cost, and a coordinator that only checks the fit never needs it.</summary>
    private readonly Lazy<IFlowProcess> process;

    private InflowModel(LocalFlows flows, GeneratorKind kind, bool isConditioned)
    {
        this.isConditioned = isConditioned;
        naturalFlowSum = new NaturalFlowSum(flows);
        Flows = flows;
        IsAnnual = kind == GeneratorKind.Disaggregation;
        if (IsAnnual)
        {
            Fits = AnnualFit.Of(flows);
            process = new(() => new Disaggregation(Calibration.Annual(Fits, flows), flows));
        }
        else
        {
            Fits = MonthlyFit.Of(flows, withAnnualTerm: kind == GeneratorKind.ParA, notices);
            process = new(() => new MonthlyProcess(Calibration.Monthly(Fits, flows), flows));
        }
    }

    /// <summary>The month in which each series begins, from 1 for January.</summary>
    public int StartMonth => Flows.StartMonth;

    /// <summary>What the fit had to adjust.</summary>
    public IReadOnlyList<string> Notices => notices;

    internal LocalFlows Flows { get; }

    /// <summary>Whether the autoregression is of annual flows, and not of monthly ones.</summary>
    internal bool IsAnnual { get; }

    /// <summary>The regressions by site and period. The periods are the calendar months, or the one year.</summary>
    internal PeriodFit[][] Fits { get; }

    /// <summary>Fits a model to a basin's record.</summary>
    /// <param name="basin">The system and its record.</param>
    /// <param name="kind">The model.</param>
    /// <param name="startMonth">The first month of each series, from 1 for January; the system's if null.</param>
    /// <param name="condition">
    /// Whether each series continues from the record's last months, and so starts in the month after.
    /// </param>
    /// <exception cref="InputException">
    /// The record is too short, or conditioned series would not start just after its end.
    /// </exception>
    public static InflowModel Fit(
        Basin basin,
        GeneratorKind kind = GeneratorKind.Par,
        int? startMonth = null,
        bool condition = false
    )
    {
        InflowRecord record = basin.Record;
        int monthAfterRecord = record.Last.Plus(1).Month;
        int usualStart = condition ? monthAfterRecord : basin.System.StartMonth;
        int start = startMonth ?? usualStart;
        if (start is < 1 or > 12)
        {
            throw new InputException($"The start month is {start}. Give a month from 1 to 12.")
            {
                Settings = [Setting.StartMonth],
            };
        }

        if (condition && start != monthAfterRecord)
        {
            throw new InputException(
                $"{record.Source}: conditioned series continue from the record's last month, {record.Last}, "
                    + $"so they cannot start in {Months.Name(start - 1)}. Leave the start month out."
            )
            {
                Settings = [Setting.Condition, Setting.StartMonth],
            };
        }

        return new InflowModel(new LocalFlows(basin.System, record, start), kind, condition);
    }

    /// <summary>A source of series of the given length, for one thread.</summary>
    public SeriesGenerator CreateGenerator(long seed, int months)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(months);
        return new SeriesGenerator(process.Value, isConditioned, naturalFlowSum, seed, months);
    }

    /// <summary>The thesis's model, for a system whose orders were pinned after it was read.</summary>
    internal static InflowModel FitPar(ReservoirSystem system, InflowRecord record) =>
        new(new LocalFlows(system, record, system.StartMonth), GeneratorKind.Par, isConditioned: false);
}
