using SfPlus.Analysis;
using SfPlus.Analysis.Pages;
using SfPlus.Optimizer;
using Scenario = SfPlus.Reproduction.Thesis.Scenario;

namespace SfPlus.Reproduction;

/// <summary>The deterministic study: historical scenarios by the constraint and weighting methods.</summary>
internal sealed class ChapterSix(Basin basin, Thesis thesis, Scorecard score)
{
    // The thesis rounds to whole MW, and works its gradients and percentages out from the rounded figures.
    private const double EnergyToleranceMw = 1;
    private const double GradientToleranceMwPerM3s = 0.01;
    private const double LossTolerancePct = 0.02;

    /// <summary>At about 2 MW for each m³/s, this is the irrigation that the energy's tolerance is worth.</summary>
    private const double IrrigationToleranceM3s = 0.5;

    /// <summary>The weight of energy goes from 0 to 1 in this many steps.</summary>
    private const int AlphaSteps = 20;

    private static readonly Formulation Constraint = new();
    private static readonly Formulation WithTransfer = new() { Transfer = true };
    private static readonly Formulation Weighting = new() { Weighting = true };

    /// <summary>An irrigation factor of 1.</summary>
    private static readonly GridPoint FullIrrigation = new(1);

    /// <summary>Several tables and figures, in both chapters, draw on the same cases.</summary>
    private readonly Dictionary<Case, Solution> solved = [];
    private readonly Dictionary<Formulation, CaseSolver> solvers = [];

    /// <summary>The irrigation at each factor. As in the thesis, it includes what is taken below the system.</summary>
    public double[] IrrigationM3s
    {
        get
        {
            double withinSystem = basin.System.Plants.Sum(plant => plant.IrrigationM3s.Average());
            double atFactorOne = basin.System.IrrigationBelowSystemM3s + withinSystem;
            return [.. thesis.Factors.Select(factor => factor * atFactorOne)];
        }
    }

    /// <summary>A scenario's mean energy at each irrigation factor, without the transfer.</summary>
    public double[] EnergiesMw(Scenario scenario) => EnergiesMw(scenario, Constraint);

    /// <summary>Solves the cases, files their values on the scorecard, and shows them.</summary>
    public Section[] Sections() => [ConstraintSection(), WeightingSection()];

    private Section ConstraintSection()
    {
        foreach (Scenario scenario in thesis.Scenarios)
        {
            ScoreEnergy(scenario);
            ScoreTransfer(scenario);
        }

        const string Key = "Lines are computed, and circles published.";
        Chart[] charts =
        [
            TradeOff(Constraint, scenario => scenario.EnergyMw).ToFigure("6.4", "irrigation against energy", Key),
            TradeOff(WithTransfer, PublishedWithTransferMw).ToFigure("6.5", "the same with the transfer", Key),
            .. thesis.Quartiles.Select(StorageChart),
        ];
        Exhibit[] tables =
        [
            score.ShowTable("6.1", "irrigation against energy"),
            score.ShowTable("6.2", "the energy lost to the transfer"),
        ];
        return new Section("The constraint method", Text: null, charts, tables);
    }

    private void ScoreEnergy(Scenario scenario)
    {
        int rung = Solve(scenario, Constraint, FullIrrigation).Result.Rung;
        score.Match("6.1", $"{scenario.Name}: rung at factor 1", scenario.Rung, rung, tolerance: 0);

        double[] energyMw = EnergiesMw(scenario);
        double[] irrigationM3s = IrrigationM3s;
        foreach ((int i, double factor) in thesis.Factors.Index())
        {
            string item = $"{scenario.Name}, factor {factor}";
            score.Match("6.1", $"{item}: energy (MW)", scenario.EnergyMw[i], energyMw[i], EnergyToleranceMw);
            if (i > 0)
            {
                double published = scenario.Gradients[i - 1];
                double gradient = (energyMw[i] - energyMw[i - 1]) / (irrigationM3s[i] - irrigationM3s[i - 1]);
                score.Match("6.1", $"{item}: gradient (MW per m³/s)", published, gradient, GradientToleranceMwPerM3s);
            }
        }
    }

    private void ScoreTransfer(Scenario scenario)
    {
        double[] withoutMw = EnergiesMw(scenario);
        double[] withMw = EnergiesMw(scenario, WithTransfer);
        foreach ((int i, double factor) in thesis.Factors.Index())
        {
            string item = $"{scenario.Name}, factor {factor}";
            double lossMw = withoutMw[i] - withMw[i];
            double lossPct = 100 * (1 - withMw[i] / withoutMw[i]);
            score.Match("6.2", $"{item}: loss (MW)", scenario.TransferMw[i], lossMw, EnergyToleranceMw);
            score.Match("6.2", $"{item}: loss (%)", scenario.TransferPct[i], lossPct, LossTolerancePct);
        }
    }

    private static double[] PublishedWithTransferMw(Scenario scenario) =>
        [.. scenario.EnergyMw.Zip(scenario.TransferMw, (energy, loss) => energy - loss)];

    /// <summary>Each scenario's computed energies as a line, with the published ones as unlabelled dots.</summary>
    private Plot TradeOff(Formulation formulation, Func<Scenario, double[]> publishedMw)
    {
        Plot plot = ThesisFigures.TradeOff();
        foreach (Scenario scenario in thesis.Scenarios)
        {
            plot.Line(scenario.Name, IrrigationM3s, EnergiesMw(scenario, formulation));
            plot.Dots(label: null, IrrigationM3s, publishedMw(scenario), ofLastLine: true);
        }

        return plot;
    }

    private Chart StorageChart(Scenario scenario)
    {
        Schedule? schedule = Solve(scenario, Constraint, FullIrrigation).Schedule;
        return ScheduleReport
            .Storage(new Horizon(basin.System, Constraint), schedule?.Storage ?? [], scenario.FirstMonth.ToString())
            .ToFigure(
                scenario.StorageFigure,
                $"storage, {scenario.Name} scenario",
                "At irrigation factor 1. The thesis gives these as a plot only."
            );
    }

    private Section WeightingSection()
    {
        foreach (Scenario scenario in thesis.Quartiles)
        {
            ScoreEconomicAnalysis(scenario);
        }

        Chart[] charts = [.. thesis.Quartiles.SelectMany(AlphaCharts)];
        Exhibit table = score.ShowTable("6.3", "the economic analysis");
        return new Section("The weighting method", thesis.EconomicNote, charts, [table]);
    }

    private void ScoreEconomicAnalysis(Scenario scenario)
    {
        foreach ((int i, Thesis.PriceSet set) in thesis.Prices.Index())
        {
            var prices = new Prices(set.EnergyPerMwh, set.RevenuePerHaYear, set.FlowM3sPerHa);
            CaseResult result = Solve(scenario, Weighting with { Prices = prices }, FullIrrigation).Result;

            string item = $"{scenario.Name}, {set.EnergyPerMwh} per MWh, {set.RevenuePerHaYear} per ha";
            double publishedM3s = scenario.EconomicIrrigationM3s[i];
            double publishedMw = scenario.EconomicEnergyMw[i];
            score.Match(
                "6.3",
                $"{item}: irrigation (m³/s)",
                publishedM3s,
                result.IrrigationM3s,
                IrrigationToleranceM3s
            );
            score.Match("6.3", $"{item}: energy (MW)", publishedMw, result.EnergyMw, EnergyToleranceMw);
        }
    }

    /// <summary>A scenario's irrigation and energy against α, the weight of energy.</summary>
    private Chart[] AlphaCharts(Scenario scenario)
    {
        double[] alphas = [.. Enumerable.Range(0, AlphaSteps + 1).Select(step => (double)step / AlphaSteps)];
        CaseResult[] results = [.. alphas.Select(alpha => Solve(scenario, Weighting, new GridPoint(1, alpha)).Result)];
        Chart Draw(string part, string quantity, string unit, Func<CaseResult, double> value) =>
            new Plot("Weight of energy, α", $"Mean {quantity} ({unit})")
                .Line(label: null, alphas, [.. results.Select(value)], marked: true)
                .ToFigure(
                    scenario.AlphaFigure + part,
                    $"{quantity}, {scenario.Name} scenario",
                    "Irrigation weighs 1 − α. The thesis gives these as a plot only."
                );

        return
        [
            Draw("a", "irrigation", "m³/s", result => result.IrrigationM3s),
            Draw("b", "energy", "MW", result => result.EnergyMw),
        ];
    }

    private double[] EnergiesMw(Scenario scenario, Formulation formulation) =>
        [.. thesis.Factors.Select(factor => Solve(scenario, formulation, new GridPoint(factor)).Result.EnergyMw)];

    private Solution Solve(Scenario scenario, Formulation formulation, GridPoint point)
    {
        var key = new Case(scenario, formulation, point);
        if (!solved.TryGetValue(key, out Solution? solution))
        {
            CaseSolver solver = SolverOf(formulation with { StartMonth = scenario.FirstMonth.Month });
            solution = solver.Solve(basin.Record.Window(scenario.FirstMonth, formulation.Months), point);
            solved.Add(key, solution);
        }

        return solution;
    }

    /// <summary>Making a solver takes longer than solving a case, so each is kept.</summary>
    private CaseSolver SolverOf(Formulation formulation)
    {
        if (!solvers.TryGetValue(formulation, out CaseSolver? solver))
        {
            solver = new CaseSolver(basin.System, formulation);
            solvers.Add(formulation, solver);
        }

        return solver;
    }

    private sealed record Case(Scenario Scenario, Formulation Formulation, GridPoint Point);
}
