using SfPlus.Optimizer.Operating;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer;

/// <summary>Asks a rule what it would release in a single month, from several storages.</summary>
internal static class ReleaseProbe
{
    /// <summary>
    /// Returns the outflows by storage and then by plant. All the lakes open with the same percentage.
    /// </summary>
    /// <param name="month">A horizon of that one month.</param>
    /// <param name="rule">The rule.</param>
    /// <param name="point">The grid point.</param>
    /// <param name="flowsM3s">
    /// The natural flows of any months before it, and last its own, by month and then by plant.
    /// </param>
    /// <param name="storagesPct">The storages.</param>
    public static double[][] OutflowsM3s(
        Horizon month,
        OperatingRule rule,
        GridPoint point,
        double[] flowsM3s,
        double[] storagesPct
    )
    {
        int plants = month.Plants.Length;
        var tape = new Tape(steps: 1);
        IPolicy policy = rule.PolicyOn(tape, month, pastM3s: flowsM3s[..^plants]);
        var simulation = new Simulation(tape, new WaterBalance(month), policy);
        Variable[] outflows = tape.Shared(plants);
        Sweep sweep = tape.RecordForward("Probe", simulation.BeginSweep, () =>
            Variable.SetAll(outflows, simulation.Advance().OutflowM3s)
        );
        var machine = new Machine(tape, Hardware.Fastest with { Compiling = Compiling.Never });
        machine.Put(simulation.NaturalM3s, [.. Enumerable.Repeat(flowsM3s[^plants..], machine.Lanes)]);
        rule.Choose(policy, rule.PlaceOf(point));

        IEnumerable<double[]> Run(double[] group)
        {
            foreach ((int lane, double pct) in group.Index())
            {
                simulation.Load(machine, lane, point, [.. month.Plants.Select(plant => plant.VolumeAt(pct))]);
            }

            machine.Run(sweep);
            return [.. group.Select((_, lane) => Array.ConvertAll(outflows, outflow => machine[outflow, lane]))];
        }

        return [.. storagesPct.Chunk(machine.Lanes).SelectMany(Run)];
    }
}
