using System.Text.Json.Serialization;

namespace SfPlus.Studies;

/// <summary>Where a study's series come from.</summary>
internal enum SeriesSource
{
    Synthetic,
    Historical,
    File,
}

/// <summary>The rule that operates a study's cases, in place of the optimizer.</summary>
internal enum RuleKind
{
    KeepFull,
    Guide,

    /// <summary>Its file is one of the run's inputs.</summary>
    Learned,
}

/// <summary>
/// All that decides a run's results, besides its input files. Case i is series i / grid size at grid point
/// i % grid size, so more series add cases without renumbering any.
/// </summary>
/// <remarks>
/// A study that was stored before a property existed is read with the value that the property has here. So that value
/// must mean what earlier releases did, and a new study that wants another gets it in <see cref="Default"/>.
/// </remarks>
internal sealed record Study
{
    public const long DefaultSeed = 2004;
    public const long DefaultSeries = 1000;

    /// <summary>More refits narrow an interval little, and every node must fit them all.</summary>
    public const int RecommendedRefits = 20;

    /// <summary>The edition of the columns that a new study gets.</summary>
    public static readonly int LatestColumnEdition = Math.Max(
        Figures.All.Max(figure => figure.Edition),
        Axes.All.Max(axis => axis.Edition)
    );

    /// <summary>A new study, before any option has changed it.</summary>
    public static Study Default =>
        new() { ColumnEdition = LatestColumnEdition, GeneratorVersion = GeneratorVersions.Latest };

    public SeriesSource Source { get; init; }

    /// <summary>The number of series.</summary>
    public long Series { get; init; } = DefaultSeries;

    public long Seed { get; init; } = DefaultSeed;

    public GeneratorKind Generator { get; init; } = GeneratorKind.Par;

    /// <summary>A run keeps the version that it began with, so that all its series come from one generator.</summary>
    public int GeneratorVersion { get; init; } = GeneratorVersions.First;

    /// <summary>The number of models, each fitted to a resampled record, that share the series. 0 for none.</summary>
    public int Refits { get; init; }

    /// <summary>Whether each synthetic series continues from the record's last months.</summary>
    public bool Condition { get; init; }

    /// <summary><see cref="StudyJson"/> stores each axis under its own key.</summary>
    [JsonIgnore]
    public Grid Grid { get; init; } = new(Axes.All);

    public Formulation Formulation { get; init; } = new();

    /// <summary>
    /// Null if the cases are optimized. With a rule, shortages are priced and the final storage is free.
    /// </summary>
    public RuleKind? Rule { get; init; }

    /// <summary>Whether each case of a rule is also solved with foresight.</summary>
    public bool Foresight { get; init; }

    /// <summary>Whether every plant and month of every case is stored too.</summary>
    public bool Trajectories { get; init; }

    /// <summary>How many series, from the first, have their trajectories stored. Null for all.</summary>
    public long? TrajectorySeries { get; init; }

    /// <summary>Whether the figures of every plant in every case are stored too.</summary>
    public bool ByPlant { get; init; }

    /// <summary>The decimal mark of the record or the series file, if the user gave it.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// Which columns the results have. A run keeps the edition that it began with, so that a later release adds
    /// parts with the same columns as the first.
    /// </summary>
    public int ColumnEdition { get; init; } = 1;

    [JsonIgnore]
    public long Cases => Series * Grid.Size;

    /// <summary>The number of cases, from the first, whose trajectories are stored.</summary>
    [JsonIgnore]
    public long CasesWithTrajectories => Trajectories ? Math.Min(TrajectorySeries ?? Series, Series) * Grid.Size : 0;

    [JsonIgnore]
    public bool HasAllTrajectories => CasesWithTrajectories == Cases;

    /// <summary>The refit that makes a series, if any. They take turns, so an extended run stays balanced.</summary>
    public int? RefitOf(long series) => Refits > 0 ? (int)(series % Refits) : null;
}
