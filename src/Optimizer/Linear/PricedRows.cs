using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// The requirements that may fall short at a price: minimum outflows, the firm energy, and the levels that a plan
/// holds. Each has a row which says that what is given, with a shortfall, makes up what is required.
/// </summary>
internal sealed class PricedRows(WaterLp lp, Horizon horizon, Scale scale)
{
    private readonly List<Requirement> requirements = [];

    public void AddMinOutflows(double[] wantedByCell, GridPoint point)
    {
        foreach ((int cell, double wantedM3s) in wantedByCell.Index().Where(cell => cell.Item > 0))
        {
            double monthWeight = horizon.StepWeights[cell / horizon.Plants.Length];
            double price = monthWeight * horizon.ShortagePrice(point) * horizon.PlantOf(cell).FlowPriority;
            Constraint row = Add(wantedM3s, mostShort: wantedM3s, price, at => at.Outflow[cell]);
            row.SetCoefficient(lp.Outflow[cell], 1);
        }
    }

    /// <param name="energies">The energies by cell, which are null where a plant does not generate.</param>
    /// <param name="point">The case's grid point.</param>
    public void AddFirmEnergy(Variable?[] energies, GridPoint point)
    {
        int plants = horizon.Plants.Length;
        foreach (
            (int step, int month) in horizon.Calendar.Index().Where(step => horizon.System.FirmEnergyMw[step.Item] > 0)
        )
        {
            Range cells = (step * plants)..((step + 1) * plants);
            double price = horizon.StepWeights[step] * horizon.FirmEnergyPrice(point);
            double firmMw = horizon.System.FirmEnergyMw[month];
            Constraint row = Add(firmMw, mostShort: double.PositiveInfinity, price, at => at.Energy[cells].Sum());
            foreach (Variable energy in energies[cells].OfType<Variable>())
            {
                row.SetCoefficient(energy, 1);
            }
        }
    }

    public void AddHeldLevels(PoolPlan plan, CurvedRows curves)
    {
        foreach (int cell in Enumerable.Range(0, horizon.Cells).Where(cell => plan.SharePerM[cell] > 0))
        {
            double targetM = PoolPlan.TargetLevelM(horizon.PlantOf(cell));
            double price = scale.PerMw * plan.MwPerM(cell);
            Constraint row = Add(targetM, mostShort: double.PositiveInfinity, price, at =>
                horizon.MeanLevelM(at.Storage, cell)
            );
            curves.AddMeanLevel(row, cell);
        }
    }

    /// <summary>The variable of each shortfall, with its price and its value in a completed schedule.</summary>
    public IEnumerable<(Variable Variable, double Price, double Present)> ShortfallsOf(Schedule at) =>
        requirements.Select(each => (each.Shortfall, each.Price, Math.Max(each.Required - each.Given(at), 0)));

    private Constraint Add(double required, double mostShort, double price, Func<Schedule, double> given)
    {
        Variable shortfall = lp.AddVariable(low: 0, high: mostShort);
        Constraint row = lp.AddRow(low: required, high: double.PositiveInfinity);
        row.SetCoefficient(shortfall, 1);
        requirements.Add(new Requirement(required, price, given, shortfall));
        return row;
    }

    private sealed record Requirement(double Required, double Price, Func<Schedule, double> Given, Variable Shortfall);
}
