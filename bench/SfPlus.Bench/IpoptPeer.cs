using System.Text;
using static SfPlus.Bench.Harness;

namespace SfPlus.Bench;

/// <summary>Ipopt's answer to one case.</summary>
/// <param name="Rung">The rung on which it converged, or -1.</param>
/// <param name="EnergyMw">The mean energy.</param>
/// <param name="Seconds">The time of that one solve.</param>
internal sealed record PeerAnswer(int Rung, double EnergyMw, double Seconds);

/// <summary>Runs the same program on Ipopt, through bench/peer/batch.py, which describes the lines exchanged.</summary>
internal static class IpoptPeer
{
    /// <summary>Solves the default study's cases of these series, each on the rung that its result has.</summary>
    public static PeerAnswer[] Solve(string systemPath, Basin basin, double[][] series, CaseResult[] results)
    {
        var input = new StringBuilder();
        input.AppendJoin(' ', basin.System.Plants.Select(plant => plant.Id));
        foreach ((int index, (double[] naturalM3s, GridPoint point)) in DefaultStudy.Cases(series).Index())
        {
            double[] numbers = [point.IrrigationFactor, results[index].RungsGivenUp, .. naturalM3s];
            input.Append('\n').AppendJoin(' ', numbers);
        }

        string script = Path.Combine(Root, "bench/peer/batch.py");
        string output = Execute("python3", [script, systemPath], oneCore: true, input.ToString()).Output;
        return [.. output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Parse)];
    }

    private static PeerAnswer Parse(string line)
    {
        double[] numbers = [.. line.Split(' ').Select(double.Parse)];
        return new PeerAnswer(Rung: (int)numbers[0], EnergyMw: numbers[1], Seconds: numbers[2]);
    }
}
