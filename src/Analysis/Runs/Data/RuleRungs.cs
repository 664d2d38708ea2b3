namespace SfPlus.Analysis.Runs;

/// <summary>The shares of a sample that hold a rung throughout, with every demand that the ladder holds too.</summary>
internal sealed record RungShares(int Rung, Estimate WithForesight, Estimate UnderRule, long Series);

/// <summary>Counts the series that hold each rung of the ladder, with foresight and under a rule.</summary>
internal sealed class RuleRungs(Horizon ladder, Sampling sampling)
{
    private readonly SeriesCount all = new(sampling);

    private readonly (SeriesCount WithForesight, SeriesCount UnderRule)[] byRung =
    [
        .. Enumerable.Range(0, ladder.RungCount).Select(_ => (new SeriesCount(sampling), new SeriesCount(sampling))),
    ];

    /// <summary>Adds a series. A breach holds no rung, just as the optimizer would call it infeasible.</summary>
    public void Add(in CaseResult solved, in CaseResult simulated, Schedule ofRule, int refit)
    {
        if (solved.Status == CaseStatus.Failed)
        {
            return;
        }

        all.ByRefit[refit]++;
        for (int rung = 0; rung < byRung.Length; rung++)
        {
            byRung[rung].WithForesight.AddIf(solved.RungsGivenUp <= rung, refit);
            byRung[rung].UnderRule.AddIf(simulated.BreachHm3 == 0 && Holds(ofRule, rung), refit);
        }
    }

    public RungShares[] Shares() =>
        [
            .. byRung.Select(
                (held, rung) =>
                    new RungShares(
                        rung,
                        sampling.Share(held.WithForesight, all),
                        sampling.Share(held.UnderRule, all),
                        all.Total
                    )
            ),
        ];

    private bool Holds(Schedule schedule, int rung)
    {
        for (int cell = 0; cell < ladder.Cells; cell++)
        {
            (int step, int plant) = Math.DivRem(cell, ladder.Plants.Length);
            double requiredM3s = ladder.Plants[plant].MinOutflowM3s(rung, ladder.Calendar[step]);
            bool lacksDemand = schedule.IrrigationShort[cell] > 0 && !ladder.Yields[plant];
            if (lacksDemand || Shortfall.Of(requiredM3s, schedule.Outflow[cell]) > 0)
            {
                return false;
            }
        }

        return true;
    }
}
