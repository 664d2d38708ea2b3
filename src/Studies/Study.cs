using System.Text.Json.Serialization;

namespace SfPlus.Studies;

internal enum SeriesSource
{
    Synthetic,
    Historical,
    File,
}

/// <summary>
/// All that decides a run's results, besides its input files. Case i is series i / grid size at grid point
/// i % grid size, so more series add cases without renumbering any.
/// </summary>
internal sealed record Study(
    SeriesSource Source,
    long Series,
    long Seed,
    GeneratorKind Generator,
    bool Condition,
    double[] Irrigation,
    double[]? Alpha,
    Formulation Formulation,
    bool Trajectories,
    char? DecimalMark = null
)
{
    public const long DefaultSeed = 2004;
    public const long DefaultSeries = 1000;

    public static double[] DefaultIrrigation => [0, 0.5, 1, 1.5, 2];

    [JsonIgnore]
    public long Cases => Series * Irrigation.Length * (Alpha?.Length ?? 1);

    /// <summary>By irrigation factor, then by alpha.</summary>
    public GridPoint[] Grid() =>
        [
            .. Irrigation.SelectMany(factor =>
                Alpha?.Select(alpha => new GridPoint(factor, alpha)) ?? [new GridPoint(factor)]
            ),
        ];

    /// <summary>Each option that decides the results, with its value as it would be typed: "" for a flag that is set, and null if left out.</summary>
    public IEnumerable<(string Option, string? Value)> Options()
    {
        static string? Flag(bool isSet) => isSet ? "" : null;
        bool synthetic = Source == SeriesSource.Synthetic;
        Prices? prices = Formulation.Prices;
        return
        [
            ("--historical", Flag(Source == SeriesSource.Historical)),
            ("--series", synthetic ? $"{Series}" : null),
            ("--seed", synthetic ? $"{Seed}" : null),
            ("--generator", synthetic ? Names.Option(Generator) : null),
            ("--condition", Flag(Condition)),
            ("--months", $"{Formulation.Months}"),
            ("--start-month", $"{Formulation.StartMonth}"),
            ("--irrigation", string.Join(',', Irrigation)),
            ("--alpha", Alpha is null || prices is not null ? null : string.Join(',', Alpha)),
            ("--energy-price", prices is null ? null : $"{prices.EnergyPerMwh}"),
            ("--revenue-per-ha", prices is null ? null : $"{prices.RevenuePerHaYear}"),
            ("--flow-per-ha", prices is null ? null : $"{prices.FlowM3sPerHa}"),
            ("--transfer", Flag(Formulation.Transfer)),
            (
                "--initial-storage",
                Formulation.InitialStoragePct.Count == 0
                    ? null
                    : string.Join(
                        ',',
                        Formulation
                            .InitialStoragePct.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                            .Select(pair => $"{pair.Key}={pair.Value}")
                    )
            ),
            ("--final-storage", Names.Option(Formulation.FinalStorage)),
            ("--solver", Names.Option(Formulation.Solver)),
            ("--trajectories", Flag(Trajectories)),
            (
                "--decimal-mark",
                DecimalMark switch
                {
                    '.' => "point",
                    ',' => "comma",
                    _ => null,
                }
            ),
        ];
    }
}
