namespace SfPlus.Optimizer.Problem;

// Every tolerance and tuning number of the optimizer's methods is in this file. They are constants, so that the hot
// loops pay nothing to read them. Changing one changes the last digits of results, unless its comment says otherwise.

/// <summary>What the audit lets pass.</summary>
internal static class AuditSettings
{
    /// <summary>The largest error, in m³/s, hm³ or MW: ten millilitres a second, ten m³, or ten watts.</summary>
    public const double Tolerance = 1e-5;

    /// <summary>
    /// A rule finds what outlets can pass in a few steps, so this share of their limit counts as all of it.
    /// </summary>
    public const double FullOutflowShare = 0.99;

    /// <summary>
    /// An objective can be in any unit, so its error is measured in this share of the size of its terms. With
    /// <see cref="Tolerance"/> that holds it to one part in a billion.
    /// </summary>
    public const double ObjectiveErrorUnit = 1e-4;
}

/// <summary>How a rung is proved feasible or infeasible.</summary>
internal static class FeasibilitySettings
{
    /// <summary>A lack or an excess of water this small, ten litres, is rounding.</summary>
    public const double NegligibleHm3 = 1e-8;

    /// <summary>A repair counts as the least once prices prove that this share of it is needed.</summary>
    public const double ProvedShare = 0.9999;

    /// <summary>
    /// A repair costs this share more for each month earlier and each plant further upstream. It only breaks ties: on
    /// the longest horizon it stays within what <see cref="ProvedShare"/> leaves.
    /// </summary>
    public const double EarlyRepairSurcharge = 5e-8;

    /// <summary>To find the month in which a rung must fail, a repair is this much cheaper each month.</summary>
    public const double LateRepairDiscount = 0.08;

    /// <summary>
    /// On a long horizon the discounts add up to no more than this, which keeps costs above rounding.
    /// </summary>
    public const double LateRepairDiscountInAll = 6;

    /// <summary>A curved balance is solved again on new tangents up to this often, before GLOP takes over.</summary>
    public const int MaxTangentRounds = 10;

    /// <summary>Once a round needs no repair, each next one may move the lakes only this share as far.</summary>
    public const double RadiusSharePerRound = 1.0 / 16;

    /// <summary>Tangents that miss the true evaporation by this share of a shortage have measured it.</summary>
    public const double TangentErrorShare = 0.01;

    /// <summary>Tangents that miss it by this share of the lakes' volume have found a true schedule.</summary>
    public const double ExactTangentShare = 1e-9;

    /// <summary>
    /// A walk that cannot empty its lakes in the last month is tried again, drawing them down over these.
    /// </summary>
    public static readonly int[] DrawdownMonths = [12, 36];

    /// <summary>To pass their outlets, lakes are tried above these shares of their initial storage, in turn.</summary>
    public static readonly double[] OutletFloorShares = [0.5, 0.2, 0.9];

    /// <summary>On a curved balance, the share of a rung that can be held is found this closely.</summary>
    public const double ShareTolerance = 2e-5;

    /// <summary>GLOP's answer has settled when a round changes it by no more than this share.</summary>
    public const double SettledLpShare = 1e-4;

    /// <summary>GLOP may move every volume freely in this many rounds. From then on its steps are halved.</summary>
    public const int FreeLpRounds = 4;

    /// <summary>By this round the steps are too short to matter.</summary>
    public const int MaxLpRounds = 40;

    /// <summary>
    /// A walk gives Newton's method this many steps for a lake's closing volume. It nearly always needs fewer.
    /// </summary>
    public const int VolumeSteps = 3;

    /// <summary>A step of Newton's method that is this short leaves an error far below rounding.</summary>
    public const double LastVolumeStepHm3 = 1e-5;

    /// <summary>In the network simplex, a saving or a change this small for each hm³ moved is rounding.</summary>
    public const double NegligibleRate = 1e-10;

    /// <summary>It needs less than one pivot for each cell, so after this many it is going round in circles.</summary>
    public const int MaxPivotsPerCell = 50;
}

/// <summary>How the sizes of a case are estimated, and the floors that keep divisions finite.</summary>
internal static class ScaleSettings
{
    /// <summary>Turbined flow is energy over head. This floor keeps that finite far from any answer.</summary>
    public const double MinHeadM = 0.1;

    /// <summary>A plant's typical head is the one that it has at this storage.</summary>
    public const double TypicalStoragePct = 50;

    /// <summary>Even a system without turbines has a scale of energy, since others are divided by it.</summary>
    public const double MinEnergyMw = 1e-6;

    /// <summary>A plant on a dry river counts for this share of its capacity, since it can draw on storage.</summary>
    public const double MinCapacityShare = 0.01;

    /// <summary>A priced quantity ranges over at least this much, in its own unit.</summary>
    public const double MinRange = 1e-3;

    /// <summary>A priced quantity typically misses its target by its range divided by this.</summary>
    public const double RangePerTypicalMiss = 30;

    /// <summary>A flow of 1 m³/s carries about this much in a year, which relates a lake's size to a flow.</summary>
    public const double Hm3PerM3sYear = 30;

    /// <summary>A system with enough water still lacks about this share of its firm energy.</summary>
    public const double TypicalFirmShortShare = 0.01;

    /// <summary>In MW per m³/s, this is what a head of a tenth of a millimetre gives.</summary>
    public const double NegligiblePriceMw = 1e-6;

    /// <summary>Energy makes up at least this share of the objective, so that it breaks ties.</summary>
    public const double TieBreakShare = 1e-4;

    /// <summary>With objective terms the share is smaller, so that it does not move their optimum.</summary>
    public const double TieBreakShareWithTerms = 1e-6;

    /// <summary>
    /// The duality gap is measured against at most this many times the energy's part of the objective. Otherwise the
    /// solver would stop before a lightly weighted energy is settled.
    /// </summary>
    public const double MaxResolutionPerEnergy = 100;

    /// <summary>The penalties then count for only this share of their size, which resolves them to 1e-12.</summary>
    public const double PenaltyShareWhenTied = 1e-5;
}

/// <summary>
/// When a priced shortfall is dear enough to be forbidden on trial. Both are multiples of the MW that a m³/s gives at
/// and below its plant. They only decide the speed, since a trial that was wrong is found out.
/// </summary>
internal static class RestrictionSettings
{
    /// <summary>A minimum outflow only moves water in time, which costs a small part of its energy.</summary>
    public const double DearFlowPrice = 0.25;

    /// <summary>A withdrawal costs all of it.</summary>
    public const double DearIrrigationPrice = 1.5;
}

/// <summary>How the months are sought in which a lake is best held above its power pool.</summary>
internal static class PowerPoolSettings
{
    /// <summary>A lake that is held is held this far above its pool.</summary>
    public const double MarginM = 1e-4;

    /// <summary>
    /// A firm hold costs a month's full power when the lake lies this share of its range below the pool.
    /// </summary>
    public const double FirmHoldShare = 0.002;

    /// <summary>A loose hold costs that at this share, and so gives up the months that are dear to keep.</summary>
    public const double LooseHoldShare = 0.1;

    /// <summary>The search ends when it is within this share of what the case would give with no pools.</summary>
    public const double CloseEnoughShare = 1e-3;

    /// <summary>
    /// A schedule whose months differ from its plan's has the plan's water values, so it counts this less.
    /// </summary>
    public const double OffPlanShare = 1e-6;

    /// <summary>A case is solved on no more plans than this.</summary>
    public const int MaxPlans = 24;
}

/// <summary>How boldly the interior-point method steps in one attempt at a case.</summary>
/// <param name="FractionToBoundary">The share of the way to the nearest bound that a step may go.</param>
/// <param name="MinCentring">The least centring parameter σ. A larger one stays nearer the central path.</param>
/// <param name="MaxIterations">The attempt has stalled once it takes more iterations than this.</param>
/// <param name="FeasibleShare">
/// Where the balance is curved, it starts this share of the way from the middle of the lakes to a schedule that is
/// known to be feasible. From the middle, it may not find the narrow way to hold a rung that barely holds.
/// </param>
internal readonly record struct Attempt(
    double FractionToBoundary,
    double MinCentring,
    int MaxIterations,
    double FeasibleShare
);

/// <summary>How the interior-point method starts, steps and stops.</summary>
internal static class InteriorPointSettings
{
    /// <summary>A lane stops when its duality gap is this share of the objective.</summary>
    public const double GapTolerance = 1e-7;

    /// <summary>
    /// It passes from single to double precision at this share, from which one more iteration usually finishes it.
    /// </summary>
    public const double SingleGapTolerance = 4e-6;

    /// <summary>
    /// It does so sooner if cancellation shrinks a pivot this many times, which leaves it about one of its seven
    /// digits.
    /// </summary>
    public const double MaxSingleCancellation = 1e6;

    /// <summary>
    /// Once half of a group's lanes have stood idle for this many iterations, the others' cases wait for another group.
    /// Moving a case out and in again costs about a third of an iteration. This changes no result.
    /// </summary>
    public const int MaxHalfIdleIterations = 3;

    /// <summary>
    /// The same in double precision where the front is large, since an iteration then costs far more than moving a
    /// case. Single precision gains nothing from it: a case would join new ones there, and wait through all their
    /// iterations.
    /// </summary>
    public const int MaxHalfIdleIterationsOfLargeFront = 0;

    /// <summary>A lane that is this slow may be held up by rounding, and passes to double precision anyway.</summary>
    public const int MaxSingleIterations = 30;

    /// <summary>At an optimum, the squared Newton decrement is at most about this many times the gap.</summary>
    public const double MaxDecrementPerGap = 2;

    /// <summary>
    /// A step aims at a gap of at least this many times that decrement. Otherwise the barrier can collapse while the
    /// iterate still creeps along a ridge.
    /// </summary>
    public const double MinGapPerDecrement = 0.1;

    /// <summary>
    /// It is more where a curve is a table, since a step across its bends finds less than it promised.
    /// </summary>
    public const double MinGapPerDecrementWithTables = 0.3;

    /// <summary>
    /// Every attempt then gets this many times its iterations, since rough tables have many small optima.
    /// </summary>
    public const int IterationFactorWithTables = 2;

    /// <summary>With primal residuals this small the outflows usually hold, so it pays to read them and see.</summary>
    public const double ResidualToleranceM3s = 1e-3;

    /// <summary>Outflow bounds are relaxed by this, so that a rung with nothing to spare has an interior.</summary>
    public const double BoundRelaxationM3s = 2e-7;

    /// <summary>A finished outflow may pass its true bound by the relaxation, and by half as much again.</summary>
    public const double MaxClippingM3s = 1.5 * BoundRelaxationM3s;

    /// <summary>
    /// Reading the outflows cannot show that a priced bound's residual is small enough, as it does for a hard bound.
    /// So that residual counts this many times over, which holds it to the same accuracy.
    /// </summary>
    public const double PricedResidualFactor = ResidualToleranceM3s / MaxClippingM3s;

    /// <summary>
    /// Turbines stop when the outflow does not fill the bypass. The bypass is also a minimum outflow, so they stop only
    /// this far below it, or an outflow at that bound would not see what more water gives.
    /// </summary>
    public const double BypassMarginM3s = 1e-4;

    /// <summary>A held level's residual counts this many times over, which keeps it well within its margin.</summary>
    public const double LevelResidualFactor = 10 * ResidualToleranceM3s / PowerPoolSettings.MarginM;

    /// <summary>The slack of a lake's level starts at no less than this share of its range.</summary>
    public const double StartLevelSlackShare = 0.25;

    /// <summary>No schedule reaches this flow. It stands in for an infinite bound.</summary>
    public const double UnreachableFlowM3s = 1e7;

    /// <summary>
    /// No quantity reaches this. It is the target of a one-sided cost in a month that has no such cost.
    /// </summary>
    public const double UnreachableTarget = Limits.Magnitude;

    /// <summary>A volume whose bounds are closer than this, a litre, is fixed.</summary>
    public const double MinFreeRangeHm3 = 1e-9;

    /// <summary>An energy cap is left out only if it clears the other by 0.1%, since heads are only sampled.</summary>
    public const double ClearlyAbove = 1.001;

    /// <inheritdoc cref="ClearlyAbove"/>
    public const double ClearlyBelow = 0.999;

    /// <summary>
    /// The smallest pivot, relative to a month's objective. It limits the step along directions in which nothing
    /// curves.
    /// </summary>
    public const double MinPivotShare = 1.5e-13;

    /// <summary>
    /// The second-order correction is weighted by this times the predictor's step length, up to 1. A short predictor
    /// overstates its error, and correcting all of that stalls some cases.
    /// </summary>
    public const double SecondOrderPerStepLength = 1.25;

    /// <summary>
    /// Every product s·z starts at this share of one plant's monthly objective. Smaller starts end in worse local
    /// optima more often.
    /// </summary>
    public const double StartProductShare = 0.75;

    /// <summary>Each energy starts below its caps by this many times the same share of one plant's power.</summary>
    public const double StartEnergySlackFactor = 1.5;

    /// <summary>The slack of an outflow bound starts at no less than this share of the typical flow.</summary>
    public const double StartFlowSlackShare = 0.5;

    /// <summary>This is added to that slack, so that it is positive on a dry river too.</summary>
    public const double MinStartFlowSlackM3s = 1e-3;

    /// <summary>The slack of a one-sided cost starts at no less than this share of its quantity's range.</summary>
    public const double StartPenaltySlackShare = 0.1;

    /// <summary>
    /// A case gets these attempts, each more careful than the last, before SLP takes over. Only the first begins in
    /// single precision.
    /// </summary>
    public static readonly Attempt[] Attempts =
    [
        new(FractionToBoundary: 0.995, MinCentring: 0.0, MaxIterations: 60, FeasibleShare: 0),
        new(FractionToBoundary: 0.9, MinCentring: 0.1, MaxIterations: 200, FeasibleShare: 0.99),
        new(FractionToBoundary: 0.6, MinCentring: 0.4, MaxIterations: 400, FeasibleShare: 0.99),
    ];
}

/// <summary>How successive linear programming steps and stops.</summary>
internal static class SlpSettings
{
    /// <summary>A case that needs more LPs than this has failed.</summary>
    public const int MaxIterations = 1000;

    /// <summary>An LP that predicts a gain below this share of the objective has found nothing.</summary>
    public const double GainTolerance = 2e-9;

    /// <summary>So has one whose gain is this share of its own value, which dear demands can make far larger.</summary>
    public const double LpRoundingShare = 1e-14;

    /// <summary>Along a curved edge an LP's steps only creep, so after this many the tolerance eases.</summary>
    public const int EasingStart = 150;

    /// <summary>From then on the tolerance grows by its first value once in this many iterations.</summary>
    public const int EasingInterval = 4;

    /// <summary>It grows to this many times its first value, which is the interior-point method's 1e-7.</summary>
    public const int MaxEasing = 50;

    /// <summary>A restart that gains no more than this many tolerances confirms the optimum.</summary>
    public const double MaxGainAfterRestart = 50;

    /// <summary>A trust radius starts at the decision's range divided by this, to cross it in a few steps.</summary>
    public const double RangePerFirstRadius = 4;

    /// <summary>It restarts at the range divided by this, to look around an answer without leaving it.</summary>
    public const double RangePerRestartRadius = 50;

    /// <summary>A step that goes this share of the radius was stopped by it.</summary>
    public const double EdgeShare = 0.99;

    /// <summary>A step that gains this share of what the LP predicted shows that the LP can be trusted.</summary>
    public const double GoodGainRatio = 0.3;

    /// <summary>Every radius shrinks by this factor after a step that gained nothing.</summary>
    public const double ShrinkAfterLoss = 0.4;

    /// <summary>A decision that turns back has passed its optimum, and halving its radius bisects for it.</summary>
    public const double ShrinkAfterReversal = 0.5;

    /// <summary>A radius that stopped a good step grows by this factor.</summary>
    public const double GrowAfterGoodStep = 1.5;

    /// <summary>When GLOP stumbles on an LP, radii that are smaller by this factor make a different one.</summary>
    public const double ShrinkAfterLpFailure = 0.7;

    /// <summary>
    /// Relative to its range, no radius is less than the longest step divided by this. Decisions move together along
    /// a bound, so one whose radius collapsed would hold all the others to a crawl.
    /// </summary>
    public const double LongestStepPerMinRadius = 30;

    /// <summary>A step is corrected for the curves up to this often. One that still misses them was too long.</summary>
    public const int MaxCorrections = 12;

    /// <summary>A step that misses the curves by no more than this, in hm³, m³/s or m, needs no correction.</summary>
    public const double NegligibleCurveError = 1e-8;

    /// <summary>Where the balance is curved, the first schedule is sought within this share of a known one.</summary>
    public const double FirstRadiusShare = 1e-3;

    /// <summary>A squared cost is a broken line with this many pieces on each side of the present value.</summary>
    public const int PiecesPerSide = 10;

    /// <summary>A smaller slope is rounding. GLOP scales by the smallest entries, so it would spoil the rest.</summary>
    public const double NegligibleSlope = 1e-10;

    /// <summary>
    /// GLOP may take this many simplex iterations, and <see cref="SimplexIterationsPerCell"/> more for each cell. The
    /// limit is not on time, so that it falls in the same place on every machine.
    /// </summary>
    public const int SimplexIterations = 10_000;

    /// <inheritdoc cref="SimplexIterations"/>
    public const int SimplexIterationsPerCell = 200;
}
