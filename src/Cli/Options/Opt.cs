using SfPlus.Studies;

namespace SfPlus.Cli;

/// <summary>The options that several commands share.</summary>
internal static class Opt
{
    public static readonly OptionSpec Out = new("--out", "DIR", "The folder for the results.", IsRequired: true);
    public static readonly OptionSpec Threads = new(
        "--threads",
        "N",
        "Solver threads. Default: the cores of the machine, container or Slurm allocation."
    );

    public static readonly OptionSpec Inflows = new(
        "--inflows",
        "FILE",
        "An inflow record to use in place of the system's."
    );
    public static readonly OptionSpec DecimalMark = new(
        "--decimal-mark",
        "point|comma",
        "The decimal mark of a record or series file that leaves it open."
    );
    public static readonly OptionSpec Months = new(
        "--months",
        "N",
        "The horizon. Default: 72, or the length of the series in --series-file."
    );
    public static readonly OptionSpec StartMonth = new(
        "--start-month",
        "M",
        "The first month, 1 to 12. Default: the system's."
    );

    public static readonly OptionSpec Series = new(
        "--series",
        "N",
        $"The number of synthetic series. Default: {Study.DefaultSeries}."
    );
    public static readonly OptionSpec Seed = new(
        "--seed",
        "S",
        $"The seed of the synthetic series. Default: {Study.DefaultSeed}."
    );
    public static readonly OptionSpec Generator = new(
        "--generator",
        "par|par-a|disaggregation",
        "The inflow model. Default: par."
    );
    public static readonly OptionSpec Condition = new(
        "--condition",
        null,
        "Continue each series from the record's last months."
    );
    public static readonly OptionSpec Historical = new(
        "--historical",
        null,
        "Use every window of the record that begins in the start month."
    );
    public static readonly OptionSpec SeriesFile = new(
        "--series-file",
        "FILE",
        "Use your own series: columns series, step, and one per plant."
    );

    public static readonly OptionSpec Irrigation = new(
        "--irrigation",
        "LIST",
        "Irrigation factors, as 0,0.5,1 or 0:2:0.25. Default: 0:2:0.5 for a run by the constraint method, and otherwise 1."
    );
    public static readonly OptionSpec Alpha = new(
        "--alpha",
        "LIST",
        "Weights of energy, 0 to 1. Selects the weighting method, where irrigation weighs 1 − alpha."
    );
    public static readonly OptionSpec EnergyPrice = new(
        "--energy-price",
        "PRICE",
        "Per MWh. With the next two, maximises the annual revenue."
    );
    public static readonly OptionSpec RevenuePerHa = new(
        "--revenue-per-ha",
        "REVENUE",
        "What an irrigated hectare earns in a year."
    );
    public static readonly OptionSpec FlowPerHa = new(
        "--flow-per-ha",
        "M3S",
        "The flow that a hectare takes, in m³/s."
    );
    public static readonly OptionSpec Transfer = new(
        "--transfer",
        null,
        "Withdraw each plant's transfer_m3s too, and report what that costs."
    );
    public static readonly OptionSpec InitialStorage = new(
        "--initial-storage",
        "PCT|ID=PCT,…",
        "Initial storage in percent of useful volume, for all reservoirs or by plant."
    );
    public static readonly OptionSpec FinalStorage = new(
        "--final-storage",
        "initial|free|minimum",
        "What the reservoirs must hold at the end. Default: initial."
    );
    public static readonly OptionSpec Solver = new("--solver", "simd|slp", "The solver. Default: simd.");
    public static readonly OptionSpec Trajectories = new(
        "--trajectories",
        null,
        "Also store every plant and month of every case."
    );

    public static readonly OptionSpec Quantiles = new(
        "--quantiles",
        "LIST",
        "The quantiles of the Pareto curves. Default: 0.25,0.5,0.75."
    );
    public static readonly OptionSpec Precision = new(
        "--precision",
        "PCT",
        "The precision for which to count the series needed. Default: 1."
    );

    public static readonly OptionSpec Advertise = new(
        "--advertise",
        "HOST[:PORT]",
        "The address by which the others reach this process, if it is not the one it listens on."
    );
    public static readonly OptionSpec Tls = new(
        "--tls",
        "DIR",
        "Use mutual TLS, with ca.crt, tls.crt and tls.key from this folder."
    );
    public static readonly OptionSpec Insecure = new(
        "--insecure",
        null,
        "Allow an address other than loopback without TLS."
    );
    public static readonly OptionSpec Prometheus = new(
        "--prometheus",
        "HOST:PORT",
        "Serve metrics at /metrics on this address."
    );

    public static OptionSpec[] Record => [Inflows, DecimalMark];

    public static OptionSpec[] Synthetic => [Series, Seed, Generator, Condition];

    public static OptionSpec[] Prices => [EnergyPrice, RevenuePerHa, FlowPerHa];

    public static OptionSpec[] Program =>
        [Months, Irrigation, Alpha, .. Prices, Transfer, InitialStorage, FinalStorage, Solver];
}
