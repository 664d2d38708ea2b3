using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Generating;

namespace SfPlus.Hydrology;

/// <summary>A stochastic model fitted to an inflow record. It does not change, so threads can share it.</summary>
public sealed class InflowModel
{
    private readonly List<string> notices = [];
    private readonly Lazy<IFlowProcess> process;
    private readonly bool isConditioned;

    private InflowModel(LocalFlows flows, GeneratorKind kind, bool condition)
    {
        (Flows, isConditioned) = (flows, condition);
        Monthly =
            kind == GeneratorKind.Disaggregation
                ? null
                : ParFit.Monthly(flows, withAnnualTerm: kind == GeneratorKind.ParA, notices);
        Annual = kind == GeneratorKind.Disaggregation ? ParFit.Annual(flows) : null;

        // Calibration is most of the cost, and a coordinator that only checks the fit never needs it.
        process = new(() =>
            Annual is null
                ? new MonthlyProcess(Calibration.Of(Monthly!, flows, periods: 12), flows)
                : Disaggregation.Fit(Calibration.Of(Annual, flows, periods: 1), flows)
        );
    }

    /// <summary>The month in which each series begins, from 1 for January.</summary>
    public int StartMonth => Flows.StartMonth;

    /// <summary>What the fit had to adjust.</summary>
    public IReadOnlyList<string> Notices => notices;

    internal LocalFlows Flows { get; }

    /// <summary>By varying site and calendar month; null for disaggregation.</summary>
    internal PeriodFit[][]? Monthly { get; }

    /// <summary>By varying site; null except for disaggregation.</summary>
    internal PeriodFit[][]? Annual { get; }

    /// <summary>Fits a model to a basin's record.</summary>
    /// <param name="basin">The system and its record.</param>
    /// <param name="kind">The model.</param>
    /// <param name="startMonth">The first month of each series, from 1 for January; the system's if null.</param>
    /// <param name="condition">Whether each series continues from the record's last months, and so starts in the month after.</param>
    /// <exception cref="InputException">The record is too short, or does not end just before the start month.</exception>
    public static InflowModel Fit(
        Basin basin,
        GeneratorKind kind = GeneratorKind.Par,
        int? startMonth = null,
        bool condition = false
    )
    {
        int next = basin.Record.Last.Plus(1).Month;
        int start = startMonth ?? (condition ? next : basin.System.StartMonth);
        if (start is < 1 or > 12 || (condition && start != next))
        {
            throw new InputException(
                start is < 1 or > 12
                    ? $"--start-month is {start}. Give a month from 1 to 12."
                    : $"--condition continues {basin.Record.Source} from its last month, {basin.Record.Last}, but --start-month is {start}. Leave --start-month out."
            );
        }

        return new InflowModel(new LocalFlows(basin.System, basin.Record, start), kind, condition);
    }

    /// <summary>The thesis's model, for a system whose orders were pinned after it was read.</summary>
    internal static InflowModel FitPar(ReservoirSystem system, InflowRecord record) =>
        new(new LocalFlows(system, record, system.StartMonth), GeneratorKind.Par, condition: false);

    /// <summary>A source of series of the given length, for one thread.</summary>
    public SeriesGenerator CreateGenerator(long seed, int months)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(months);
        return new SeriesGenerator(Flows, process.Value.Prepare(months, isConditioned), seed, months);
    }
}

/// <summary>Makes synthetic series. Each depends only on the model, the seed and its own number. An instance serves one thread.</summary>
public sealed class SeriesGenerator
{
    private readonly LocalFlows flows;
    private readonly Simulation simulate;
    private readonly Noise noise = new();
    private readonly long seed;
    private readonly Vector256<double>[] local;
    private readonly Vector256<double>[] natural;
    private long block = -1;

    internal SeriesGenerator(LocalFlows flows, Simulation simulate, long seed, int months)
    {
        (this.flows, this.simulate, this.seed) = (flows, simulate, seed);
        local = new Vector256<double>[(months + 11) / 12 * 12 * flows.Sites];
        natural = new Vector256<double>[months * flows.System.Plants.Count];
    }

    /// <summary>Fills in a series' natural flows in m³/s, by month and then by plant. Consecutive numbers are the fastest to ask for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Generate(long series, Span<double> naturalM3s)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(series);
        ArgumentOutOfRangeException.ThrowIfNotEqual(naturalM3s.Length, natural.Length);
        if (block != series / Noise.Lanes)
        {
            block = series / Noise.Lanes;
            noise.Restart(seed, block * Noise.Lanes);
            simulate(noise, local);
            flows.ToNatural(local, natural);
        }

        ReadOnlySpan<double> lanes = MemoryMarshal.Cast<Vector256<double>, double>(natural)[
            (int)(series % Noise.Lanes)..
        ];
        for (int cell = 0; cell < naturalM3s.Length; cell++)
        {
            naturalM3s[cell] = lanes[cell * Noise.Lanes];
        }
    }
}
