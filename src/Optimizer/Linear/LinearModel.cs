using Google.OrTools.LinearSolver;

namespace SfPlus.Optimizer.Linear;

/// <summary>The objective and the energy caps on top of a <see cref="WaterLp"/>, linearized around a schedule.</summary>
internal sealed class LinearModel
{
    /// <summary>A squared cost is a broken line, with pieces that grow fourfold on both sides of the present value.</summary>
    private const int Pieces = 10;

    private readonly WaterLp lp;
    private readonly Horizon horizon;
    private readonly Dispatch dispatch;
    private readonly Gains[] gains;
    private readonly GridPoint point;
    private readonly (Variable Energy, Constraint ByFlow, Constraint ByTurbines)?[] cells;
    private readonly List<(Cost Cost, int Step, Constraint Row, Variable[] Pieces)> penalties = [];

    public LinearModel(WaterLp lp, Horizon horizon, Gains[] gains, GridPoint point)
    {
        (this.lp, this.horizon, this.gains, this.point, dispatch) = (lp, horizon, gains, point, new Dispatch(horizon));
        const double Free = double.NegativeInfinity;
        cells = horizon.ByCell<(Variable, Constraint, Constraint)?>(
            (_, plant) =>
                plant.Generates
                    ? (
                        lp.AddVariable(Free, plant.Availability * plant.InstalledMw),
                        lp.AddRow(Free, 0),
                        lp.AddRow(Free, 0)
                    )
                    : null
        );
        foreach (Cost cost in horizon.Costs.Where(cost => !Gains.Covers(cost)))
        {
            penalties.AddRange(
                Enumerable
                    .Range(0, horizon.Steps)
                    .Select(t =>
                        (
                            cost,
                            t,
                            lp.AddRow(0, 0),
                            Enumerable.Range(0, 2 * Pieces).Select(_ => lp.AddVariable(0, 0)).ToArray()
                        )
                    )
            );
        }
    }

    /// <summary>
    /// Moves the model to a completed schedule, with its objective divided by <paramref name="unit"/>, and returns the
    /// model's value at that schedule.
    /// </summary>
    public double Linearize(Schedule at, double energyWeight, double unit)
    {
        int plants = horizon.Plants.Length;
        double irrigationWeight = horizon.Weights(point).Irrigation;
        double[] perStorage = new double[cells.Length];
        double value = 0;
        void Reward(Variable variable, double gain, double present)
        {
            lp.Objective.SetCoefficient(variable, gain / unit);
            value += gain / unit * present;
        }

        for (int cell = cells.Length - 1; cell >= 0; cell--)
        {
            Plant plant = horizon.Plants[cell % plants];
            (double head, double outflow, double k) = (
                dispatch.Head(at, cell),
                at.Outflow[cell],
                plant.ProductivityMwPerM3sM
            );
            (double perMw, double perHead, double perFlow) = gains[cell].At(plant, head, outflow, at.Turbined[cell]);
            if (cells[cell] is (Variable energy, Constraint byFlow, Constraint byTurbines))
            {
                (double flow0, double flow1) = (
                    plant.Availability * plant.MaxTurbineM3s.C0,
                    plant.Availability * plant.MaxTurbineM3s.C1
                );
                SetCap(byFlow, energy, at, cell, k * head * outflow, perHead: k * outflow, perFlow: k * head);
                SetCap(
                    byTurbines,
                    energy,
                    at,
                    cell,
                    k * head * (flow0 + flow1 * head),
                    perHead: k * (flow0 + 2 * flow1 * head),
                    perFlow: 0
                );
                Reward(energy, energyWeight + perMw, at.Energy[cell]);
            }

            if (cell >= plants)
            {
                perStorage[cell - plants] = perHead * plant.LevelM.Slope(at.Storage[cell - plants]) / 2;
            }

            Reward(
                lp.Storage[cell],
                perStorage[cell] + perHead * plant.LevelM.Slope(at.Storage[cell]) / 2,
                at.Storage[cell]
            );
            Reward(lp.Outflow[cell], perFlow, outflow);
            if (lp.Withdrawal[cell] is Variable withdrawal)
            {
                Reward(withdrawal, irrigationWeight, at.Irrigation[cell]);
            }
        }

        penalties.ForEach(penalty => SetPenalty(penalty.Cost, penalty.Step, penalty.Row, penalty.Pieces, at, unit));
        return value;
    }

    /// <summary>Energy ≤ the cap's tangent plane.</summary>
    private void SetCap(
        Constraint row,
        Variable energy,
        Schedule at,
        int cell,
        double cap,
        double perHead,
        double perFlow
    )
    {
        int plants = horizon.Plants.Length;
        Plant plant = horizon.Plants[cell % plants];
        void Slope(Variable variable, double slope, double present)
        {
            // GLOP scales by the smallest entries, so a slope that is only rounding would spoil the rest.
            slope = Math.Abs(slope) < 1e-10 ? 0 : slope;
            row.SetCoefficient(variable, -slope);
            cap -= slope * present;
        }

        row.SetCoefficient(energy, 1);
        Slope(lp.Outflow[cell], perFlow - perHead * plant.TailwaterM.Slope(at.Outflow[cell]), at.Outflow[cell]);
        for (int end = cell; plant.IsReservoir && end >= Math.Max(0, cell - plants); end -= plants)
        {
            Slope(lp.Storage[end], perHead * plant.LevelM.Slope(at.Storage[end]) / 2, at.Storage[end]);
        }

        row.SetUb(cap);
    }

    /// <summary>The quantity's change = the pieces upward − the pieces downward, each priced by the cost's chord over it.</summary>
    private void SetPenalty(Cost cost, int step, Constraint row, Variable[] pieces, Schedule at, double unit)
    {
        int first = step * horizon.Plants.Length;
        int cell = first + cost.Plant;
        (Variable Variable, double Slope, double Present)[] parts = cost.Quantity switch
        {
            Quantity.StorageHm3 => [(lp.Storage[cell], 1, at.Storage[cell])],
            Quantity.LevelM =>
            [
                (lp.Storage[cell], horizon.Plants[cost.Plant].LevelM.Slope(at.Storage[cell]), at.Storage[cell]),
            ],
            Quantity.OutflowM3s => [(lp.Outflow[cell], 1, at.Outflow[cell])],
            Quantity.DeficitM3s => [(lp.Withdrawal[cell]!, -1, at.Irrigation[cell])],
            _ =>
            [
                .. Enumerable
                    .Range(first, horizon.Plants.Length)
                    .Where(c => cells[c] is not null)
                    .Select(c => (cells[c]!.Value.Energy, 1.0, at.Energy[c])),
            ],
        };
        Array.ForEach(parts, part => row.SetCoefficient(part.Variable, part.Slope));
        double present = parts.Sum(part => part.Slope * part.Present);
        row.SetBounds(present, present);

        int month = horizon.Calendar[step];
        double quantity = dispatch.Measure(cost, step, at, point);
        double span = Scales.Span(horizon, cost, month);
        for (int i = 0; i < pieces.Length; i++)
        {
            (int side, int piece) = (i < Pieces ? 1 : -1, i % Pieces);
            double far = Math.ScaleB(span, 2 * (piece + 1 - Pieces));
            double near = piece == 0 ? 0 : far / 4;
            double chord =
                (cost.At(month, quantity + side * far) - cost.At(month, quantity + side * near)) / (far - near);
            row.SetCoefficient(pieces[i], -side);
            pieces[i].SetUb(piece == Pieces - 1 ? double.PositiveInfinity : far - near);
            lp.Objective.SetCoefficient(pieces[i], -chord / unit);
        }
    }
}
