using Google.OrTools.LinearSolver;

namespace SfPlus.Optimizer.Linear;

/// <summary>
/// Successive linear programming. Every iterate is feasible, because the constraints that can fail are linear, and a
/// step is kept only if the true objective rises. Each decision has its own trust radius, which halves when it turns back.
/// </summary>
internal sealed class SlpSolver(WaterBalance balance, Gains[] gains, Scales scales)
{
    private const int MostIterations = 1000;

    /// <summary>The gain, relative to the objective, below which an LP promises nothing more.</summary>
    private const double Tolerance = 2e-9;

    private readonly Horizon horizon = balance.Horizon;
    private readonly Dispatch dispatch = new(balance.Horizon);

    /// <summary>Solves a feasible rung into the schedule. Returns the number of LPs, or null if it did not converge.</summary>
    public int? Solve(Case work, Schedule schedule)
    {
        using var lp = new WaterLp(balance, work);
        Array.ForEach(lp.Storage, storage => lp.Objective.SetCoefficient(storage, 1));
        if (!lp.SolveOrRefute())
        {
            return null;
        }

        Scale scale = scales.Of(work);
        double tieBreak = scale.EnergyWeight - horizon.Weights(work.Point).Energy;
        double Merit(Schedule candidate)
        {
            Totals totals = dispatch.Complete(candidate, work.Point);
            return (totals.Objective + tieBreak * totals.EnergyMw) * horizon.Steps / scale.PerMw;
        }

        var trial = new Schedule(horizon.Cells);
        Read(lp, work, schedule);
        double merit = Merit(schedule);
        Move[] moves = [.. Moves(lp, schedule, trial)];
        var model = new LinearModel(lp, horizon, gains, work.Point);
        lp.KeepBasis();
        double meritAtRestart = double.NegativeInfinity;
        for (int iteration = 1; iteration <= MostIterations; iteration++)
        {
            Array.ForEach(moves, move => move.Confine());
            double present = model.Linearize(schedule, scale.EnergyWeight, scale.PerMw);
            if (!lp.TrySolve())
            {
                // Another radius is another LP, which GLOP is unlikely to stumble on too.
                Array.ForEach(moves, move => move.Radius *= 0.7);
                continue;
            }

            double promised = lp.Objective.Value() - present;

            // Along a curved edge an LP's steps only creep. There the tolerance eases, up to the other solver's 1e-7.
            double enough =
                Tolerance
                * Math.Clamp((iteration - 150) / 4, 1, 50)
                * Math.Max(Math.Abs(merit), scale.Objective * horizon.Steps / scale.PerMw);
            if (promised <= enough && merit - meritAtRestart <= 50 * enough)
            {
                for (int cell = 0; cell < horizon.Cells; cell++)
                {
                    schedule.WaterValue[cell] =
                        lp.Balance[cell].DualValue() * balance.Hm3PerM3s[cell / balance.Plants] * scale.PerMw;
                }

                return iteration;
            }

            if (promised <= enough)
            {
                // Small radii promise little wherever they are. Only a fresh start that finds nothing shows an optimum.
                meritAtRestart = merit;
                Array.ForEach(moves, move => move.Restart());
                continue;
            }

            Read(lp, work, trial);
            double gained = Merit(trial) - merit;
            double longest = moves.Select(move => move.RelativeStep).DefaultIfEmpty().Max();
            Array.ForEach(moves, move => move.Adapt(gained / promised, longest));
            if (gained > 0)
            {
                Read(lp, work, schedule);
                merit = Merit(schedule);
            }
        }

        return null;
    }

    private static IEnumerable<Move> Moves(WaterLp lp, Schedule present, Schedule trial) =>
        lp
            .Storage.Select((storage, cell) => new Move(storage, cell, present.Storage, trial.Storage))
            .Concat(
                lp.Withdrawal.SelectMany<Variable?, Move>(
                    (withdrawal, cell) =>
                        withdrawal is null ? [] : [new Move(withdrawal, cell, present.Irrigation, trial.Irrigation)]
                )
            )
            .Where(move => move.Radius > 0);

    private void Read(WaterLp lp, Case work, Schedule schedule)
    {
        for (int cell = 0; cell < horizon.Cells; cell++)
        {
            double demand = work.Point.IrrigationFactor * balance.DemandM3s[cell];
            schedule.Storage[cell] = Math.Clamp(
                lp.Storage[cell].SolutionValue(),
                horizon.LowHm3[cell],
                horizon.HighHm3[cell]
            );
            schedule.Outflow[cell] = Math.Clamp(
                lp.Outflow[cell].SolutionValue(),
                balance.MinOutflowM3s[work.Rung][cell],
                balance.MaxOutflowM3s[cell]
            );
            schedule.Irrigation[cell] = lp.Withdrawal[cell] is Variable withdrawal
                ? Math.Clamp(withdrawal.SolutionValue(), 0, demand)
                : demand;
        }
    }

    /// <summary>One decision's trust region.</summary>
    private sealed class Move(Variable variable, int cell, double[] present, double[] trial)
    {
        private readonly double low = variable.Lb();
        private readonly double high = variable.Ub();
        private double lastStep;

        public double Radius { get; set; } = (variable.Ub() - variable.Lb()) / 4;

        public double RelativeStep => Math.Abs(trial[cell] - present[cell]) / (high - low);

        public void Confine() =>
            variable.SetBounds(Math.Max(low, present[cell] - Radius), Math.Min(high, present[cell] + Radius));

        public void Restart() => (Radius, lastStep) = ((high - low) / 50, 0);

        /// <summary>Learns from a trial that kept this share of the gain that it promised, and whose longest relative step was this.</summary>
        public void Adapt(double kept, double longest)
        {
            double step = trial[cell] - present[cell];
            bool atEdge = Math.Abs(step) > 0.99 * Radius;
            Radius *=
                kept <= 0 ? 0.4
                : step * lastStep < 0 && atEdge ? 0.5
                : atEdge && kept > 0.3 ? 1.5
                : 1;

            // Decisions move together along a bound, so one whose radius collapsed would hold all the others to a crawl.
            Radius = Math.Max(Radius, longest * (high - low) / 30);
            lastStep = kept > 0 ? step : lastStep;
        }
    }
}
