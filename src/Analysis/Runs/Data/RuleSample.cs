using SfPlus.Node;
using SfPlus.Optimizer;
using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>How one rule did on a sample, at the grid point with this number.</summary>
internal sealed record RuleTrial(RuleKind Rule, int Point, Outcomes Outcomes);

/// <summary>What a rule does in the month after the record, if that has these flows by plant.</summary>
internal sealed record AdvisedMonth(Wetness Wetness, double[] NaturalM3s, Schedule Schedule);

/// <summary>
/// Some of a study's series, operated under its rule and under the simple ones, and solved with foresight. The budgets
/// count work and not time, so the sample is the same on every machine.
/// </summary>
internal sealed class RuleSample
{
    public const int MostSeries = 1000;

    /// <summary>In plant-months, for the series that are simulated at each grid point.</summary>
    private const int SimulatedBudget = 4_000_000;

    /// <summary>The same for those that are solved, which the grid points share.</summary>
    private const int SolvedBudget = 400_000;

    private const int FewestSeries = 8;

    private readonly Operation operation;
    private readonly Formulation formulation;
    private readonly double[][] series;
    private readonly int[] refits;

    /// <param name="layout">A study with a rule.</param>
    /// <param name="operation">That rule.</param>
    /// <param name="source">The series, of which the first are taken.</param>
    /// <param name="available">How many of them there are.</param>
    /// <param name="points">
    /// The grid points at which the rules are compared, with the reference curve among them.
    /// </param>
    public RuleSample(RowLayout layout, Operation operation, ISeriesSource source, long available, int[] points)
    {
        Layout = layout;
        this.operation = operation;

        // SLP solves the same program, but can take a thousand times as long.
        formulation = layout.Study.Formulation with { Solver = SolverKind.Simd };
        int count = (int)Math.Min(available, Math.Clamp(SimulatedBudget / Horizon.Cells, FewestSeries, MostSeries));
        series = [.. Enumerable.Range(0, count).Select(_ => new double[Horizon.Cells])];
        foreach ((int index, double[] naturalM3s) in series.Index())
        {
            source.Read(index, naturalM3s);
        }

        refits = [.. Enumerable.Range(0, count).Select(index => layout.Study.RefitOf(source.Number(index)) ?? 0)];
        Task<(RuleTrial[], RungShares[])> solving = OwnThread.Run(() => (PairWithForesight(), CompareWithLadder()));
        Trials =
        [
            .. Contenders().SelectMany(rule => Try(rule.Kind, rule.Rule, points, series.Length, withForesight: false)),
        ];
        Schedules = FollowSchedules();
        Releases = RuleReleases.Of(Horizon, operation.Rule, ReferencePoint, series);
        Advice = Start is null ? [] : Advise();
        (WithForesight, Rungs) = solving.GetAwaiter().GetResult();
    }

    public RowLayout Layout { get; }

    public Horizon Horizon => Layout.Horizon;

    public RuleKind Rule => Layout.Study.Rule!.Value;

    public int SeriesCount => series.Length;

    /// <summary>The number of the grid point that stands for the study.</summary>
    public int Reference => Layout.Study.Grid.ReferencePoint;

    /// <summary>The date of the first month, if the series continue the record.</summary>
    public YearMonth? Start => operation.Past?.Last.Plus(1);

    /// <summary>The study's own rule comes first.</summary>
    public RuleTrial[] Trials { get; }

    /// <summary>
    /// The study's own rule on fewer series, along <see cref="CostCurveOf"/>, unless it stores its own foresight.
    /// </summary>
    public RuleTrial[] WithForesight { get; }

    /// <summary>At the reference point, like the next three.</summary>
    public RungShares[] Rungs { get; }

    public RuleSchedules Schedules { get; }

    public ReleaseCurve[] Releases { get; }

    /// <summary>It is empty unless the series continue the record.</summary>
    public AdvisedMonth[] Advice { get; }

    private GridPoint ReferencePoint => Layout.Points[Reference];

    /// <summary>
    /// The grid points that differ from the reference point in their shortage cost alone, and that one.
    /// </summary>
    public static int[] CostCurveOf(Grid grid) =>
        grid.Curves(Axes.ShortageCost).First(curve => curve.Contains(grid.ReferencePoint));

    public Outcomes OutcomesOf(RuleKind rule, int point) =>
        Trials.Single(trial => trial.Rule == rule && trial.Point == point).Outcomes;

    private IEnumerable<(RuleKind Kind, OperatingRule Rule)> Contenders()
    {
        (RuleKind Kind, OperatingRule)[] all =
        [
            (Rule, operation.Rule),
            (RuleKind.KeepFull, OperatingRule.KeepFull),
            (RuleKind.Guide, OperatingRule.Guide),
        ];
        return all.DistinctBy(rule => rule.Kind);
    }

    private int SolvedCount(int points) =>
        Math.Min(series.Length, Math.Max(FewestSeries, SolvedBudget / Horizon.Cells / points));

    private RuleTrial[] Try(RuleKind kind, OperatingRule rule, int[] points, int count, bool withForesight)
    {
        RuleSimulator simulator = (operation with { Rule = rule }).NewSimulator(
            Horizon.System,
            formulation,
            withForesight
        );
        RuleTrial TryAt(int point)
        {
            var outcomes = new Outcomes(Layout);
            foreach (
                (int index, CaseResult result) in simulator.Simulate(series[..count], [Layout.Points[point]]).Index()
            )
            {
                outcomes.Add(CaseOutcome.Of(result, refits[index]));
            }

            return new RuleTrial(kind, point, outcomes);
        }

        return Array.ConvertAll(points, TryAt);
    }

    private RuleTrial[] PairWithForesight()
    {
        int[] curve = CostCurveOf(Layout.Study.Grid);
        return Layout.Study.Foresight
            ? []
            : Try(Rule, operation.Rule, curve, SolvedCount(curve.Length), withForesight: true);
    }

    private void ForEachSchedule(int count, Action<int, CaseResult, Schedule> take)
    {
        void Answer(int index, CaseResult result, ReadOnlySpan<Shortage> shortages, Schedule? schedule)
        {
            if (schedule is not null)
            {
                take(index, result, schedule);
            }
        }

        operation
            .NewSimulator(Horizon.System, formulation, withForesight: false)
            .Simulate(new GridBatch(series[..count], [ReferencePoint], Answer));
    }

    private RuleSchedules FollowSchedules()
    {
        var schedules = new RuleSchedules(Layout);
        ForEachSchedule(series.Length, (index, _, schedule) => schedules.Add(schedule, refits[index]));
        return schedules;
    }

    private AdvisedMonth[] Advise()
    {
        RuleSimulator simulator = operation.NewSimulator(
            Horizon.System,
            formulation with
            {
                Months = 1,
            },
            withForesight: false
        );
        return
        [
            .. from wetness in Wetness.All
            let naturalM3s = wetness.MeanFlowsM3s(Horizon, series, steps: [0])
            let schedule = simulator.Simulate(naturalM3s, ReferencePoint).Schedule
            where schedule is not null
            select new AdvisedMonth(wetness, naturalM3s, schedule),
        ];
    }

    /// <summary>The lakes may end empty on the ladder too, as they may under a rule.</summary>
    private RungShares[] CompareWithLadder()
    {
        int count = SolvedCount(points: 1);
        var ladder = new Horizon(Horizon.System, formulation with { PricedShortages = false });
        CaseResult[] solved = new CaseSolver(ladder.System, ladder.Formulation).Solve(
            series[..count],
            [ReferencePoint with { ShortageCost = null }]
        );
        var rungs = new RuleRungs(ladder, new Sampling(Layout.Study));
        ForEachSchedule(count, (index, result, schedule) => rungs.Add(solved[index], result, schedule, refits[index]));
        return rungs.Shares();
    }
}
