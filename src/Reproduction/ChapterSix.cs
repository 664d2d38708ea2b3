using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Optimizer;
using Scenario = SfPlus.Reproduction.Thesis.Scenario;

namespace SfPlus.Reproduction;

/// <summary>The deterministic study: historical scenarios by the constraint and weighting methods.</summary>
internal sealed class ChapterSix(Basin basin, Thesis thesis, Scorecard score)
{
    private readonly Dictionary<(Formulation, Scenario, GridPoint), Solution> solved = [];
    private readonly Formulation plain = new();

    /// <summary>The thesis's irrigation axis at each factor.</summary>
    public double[] Axis =>
        [
            .. thesis.Factors.Select(factor =>
                factor
                * (
                    basin.System.IrrigationBelowSystemM3s
                    + basin.System.Plants.Sum(plant => plant.IrrigationM3s.Average())
                )
            ),
        ];

    public static string FileName(string figure) => $"figure_{figure.Replace('.', '_')}";

    public static Plot TradeOff() => new("Irrigation (m³/s)", "Mean energy (MW)");

    public double[] Energies(Scenario scenario, Formulation? formulation = null) =>
        [
            .. thesis.Factors.Select(factor =>
                Solve(formulation ?? plain, scenario, new GridPoint(factor)).Result.EnergyMw
            ),
        ];

    public Section[] Sections() => [Constraint(), Weighting()];

    private Solution Solve(Formulation formulation, Scenario scenario, GridPoint point) =>
        solved.TryGetValue((formulation, scenario, point), out Solution? known)
            ? known
            : solved[(formulation, scenario, point)] = new CaseSolver(
                basin.System,
                formulation with
                {
                    StartMonth = scenario.FirstMonth.Month,
                }
            ).Solve(basin.Record.Window(scenario.FirstMonth, formulation.Months), point);

    private Section Constraint()
    {
        (Plot without, Plot with, double[] axis, Formulation transfer) = (
            TradeOff(),
            TradeOff(),
            Axis,
            plain with
            {
                Transfer = true,
            }
        );
        foreach (Scenario scenario in thesis.Scenarios)
        {
            (double[] energy, double[] left) = (Energies(scenario), Energies(scenario, transfer));
            without.Line(scenario.Name, axis, energy).Dots(null, axis, scenario.EnergyMw, ofLastLine: true);
            with.Line(scenario.Name, axis, left)
                .Dots(
                    null,
                    axis,
                    [.. scenario.EnergyMw.Zip(scenario.TransferMw, (mw, loss) => mw - loss)],
                    ofLastLine: true
                );
            score.Match(
                "6.1",
                $"{scenario.Name}: rung at factor 1",
                scenario.Rung,
                Solve(plain, scenario, new GridPoint(1)).Result.Rung,
                0
            );
            foreach ((int i, double factor) in thesis.Factors.Index())
            {
                // The thesis rounds to whole MW, and works its gradients and percentages out from the rounded figures.
                string item = $"{scenario.Name}, factor {factor}";
                score.Match("6.1", $"{item}: energy (MW)", scenario.EnergyMw[i], energy[i], 1);
                score.Match("6.2", $"{item}: loss (MW)", scenario.TransferMw[i], energy[i] - left[i], 1);
                score.Match("6.2", $"{item}: loss (%)", scenario.TransferPct[i], 100 * (1 - left[i] / energy[i]), 0.02);
                if (i > 0)
                {
                    score.Match(
                        "6.1",
                        $"{item}: gradient (MW per m³/s)",
                        scenario.Gradients[i - 1],
                        (energy[i] - energy[i - 1]) / (axis[i] - axis[i - 1]),
                        0.01
                    );
                }
            }
        }

        const string Key = "Lines are computed, and circles published.";
        return new Section(
            "The constraint method",
            null,
            [
                without.ToChart(FileName("6.4"), "Figure 6.4: irrigation against energy", Key),
                with.ToChart(FileName("6.5"), "Figure 6.5: the same with the transfer", Key),
                .. thesis.Quartiles.Select(Storage),
            ],
            [score.Show("6.1", "irrigation against energy"), score.Show("6.2", "the energy lost to the transfer")]
        );
    }

    private Chart Storage(Scenario scenario) =>
        ScheduleReport
            .Storage(
                new Horizon(basin.System, plain),
                Solve(plain, scenario, new GridPoint(1)).Schedule?.Storage ?? [],
                scenario.FirstMonth
            )
            .ToChart(
                FileName(scenario.StorageFigure),
                $"Figure {scenario.StorageFigure}: storage, {scenario.Name} scenario",
                "At irrigation factor 1. The thesis gives these as a plot only."
            );

    private Section Weighting()
    {
        List<Chart> charts = [];
        double[] alphas = [.. Enumerable.Range(0, 21).Select(i => i / 20.0)];
        Formulation weighting = plain with { Weighting = true };
        foreach (Scenario scenario in thesis.Quartiles)
        {
            foreach ((int i, Thesis.PriceSet prices) in thesis.Prices.Index())
            {
                CaseResult result = Solve(
                    weighting with
                    {
                        Prices = new Prices(prices.EnergyPerMwh, prices.RevenuePerHaYear, prices.FlowM3sPerHa),
                    },
                    scenario,
                    new GridPoint(1)
                ).Result;
                string item = $"{scenario.Name}, {prices.EnergyPerMwh} per MWh, {prices.RevenuePerHaYear} per ha";
                score.Match(
                    "6.3",
                    $"{item}: irrigation (m³/s)",
                    scenario.EconomicIrrigationM3s[i],
                    result.IrrigationM3s,
                    0.5
                );
                score.Match("6.3", $"{item}: energy (MW)", scenario.EconomicEnergyMw[i], result.EnergyMw, 1);
            }

            CaseResult[] curve =
            [
                .. alphas.Select(alpha => Solve(weighting, scenario, new GridPoint(1, alpha)).Result),
            ];
            Chart Draw(string part, string what, string unit, Func<CaseResult, double> value) =>
                new Plot("Weight of energy, α", $"Mean {what} ({unit})")
                    .Line(null, alphas, [.. curve.Select(value)], marked: true)
                    .ToChart(
                        FileName(scenario.AlphaFigure + part),
                        $"Figure {scenario.AlphaFigure}{part}: {what}, {scenario.Name} scenario",
                        "Irrigation weighs 1 − α. The thesis gives these as a plot only."
                    );
            charts.AddRange(
                Draw("a", "irrigation", "m³/s", result => result.IrrigationM3s),
                Draw("b", "energy", "MW", result => result.EnergyMw)
            );
        }

        return new Section(
            "The weighting method",
            thesis.EconomicNote,
            [.. charts],
            [score.Show("6.3", "the economic analysis")]
        );
    }
}
