namespace SfPlus.Optimizer.Operating;

/// <summary>
/// The numbers by which rules are simulated and trained. docs/rules.md explains those that users meet.
/// </summary>
internal static class OperatingSettings
{
    /// <summary>Newton's method gets this many steps for the closing volume of a lake whose area is curved.</summary>
    public const int VolumeSteps = 5;

    /// <summary>It gets this many for the most that a lake's outlets can pass.</summary>
    public const int OutletSteps = 6;

    /// <summary>One of those steps crosses at most this share of the volumes that are not yet ruled out.</summary>
    public const double OutletStepShare = 0.7;

    /// <summary>
    /// A lake's input goes from minus this when it is empty to this when it is full. Rule files rely on it.
    /// </summary>
    public const double FullInput = 2;

    /// <summary>
    /// A rule remembers the basin's flow over a few months and over about a year: each memory moves this share of the
    /// way to the month's flow. Rule files rely on these too.
    /// </summary>
    public static readonly double[] MemoryWeights = [0.4, 0.1];

    /// <summary>
    /// A rule that is given the past remembers this much of it. Earlier months would count for nothing.
    /// </summary>
    public const int RememberedMonths = 120;

    /// <summary>Twice as many gain less than a tenth of a percent.</summary>
    public const int HiddenUnits = 16;

    /// <summary>A flow's deviation counts as at least this share of its wettest month's mean.</summary>
    public const double LeastDeviationShare = 1e-3;

    /// <summary>Even a dry river counts as having this flow, since others are divided by it.</summary>
    public const double LeastFlowM3s = 1e-6;

    /// <summary>
    /// A lake that holds this many months of its mean flow is told an outflow, and a smaller one a storage.
    /// </summary>
    public const double RegulatingMonths = 0.1;

    /// <summary>One unit of an output moves an outflow by this share of the mean flow.</summary>
    public const double OutflowScale = 0.3;

    /// <summary>It moves a storage by this share of the useful volume.</summary>
    public const double StorageScale = 0.3;

    /// <summary>It moves the share that a use is given by this much. Bolder steps end in worse rules.</summary>
    public const double RationScale = 0.05;

    /// <summary>Up to this many uses are each rationed on their own.</summary>
    public const int MostSeparateUses = 12;

    /// <summary>Training starts a small lake a little below full, where its target has a gradient.</summary>
    public const double StartTargetPct = 90;

    /// <summary>It starts a large lake on "release more when fuller", with this weight on its own storage.</summary>
    public const double StartReleaseWeight = 0.5;

    /// <summary>
    /// It starts to ration below this share of the system's storage. Without that, rationing has no gradient.
    /// </summary>
    public const double StartRationingShare = 0.25;

    /// <summary>
    /// It starts to ration a use this many times harder if another outranks it. A slight cut would only move water to
    /// the same use in the month when the lakes run dry, and so show no gain.
    /// </summary>
    public const double StartWeightOfOutrankedUse = 10;

    /// <summary>The water left at the end of a series is worth this share of its energy at typical heads.</summary>
    public const double FinalWaterShare = 0.7;

    /// <summary>In training, a plant's energy begins to fade at this share of its range above its power pool.</summary>
    public const double PoolMarginShare = 0.01;

    /// <summary>It fades out over this share of the range.</summary>
    public const double PoolRampShare = 0.1;

    /// <summary>In training, a m³/s of breach costs at least this many MW.</summary>
    public const double LeastBreachCost = 100;

    /// <summary>A block of series fills the widest vector. Threads share the work by blocks.</summary>
    public const int SeriesPerBlock = 16;

    /// <summary>Each step of training follows the gradient of this many blocks.</summary>
    public const int BlocksPerStep = 2;

    /// <summary>
    /// In training, each lake starts within this many points of a percentage that is drawn for them all.
    /// </summary>
    public const double StartScatterPct = 25;

    /// <summary>
    /// The rate of learning starts at this, over the root of the number of inputs, and falls to zero.
    /// </summary>
    public const double LearningRate = 0.08;

    /// <summary>Adam keeps this share of its mean gradient at each step.</summary>
    public const double MeanDecay = 0.9;

    /// <summary>It keeps this share of the mean of its square.</summary>
    public const double SquareDecay = 0.99;

    /// <summary>The weights are rounded to this many decimals, which keeps their file short.</summary>
    public const int WeightDecimals = 5;

    /// <summary>Whether to ration a use at all is decided on up to this many series.</summary>
    public const int SeriesToJudgeRationing = 1024;

    /// <summary>Rationing must add this share of the reward to be kept.</summary>
    public const double LeastGainOfRationing = 1e-4;
}
