using SfPlus.Analysis.Pages;
using SfPlus.Analysis.Runs;
using SfPlus.Studies;

namespace SfPlus.Analysis;

/// <summary>One solved case, in a few plain sentences.</summary>
internal static class CaseFindings
{
    public static IEnumerable<string> Of(SolvedCase solved)
    {
        List<string> findings = [Outcome(solved), .. Shortfalls(solved), .. Cause(solved)];
        findings.AddRange(solved.Shortages.Select((shortage, rung) => WhyGivenUp(solved, rung, shortage)));
        if (solved.Shortages.Length > 0 && !solved.IsPriced)
        {
            findings.Add(
                solved.LargestShareOfFirstRung is double share
                    ? $"At most {share:0.00%} of the first rung's flows could be held."
                    : "Not even minimum flows of zero would make this case feasible."
            );
        }

        if (solved.Row[Figures.RungVerdict] == Figures.Searched)
        {
            findings.Add(
                "The last rung that was given up is not proved infeasible: a search found no schedule for it."
            );
        }

        if (solved.HasSchedule)
        {
            findings.AddRange(FurtherFigures(solved.Row, solved.Horizon));
        }

        findings.Add(string.Join(' ', solved.Assumptions.InBrief()));
        return findings;
    }

    private static string Outcome(SolvedCase solved)
    {
        CaseRow row = solved.Row;
        string where = solved.IsPriced
            ? $"at a shortage cost of {row.Point.ShortageCost:0.######} MW per m³/s"
            : $"on rung {row.Head.Rung}";
        string opening = row.Layout.Study.Rule is RuleKind rule
            ? $"Simulated under {RuleFindings.NameOf(rule)},"
            : "Optimal";
        return row.Head.Status switch
        {
            CaseStatus.Optimal or CaseStatus.Simulated =>
                $"{opening} {where}: {row[Figures.EnergyMw]:0.000} MW of mean energy, "
                    + $"with {row[Figures.IrrigationM3s]:0.00} m³/s of irrigation "
                    + $"and {row[Figures.SpillM3s]:0.00} m³/s of spill.",
            CaseStatus.Infeasible when solved.IsPriced =>
                "Infeasible: there is no schedule even with every minimum flow and demand given up.",
            CaseStatus.Infeasible => "Infeasible: no rung of the minimum-flow ladder can be held.",
            _ => "Failed: no solver gave a schedule that passed the audit.",
        };
    }

    private static IEnumerable<string> Shortfalls(SolvedCase solved)
    {
        CaseRow row = solved.Row;
        if (!solved.IsShort)
        {
            bool asksForWater = solved.Horizon.Plants.Any(plant => plant.HasMinOutflow || plant.HasDemand);
            return solved.HasSchedule && asksForWater ? ["No minimum flow or demand falls short."] : [];
        }

        List<string> lacks = [];
        if (row[Figures.FlowShortM3s] > 0)
        {
            lacks.Add($"the full minimum flows lack {Amounts.Format(row[Figures.FlowShortM3s])} m³/s");
        }

        double unmetM3s = row[Figures.IrrigationShortM3s];
        if (unmetM3s > 0)
        {
            double share = unmetM3s / (unmetM3s + row[Figures.IrrigationM3s]);
            lacks.Add($"{Amounts.Format(unmetM3s)} m³/s of the demand is unmet ({Amounts.Percent(share)})");
        }

        return
        [
            $"The schedule falls short in {row[Figures.ShortMonths]} of {Plural.Count(solved.Horizon.Steps, "month")}. "
                + $"As a mean of all the months, {Words.List(lacks)}.",
        ];
    }

    private static IEnumerable<string> Cause(SolvedCase solved) =>
        CaseOutcome.Of(solved.Row, refit: 0).Cause switch
        {
            ShortageCause.Drought => ["The cause is drought: water would be lacking even if the lakes ended empty."],
            ShortageCause.FinalStorage => ["Only the storage that is due at the end forces a shortage."],
            ShortageCause.Flood => ["There is water enough, and the trouble is a flood that cannot pass."],
            ShortageCause.Outlet =>
            [
                "There is water enough, but a lake's outlets cannot pass what they must at its level.",
            ],
            ShortageCause.None when solved.IsPriced && solved.IsShort =>
            [
                "Nothing forces that shortfall: the schedule prefers to pay its cost.",
            ],
            _ => [],
        };

    private static string WhyGivenUp(SolvedCase solved, int rung, StoredShortage shortage)
    {
        Horizon horizon = solved.Horizon;
        bool isFlood = shortage.FirstHm3 < 0;
        string limit = horizon.Plants[shortage.Plant].OutletCapacityM3s is null
            ? "its maximum outflow"
            : "the limits of its outflow";
        string trouble = isFlood
            ? $"cannot pass {Amounts.Format(-shortage.FirstHm3)} hm³ under {limit}"
            : $"runs short by {Amounts.Format(shortage.FirstHm3)} hm³";
        bool isStorageDue = shortage.Step == horizon.Steps && horizon.Formulation.FinalStorage != FinalStorage.Free;
        string storageNote = isStorageDue ? ", when the final storage is due" : "";
        string imbalance = isFlood ? "out of balance" : "missing";
        string opening = solved.IsPriced ? "With all that given up," : $"Rung {rung} is given up:";
        return $"{opening} {horizon.Plants[shortage.Plant].Name} first {trouble} "
            + $"in {solved.MonthOfStep(shortage.Step)} (month {shortage.Step}{storageNote}), "
            + $"and {Amounts.Format(shortage.TotalHm3)} hm³ are {imbalance} over the horizon.";
    }

    private static IEnumerable<string> FurtherFigures(CaseRow row, Horizon horizon)
    {
        yield return $"A year gives {Amounts.Format(row[Figures.EnergyGwhPerYear])} GWh, "
            + $"and the worst month {Amounts.Format(row[Figures.LeastEnergyMw])} MW.";
        if (horizon.System.HasFirmEnergy)
        {
            yield return "As a mean of all the months, the firm energy lacks "
                + $"{Amounts.Format(row[Figures.EnergyShortMw])} MW.";
        }

        if (horizon.HasOtherAims)
        {
            yield return $"The objective is {row[Figures.Objective]:#,0.000}.";
        }

        if (horizon.Formulation.Prices is Prices prices)
        {
            double fromEnergy = row[Figures.EnergyGwhPerYear] * prices.PerGwh;
            double fromIrrigation = row[Figures.IrrigationHm3PerYear] * prices.PerHm3;
            yield return $"A year's revenue is {fromEnergy:N0} from energy and {fromIrrigation:N0} from irrigation.";
        }

        double transferMw = row.Head.EnergyWithoutTransferMw - row[Figures.EnergyMw];
        if (!double.IsNaN(transferMw))
        {
            double share = transferMw / row.Head.EnergyWithoutTransferMw;
            yield return $"The transfer costs {transferMw:0.0} MW, or {share:0.00%} of the energy.";
        }

        if (!double.IsNaN(row[Figures.MarginalMwPerM3s]))
        {
            yield return $"One more m³/s of irrigation would cost {row[Figures.MarginalMwPerM3s]:0.000} MW.";
        }

        string audit = $"audit's largest violation is {row[Figures.MaxViolation]:0.#e+0}.";
        yield return row.Head.Status == CaseStatus.Simulated
            ? string.Join(' ', [.. UnderRule(row), $"The {audit}"])
            : $"The {Names.Option(row.Head.Solver)} solver took {row.Head.Iterations} iterations, and the {audit}";
    }

    private static IEnumerable<string> UnderRule(CaseRow row)
    {
        if (row[Figures.BreachHm3] > 0)
        {
            yield return $"The rule passes limits that may not yield by {Amounts.Format(row[Figures.BreachHm3])} "
                + "hm³ in all.";
        }

        if (row.Layout.Study.Foresight)
        {
            yield return double.IsNaN(row[Figures.ForesightEnergyMw])
                ? "It could not be paired with foresight."
                : "With the same final storages and shortfalls, foresight gives "
                    + $"{row[Figures.ForesightEnergyMw]:0.000} MW.";
        }
    }
}
