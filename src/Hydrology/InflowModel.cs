using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using SfPlus.Hydrology.Disaggregating;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology;

/// <summary>A stochastic model fitted to an inflow record. It does not change, so threads can share it.</summary>
public sealed class InflowModel
{
    private readonly List<string> notices;
    private readonly bool isConditioned;

    /// <summary>Calibration is most of the cost, and a caller that only checks the fit never needs it.</summary>
    private readonly Lazy<IFlowProcess> process;
    private readonly Lazy<NaturalFlowSum> naturalFlowSum;

    private InflowModel(
        InflowRecord recorded,
        LocalFlows flows,
        GeneratorKind kind,
        bool isConditioned,
        List<string> notices
    )
    {
        this.isConditioned = isConditioned;
        this.notices = notices;
        Recorded = recorded;
        Flows = flows;
        Kind = kind;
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

        // With its low flows corrected, par would no longer be the thesis's model.
        bool correctsLowFlows = kind != GeneratorKind.Par && flows.Version > GeneratorVersions.First;
        naturalFlowSum = new(() => new NaturalFlowSum(flows, toCorrect: correctsLowFlows ? process.Value : null));
    }

    /// <summary>The month in which each series begins, from 1 for January.</summary>
    public int StartMonth => Flows.StartMonth;

    /// <summary>What the fit had to adjust.</summary>
    public IReadOnlyList<string> Notices => notices;

    /// <summary>The record as it was given.</summary>
    internal InflowRecord Recorded { get; }

    /// <summary>The record that the model is fitted to, which has any stray flows filled in.</summary>
    internal LocalFlows Flows { get; }

    internal GeneratorKind Kind { get; }

    /// <summary>Whether the autoregression is of annual flows, and not of monthly ones.</summary>
    internal bool IsAnnual => Kind == GeneratorKind.Disaggregation;

    /// <summary>The regressions by site and period. The periods are the calendar months, or the one year.</summary>
    internal PeriodFit[][] Fits { get; }

    /// <summary>Fits the model that the system names, or else disaggregation, to a basin's record.</summary>
    /// <inheritdoc cref="Fit(Basin, GeneratorKind, int?, bool)"/>
    [OverloadResolutionPriority(1)]
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The priority settles each call that both would take.")]
    public static InflowModel Fit(Basin basin, int? startMonth = null, bool condition = false) =>
        Fit(basin, basin.System.Generator, startMonth, condition);

    /// <summary>Fits the given model to a basin's record.</summary>
    /// <param name="basin">The system and its record.</param>
    /// <param name="kind">The model.</param>
    /// <param name="startMonth">The first month of each series, from 1 for January; the system's if null.</param>
    /// <param name="condition">
    /// Whether each series continues from the record's last months, and so starts in the month after.
    /// </param>
    /// <exception cref="InputException">
    /// The record is too short, or conditioned series would not start just after its end.
    /// </exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "It was released with these defaults.")]
    public static InflowModel Fit(
        Basin basin,
        GeneratorKind kind = GeneratorKind.Par,
        int? startMonth = null,
        bool condition = false
    ) => Fit(basin, kind, startMonth, condition, GeneratorVersions.Latest);

    /// <summary>A source of series of the given length, for one thread.</summary>
    public SeriesGenerator CreateGenerator(long seed, int months)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(months);
        return new SeriesGenerator(process.Value, isConditioned, naturalFlowSum.Value, seed, months);
    }

    /// <summary>Fits a model as one of the <see cref="GeneratorVersions"/> does.</summary>
    internal static InflowModel Fit(Basin basin, GeneratorKind kind, int? startMonth, bool condition, int version)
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

        return Fit(new LocalFlows(basin.System, record, start, version), kind, condition);
    }

    /// <summary>The thesis's model, for a system whose orders were pinned after it was read.</summary>
    internal static InflowModel FitPar(ReservoirSystem system, InflowRecord record) =>
        Fit(
            new LocalFlows(system, record, system.StartMonth, GeneratorVersions.Latest),
            GeneratorKind.Par,
            isConditioned: false
        );

    /// <summary>The same kind of model, fitted to a resampled record that the seed and the number decide.</summary>
    internal InflowModel Refit(long seed, int number)
    {
        LocalFlows resampled = Flows.Resampled(Resampling.DrawYears(Flows.Years, seed, number));
        return new InflowModel(resampled.Record, resampled, Kind, isConditioned, notices: []);
    }

    /// <summary>Does now the calibration that would wait for the first series, and returns this model.</summary>
    internal InflowModel Calibrated()
    {
        _ = process.Value;
        _ = naturalFlowSum.Value;
        return this;
    }

    /// <summary>A source of series that do not continue from the record's end, even if the model's own do.</summary>
    internal SeriesGenerator CreateUnconditionedGenerator(long seed, int months) =>
        new(process.Value, conditioned: false, naturalFlowSum.Value, seed, months);

    private static InflowModel Fit(LocalFlows recorded, GeneratorKind kind, bool isConditioned)
    {
        List<string> notices = [];
        if (kind == GeneratorKind.Disaggregation && recorded.System.PinnedOrders.Count > 0)
        {
            notices.Add("par_orders has no effect on disaggregation. To use those orders, choose the generator par.");
        }

        LocalFlows flows = recorded.Version > GeneratorVersions.First ? StrayFlows.FillIn(recorded, notices) : recorded;
        return new InflowModel(recorded.Record, flows, kind, isConditioned, notices);
    }
}
