using Google.OrTools.LinearSolver;
using SfPlus.Optimizer.Problem;
using static SfPlus.Optimizer.Problem.SlpSettings;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// The objective and the energy caps on top of a <see cref="WaterLp"/>, linearized around a schedule. The objective is
/// divided by <see cref="Scale.LpUnit"/>, so that GLOP's tolerances suit any unit of value.
/// </summary>
internal sealed class LinearModel
{
    private readonly WaterLp lp;
    private readonly Horizon horizon;
    private readonly Gains[] gains;
    private readonly PoolPlan? plan;
    private readonly GridPoint point;
    private readonly Scale scale;

    /// <summary>The energies with their caps, by cell. They are null for a plant that does not generate.</summary>
    private readonly CappedEnergy?[] energies;

    private readonly List<Penalty> penalties = [];

    private readonly PricedRows pricedRows;

    public LinearModel(WaterLp lp, CurvedRows curves, WaterBalance balance, Gains[] gains, Case work, Scale scale)
    {
        this.lp = lp;
        horizon = balance.Horizon;
        this.gains = gains;
        plan = work.Plan;
        point = work.Point;
        this.scale = scale;
        energies = new CappedEnergy?[horizon.Cells];
        for (int cell = 0; cell < energies.Length; cell++)
        {
            Plant plant = horizon.PlantOf(cell);
            energies[cell] = plant.Generates ? AddEnergy(plant) : null;
        }

        foreach (Cost cost in horizon.Costs.Where(cost => !Gains.Covers(cost)))
        {
            for (int step = 0; step < horizon.Steps; step++)
            {
                penalties.Add(AddPenalty(cost, step));
            }
        }

        pricedRows = new PricedRows(lp, horizon, scale);
        if (horizon.Formulation.PricedShortages)
        {
            pricedRows.AddMinOutflows(balance.WantedOutflowM3s, point);
        }

        pricedRows.AddFirmEnergy([.. energies.Select(energy => energy?.Variable)], point);
        if (plan is not null)
        {
            pricedRows.AddHeldLevels(plan, curves);
        }
    }

    /// <summary>Moves the model to a completed schedule, and returns the model's value at that schedule.</summary>
    public double Linearize(Schedule at)
    {
        double value = 0;
        void SetGain(Variable variable, double gain, double present)
        {
            double scaledGain = gain / scale.LpUnit;
            lp.Objective.SetCoefficient(variable, scaledGain);
            value += scaledGain * present;
        }

        int plants = horizon.Plants.Length;
        double irrigationWeight = horizon.Weights(point).Irrigation;
        double shortagePrice = horizon.ShortagePrice(point);

        // A volume sets the head of two months. Going back in time, the later month's gain is known first.
        double[] gainAsOpening = new double[energies.Length];
        for (int cell = energies.Length - 1; cell >= 0; cell--)
        {
            double monthWeight = horizon.StepWeights[cell / plants];
            var operation = OperatingPoint.Of(horizon, at, cell, plan);
            GainSlopes slopes = gains[cell].SlopesAt(horizon.PlantOf(cell), operation);
            if (energies[cell] is CappedEnergy energy)
            {
                SetCaps(energy, at, cell, operation);
                SetGain(energy.Variable, monthWeight * scale.EnergyWeight + slopes.PerMw, at.Energy[cell]);
            }

            if (cell >= plants)
            {
                gainAsOpening[cell - plants] = PerVolume(slopes.PerHead, at, cell - plants);
            }

            SetGain(lp.Storage[cell], gainAsOpening[cell] + PerVolume(slopes.PerHead, at, cell), at.Storage[cell]);
            SetGain(lp.Outflow[cell], slopes.PerFlow, at.Outflow[cell]);
            if (lp.Withdrawal[cell] is Variable withdrawal)
            {
                double perM3s = irrigationWeight + shortagePrice * horizon.PlantOf(cell).IrrigationPriority;
                SetGain(withdrawal, monthWeight * perM3s, at.Irrigation[cell]);
            }
        }

        foreach ((Variable shortfall, double price, double present) in pricedRows.ShortfallsOf(at))
        {
            SetGain(shortfall, -price, present);
        }

        foreach (Penalty penalty in penalties)
        {
            SetPenaltyRow(penalty, at);
            SetPenaltyPieces(penalty, at);
        }

        return value;
    }

    /// <summary>Turns a derivative by the head into one by a cell's volume, whose level makes half the head.</summary>
    private double PerVolume(double perHead, Schedule at, int cell) =>
        perHead * horizon.PlantOf(cell).LevelM.Slope(at.Storage[cell]) / 2;

    private CappedEnergy AddEnergy(Plant plant)
    {
        // The installed power is the variable's own bound. The other two caps are rows, which Linearize fills.
        Variable energy = lp.AddVariable(low: double.NegativeInfinity, high: plant.Availability * plant.InstalledMw);
        Constraint flowCap = lp.AddRow(low: double.NegativeInfinity, high: 0);
        Constraint turbineCap = lp.AddRow(low: double.NegativeInfinity, high: 0);
        return new CappedEnergy(energy, flowCap, turbineCap);
    }

    private Penalty AddPenalty(Cost cost, int step)
    {
        Constraint row = lp.AddRow(low: 0, high: 0);
        Variable[] pieces = [.. Enumerable.Range(0, 2 * PiecesPerSide).Select(_ => lp.AddVariable(low: 0, high: 0))];
        return new Penalty(cost, step, row, pieces);
    }

    private void SetCaps(CappedEnergy energy, Schedule at, int cell, OperatingPoint operation)
    {
        // With k the productivity, the caps are k × head × usable flow and k × head × (intercept + slope × head).
        // Turbines that stand still have no productivity.
        Plant plant = horizon.PlantOf(cell);
        double k = operation.UsableM3s is null ? 0 : plant.ProductivityMwPerM3sM;
        double head = operation.HeadM;
        double usable = operation.UsableM3s ?? 0;
        (double intercept, double slope) = PlantCurves.AvailableTurbineM3s(plant, head);
        var byFlow = new Tangent(Mw: k * head * usable, PerHead: k * usable, PerFlow: k * head);
        var byTurbines = new Tangent(
            Mw: k * head * (intercept + slope * head),
            PerHead: k * (intercept + 2 * slope * head),
            PerFlow: 0
        );
        SetCap(energy.FlowCap, energy.Variable, byFlow, at, cell);
        SetCap(energy.TurbineCap, energy.Variable, byTurbines, at, cell);
    }

    /// <summary>Makes a row say that the energy is at most the cap's tangent plane.</summary>
    private void SetCap(Constraint row, Variable energy, Tangent cap, Schedule at, int cell)
    {
        double bound = cap.Mw;
        void SetSlope(Variable variable, double slope, double present)
        {
            double kept = Math.Abs(slope) < NegligibleSlope ? 0 : slope;
            row.SetCoefficient(variable, -kept);
            bound -= kept * present;
        }

        Plant plant = horizon.PlantOf(cell);
        double outflow = at.Outflow[cell];
        row.SetCoefficient(energy, 1);
        SetSlope(lp.Outflow[cell], cap.PerFlow - cap.PerHead * plant.TailwaterM.Slope(outflow), outflow);
        if (plant.IsReservoir)
        {
            SetSlope(lp.Storage[cell], PerVolume(cap.PerHead, at, cell), at.Storage[cell]);
            int previous = cell - horizon.Plants.Length;
            if (previous >= 0)
            {
                SetSlope(lp.Storage[previous], PerVolume(cap.PerHead, at, previous), at.Storage[previous]);
            }
        }

        row.SetUb(bound);
    }

    /// <summary>Makes the row say that the quantity changes by the upward pieces less the downward ones.</summary>
    private void SetPenaltyRow(Penalty penalty, Schedule at)
    {
        double present = 0;
        foreach (Term term in TermsOf(penalty, at))
        {
            penalty.Row.SetCoefficient(term.Variable, term.Slope);
            present += term.Slope * term.Present;
        }

        penalty.Row.SetBounds(present, present);
    }

    /// <summary>Linearizes a penalty's quantity in the LP's variables.</summary>
    private List<Term> TermsOf(Penalty penalty, Schedule at)
    {
        int firstCell = penalty.Step * horizon.Plants.Length;
        int cell = firstCell + penalty.Cost.Plant;
        return penalty.Cost.Quantity switch
        {
            Quantity.StorageHm3 => [new(lp.Storage[cell], Slope: 1, at.Storage[cell])],
            Quantity.LevelM =>
            [
                new(lp.Storage[cell], horizon.PlantOf(cell).LevelM.Slope(at.Storage[cell]), at.Storage[cell]),
            ],
            Quantity.OutflowM3s => [new(lp.Outflow[cell], Slope: 1, at.Outflow[cell])],
            Quantity.DeficitM3s => [new(lp.Withdrawal[cell]!, Slope: -1, at.Irrigation[cell])],
            Quantity.SystemEnergyMw => EnergyTerms(firstCell, at),
            _ => throw new NotSupportedException($"{penalty.Cost.Quantity} takes linear costs only."),
        };
    }

    private List<Term> EnergyTerms(int firstCell, Schedule at)
    {
        List<Term> terms = [];
        for (int cell = firstCell; cell < firstCell + horizon.Plants.Length; cell++)
        {
            if (energies[cell] is CappedEnergy energy)
            {
                terms.Add(new Term(energy.Variable, Slope: 1, at.Energy[cell]));
            }
        }

        return terms;
    }

    /// <summary>Measures a penalty's quantity in one month of a completed schedule.</summary>
    private double Measure(Cost cost, int step, Schedule at)
    {
        int plants = horizon.Plants.Length;
        int cell = step * plants + cost.Plant;
        return cost.Quantity switch
        {
            Quantity.SystemEnergyMw => at.Energy.Skip(step * plants).Take(plants).Sum(),
            Quantity.StorageHm3 => at.Storage[cell],
            Quantity.LevelM => horizon.PlantOf(cell).LevelM.At(at.Storage[cell]),
            Quantity.OutflowM3s => at.Outflow[cell],
            Quantity.DeficitM3s => point.IrrigationFactor * horizon.DemandM3s[cell] - at.Irrigation[cell],
            _ => throw new NotSupportedException($"{cost.Quantity} takes linear costs only."),
        };
    }

    /// <summary>
    /// Prices each piece by the cost's chord over it. Each piece ends four times as far from the present value as the
    /// one before, so the broken line is fine where steps are short and still covers the quantity's whole range.
    /// </summary>
    private void SetPenaltyPieces(Penalty penalty, Schedule at)
    {
        Cost cost = penalty.Cost;
        int month = horizon.Calendar[penalty.Step];
        double quantity = Measure(cost, penalty.Step, at);
        double range = Scales.RangeOf(horizon, cost, month);
        foreach ((int index, Variable variable) in penalty.Pieces.Index())
        {
            int direction = index < PiecesPerSide ? 1 : -1;
            int piece = index % PiecesPerSide;
            int piecesBeyond = PiecesPerSide - 1 - piece;
            double far = Math.ScaleB(range, -2 * piecesBeyond);
            double near = piece == 0 ? 0 : far / 4;
            double rise = cost.At(month, quantity + direction * far) - cost.At(month, quantity + direction * near);
            double chord = rise / (far - near);

            penalty.Row.SetCoefficient(variable, -direction);
            variable.SetUb(piecesBeyond == 0 ? double.PositiveInfinity : far - near);
            lp.Objective.SetCoefficient(variable, -chord / scale.LpUnit);
        }
    }

    /// <summary>A cap's value at the present schedule, with its derivatives by the head and by the outflow.</summary>
    private readonly record struct Tangent(double Mw, double PerHead, double PerFlow);

    /// <summary>One variable's part in a linearized quantity.</summary>
    private readonly record struct Term(Variable Variable, double Slope, double Present);

    private sealed record CappedEnergy(Variable Variable, Constraint FlowCap, Constraint TurbineCap);

    /// <summary>One month of a cost as a broken line. The upward pieces come first.</summary>
    private sealed record Penalty(Cost Cost, int Step, Constraint Row, Variable[] Pieces);
}
