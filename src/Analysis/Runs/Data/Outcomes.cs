using SfPlus.Studies;

namespace SfPlus.Analysis.Runs;

/// <summary>The figures that only a case under a rule has, with its objective. The last two may be NaN.</summary>
internal readonly record struct RuleFigures(
    double Objective,
    double BreachHm3,
    double FinalStoragePct,
    double ForesightEnergyMw,
    double ForesightObjective
);

/// <summary>How one case ended. A figure that it lacks, or that its run did not store, is NaN or null.</summary>
internal readonly record struct CaseOutcome(CaseStatus Status, int Refit)
{
    /// <summary>Null unless it is optimal on the ladder.</summary>
    public int? Rung { get; init; }

    public ShortageCause? Cause { get; init; }

    public double EnergyMw { get; init; }

    public double EnergyGwhPerYear { get; init; }

    public double LeastEnergyMw { get; init; }

    public double FlowShortM3s { get; init; }

    public double IrrigationShortM3s { get; init; }

    public double ShortMonths { get; init; }

    public double EnergyShortMw { get; init; }

    /// <summary>Whether a rung was given up after a search, with no proof.</summary>
    public bool IsRungUnproved { get; init; }

    /// <summary>It means nothing unless the case is simulated.</summary>
    public RuleFigures OfRule { get; init; }

    /// <summary>The outcome of a case under a rule.</summary>
    public static CaseOutcome Of(CaseResult result, int refit) =>
        Of(result.Status, figure => figure.Of(result), rung: null, refit);

    /// <summary>The outcome of a row of the latest edition.</summary>
    public static CaseOutcome Of(CaseRow row, int refit)
    {
        bool hasRung = row.Head.Status == CaseStatus.Optimal && !row.Layout.Study.Formulation.PricedShortages;
        return Of(row.Head.Status, figure => row[figure], hasRung ? row.Head.Rung : null, refit);
    }

    private static CaseOutcome Of(CaseStatus status, Func<Figure, double> valueOf, int? rung, int refit)
    {
        double cause = valueOf(Figures.ShortageCause);
        return new CaseOutcome(status, refit)
        {
            Rung = rung,
            OfRule = new RuleFigures(
                valueOf(Figures.Objective),
                valueOf(Figures.BreachHm3),
                valueOf(Figures.FinalStoragePct),
                valueOf(Figures.ForesightEnergyMw),
                valueOf(Figures.ForesightObjective)
            ),
            Cause = double.IsNaN(cause) ? null : (ShortageCause)(int)cause,
            EnergyMw = valueOf(Figures.EnergyMw),
            EnergyGwhPerYear = valueOf(Figures.EnergyGwhPerYear),
            LeastEnergyMw = valueOf(Figures.LeastEnergyMw),
            FlowShortM3s = valueOf(Figures.FlowShortM3s),
            IrrigationShortM3s = valueOf(Figures.IrrigationShortM3s),
            ShortMonths = valueOf(Figures.ShortMonths),
            EnergyShortMw = valueOf(Figures.EnergyShortMw),
            IsRungUnproved = valueOf(Figures.RungVerdict) == Figures.Searched,
        };
    }
}

/// <summary>
/// How a set of series ended at one grid point. An infeasible series counts as short of everything. The means are of
/// the optimal ones.
/// </summary>
internal sealed class Outcomes(RowLayout layout)
{
    private static readonly int CauseCount = Enum.GetValues<ShortageCause>().Length;

    private readonly SeriesCount[] byCause = NewCounts(layout, CauseCount);

    public Sampling Sampling { get; } = new(layout.Study);

    /// <summary>The first edition has neither the causes, nor the flows' shortfall, nor the months' figures.</summary>
    public bool HasAllFigures { get; } = layout.Has(Figures.ShortageCause);

    /// <summary>A rule does not find out whether a shortage was forced.</summary>
    public bool KnowsCauses => HasAllFigures && layout.Study.Rule is null;

    public CaseCounts Counts { get; private set; }

    /// <summary>A failed case says nothing about its water, so it counts neither for nor against a share.</summary>
    public SeriesCount Decided { get; } = NewCount(layout);

    public SeriesCount Infeasible { get; } = NewCount(layout);

    /// <summary>The optimal series on each rung of the ladder.</summary>
    public SeriesCount[] ByRung { get; } = NewCounts(layout, layout.Horizon.RungCount);

    /// <summary>Those that do not hold the first rung's flows.</summary>
    public SeriesCount Relaxed { get; } = NewCount(layout);

    /// <summary>Those that do not meet every demand in full.</summary>
    public SeriesCount DemandUnmet { get; } = NewCount(layout);

    /// <summary>Those that are short of a flow or of a demand.</summary>
    public SeriesCount Short { get; } = NewCount(layout);

    /// <summary>Those that are short although nothing forces them to be, because the objective prefers it.</summary>
    public SeriesCount ShortByChoice { get; } = NewCount(layout);

    /// <summary>Those that fall below the firm energy in some month.</summary>
    public SeriesCount EnergyShort { get; } = NewCount(layout);

    /// <summary>Those that gave up a rung with no proof that they had to.</summary>
    public SeriesCount Unproved { get; } = NewCount(layout);

    /// <summary>
    /// Those in which a rule passed a limit that may not yield. Like the next four, it is only for a rule.
    /// </summary>
    public SeriesCount Breached { get; } = NewCount(layout);

    public RunningMean BreachHm3 { get; } = new();

    public RunningMean Objective { get; } = new();

    public RunningMean FinalStoragePct { get; } = new();

    public ForesightPrice Foresight { get; } = new();

    public RunningMean EnergyShortMw { get; } = new();

    public RunningMean EnergyMw { get; } = new();

    public RunningMean EnergyGwhPerYear { get; } = new();

    public RunningMean LeastEnergyMw { get; } = new();

    public RunningMean FlowShortM3s { get; } = new();

    public RunningMean IrrigationShortM3s { get; } = new();

    public RunningMean ShortMonths { get; } = new();

    /// <summary>The share of the series on which any cause forces a shortage.</summary>
    public Estimate Forced =>
        ShareDueTo(ShortageCause.Drought, ShortageCause.FinalStorage, ShortageCause.Flood, ShortageCause.Outlet);

    public Estimate ShareOf(SeriesCount series) => Sampling.Share(series, Decided);

    public SeriesCount DueTo(ShortageCause cause) => byCause[(int)cause];

    public Estimate ShareDueTo(params ShortageCause[] causes) =>
        KnowsCauses ? ShareOf(SeriesCount.Sum(Sampling, causes.Select(DueTo))) : Estimate.None;

    public void Add(in CaseOutcome outcome)
    {
        Counts += CaseCounts.Of(outcome.Status);
        if (outcome.Status == CaseStatus.Failed)
        {
            return;
        }

        int refit = outcome.Refit;
        bool isInfeasible = outcome.Status == CaseStatus.Infeasible;
        bool isRelaxed = isInfeasible || (outcome.Rung is null ? outcome.FlowShortM3s > 0 : outcome.Rung > 0);
        bool isDemandUnmet = isInfeasible || outcome.IrrigationShortM3s > 0;
        Decided.ByRefit[refit]++;
        Infeasible.AddIf(isInfeasible, refit);
        Relaxed.AddIf(isRelaxed, refit);
        DemandUnmet.AddIf(isDemandUnmet, refit);
        Short.AddIf(isRelaxed || isDemandUnmet, refit);
        ShortByChoice.AddIf((isRelaxed || isDemandUnmet) && outcome.Cause == ShortageCause.None, refit);
        EnergyShort.AddIf(isInfeasible || outcome.EnergyShortMw > 0, refit);
        Unproved.AddIf(outcome.IsRungUnproved, refit);
        if (outcome.Cause is ShortageCause cause)
        {
            DueTo(cause).ByRefit[refit]++;
        }

        if (outcome.Rung is int rung)
        {
            ByRung[rung].ByRefit[refit]++;
        }

        if (!isInfeasible)
        {
            AddToMeans(outcome);
        }

        if (outcome.Status == CaseStatus.Simulated)
        {
            Breached.AddIf(outcome.OfRule.BreachHm3 > 0, refit);
            BreachHm3.Add(outcome.OfRule.BreachHm3);
            Objective.Add(outcome.OfRule.Objective);
            FinalStoragePct.Add(outcome.OfRule.FinalStoragePct);
            Foresight.Add(outcome);
        }
    }

    private static SeriesCount NewCount(RowLayout layout) => new(new Sampling(layout.Study));

    private static SeriesCount[] NewCounts(RowLayout layout, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => NewCount(layout))];

    private void AddToMeans(in CaseOutcome outcome)
    {
        EnergyMw.Add(outcome.EnergyMw);
        EnergyGwhPerYear.Add(outcome.EnergyGwhPerYear);
        LeastEnergyMw.Add(outcome.LeastEnergyMw);
        FlowShortM3s.Add(outcome.FlowShortM3s);
        IrrigationShortM3s.Add(outcome.IrrigationShortM3s);
        ShortMonths.Add(outcome.ShortMonths);
        EnergyShortMw.Add(outcome.EnergyShortMw);
    }
}
