using SfPlus.Analysis.Pages;
using SfPlus.Studies;

namespace SfPlus.Analysis;

/// <summary>One solved case, in a few plain sentences.</summary>
internal static class CaseFindings
{
    public static IEnumerable<string> Of(SolvedCase solved)
    {
        List<string> findings = [Outcome(solved.Row)];
        findings.AddRange(solved.Shortages.Select((shortage, rung) => WhyGivenUp(solved, rung, shortage)));
        if (solved.Shortages.Length > 0)
        {
            findings.Add(
                solved.LargestShareOfFirstRung is double share
                    ? $"At most {share:0.00%} of the first rung's flows could be held."
                    : "Not even minimum flows of zero would make this case feasible."
            );
        }

        if (solved.IsOptimal)
        {
            findings.AddRange(FurtherFigures(solved.Row, solved.Horizon));
        }

        return findings;
    }

    private static string Outcome(CaseRow row) =>
        row.Head.Status switch
        {
            CaseStatus.Optimal => $"Optimal on rung {row.Head.Rung}: {row[Figures.EnergyMw]:0.000} MW of mean energy, "
                + $"with {row[Figures.IrrigationM3s]:0.00} m³/s of irrigation "
                + $"and {row[Figures.SpillM3s]:0.00} m³/s of spill.",
            CaseStatus.Infeasible => "Infeasible: no rung of the minimum-flow ladder can be held.",
            _ => "Failed: no solver gave a schedule that passed the audit.",
        };

    private static string WhyGivenUp(SolvedCase solved, int rung, StoredShortage shortage)
    {
        Horizon horizon = solved.Horizon;
        bool isFlood = shortage.FirstHm3 < 0;
        string trouble = isFlood
            ? $"cannot pass {Amounts.Format(-shortage.FirstHm3)} hm³ under its maximum outflow"
            : $"runs short by {Amounts.Format(shortage.FirstHm3)} hm³";
        bool isStorageDue = shortage.Step == horizon.Steps && horizon.Formulation.FinalStorage != FinalStorage.Free;
        string storageNote = isStorageDue ? ", when the final storage is due" : "";
        string imbalance = isFlood ? "out of balance" : "missing";
        return $"Rung {rung} is given up: {horizon.Plants[shortage.Plant].Name} first {trouble} "
            + $"in {solved.MonthOfStep(shortage.Step)} (month {shortage.Step}{storageNote}), "
            + $"and {Amounts.Format(shortage.TotalHm3)} hm³ are {imbalance} over the horizon.";
    }

    private static IEnumerable<string> FurtherFigures(CaseRow row, Horizon horizon)
    {
        if (horizon.Formulation.Weighting || horizon.Costs.Length > 0)
        {
            yield return $"The objective is {row[Figures.Objective]:#,0.000}.";
        }

        if (horizon.Formulation.Prices is Prices prices)
        {
            double fromEnergy = row[Figures.EnergyMw] * prices.PerMwYear;
            double fromIrrigation = row[Figures.IrrigationM3s] * prices.PerM3sYear;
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

        yield return $"The {Names.Option(row.Head.Solver)} solver took {row.Head.Iterations} iterations, "
            + $"and the audit's largest violation is {row[Figures.MaxViolation]:0.#e+0}.";
    }
}
