using SfPlus.Optimizer.Tracing;
using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// A learned rule on a tape: it turns what it sees into a network's inputs, and the outputs into wishes.
/// </summary>
/// <param name="tape">The tape.</param>
/// <param name="horizon">The system and its months.</param>
/// <param name="design">The rule's inputs and outputs.</param>
/// <param name="pastM3s">The natural flows of the months just before the horizon, by month and then by plant.</param>
internal sealed class LearnedPolicy(Tape tape, Horizon horizon, RuleDesign design, double[] pastM3s) : IPolicy
{
    /// <summary>The basin's standardized flow, smoothed by each of the <see cref="MemoryWeights"/>.</summary>
    private readonly Variable[] memories = tape.Shared(MemoryWeights.Length);

    public Network Network { get; } = new(tape, horizon, design.Shape);

    public void BeginSweep()
    {
        int plants = horizon.Plants.Length;
        int months = pastM3s.Length / plants;
        Variable.SetAll(memories, Real.Zeros(memories.Length));
        for (int step = 0; step < months; step++)
        {
            int month = (horizon.Calendar[0] + (Months.PerYear - 1) * (months - step)) % Months.PerYear;
            Remember(design.Flows[^1].Standardized(month, pastM3s.AsSpan(step * plants)));
        }
    }

    public Wish[] Decide(Real[] openingHm3, Real[] naturalM3s)
    {
        Real Standardized(WatchedFlow flow) =>
            (Real.Sum(flow.Plants.Select(plant => naturalM3s[plant])) - horizon.Seasonal(flow.MeanM3s))
            * (1 / horizon.Seasonal(flow.DeviationM3s));

        Real[] flows = Array.ConvertAll(design.Flows, Standardized);
        Remember(flows[^1]);
        return WishesOf(Network.Evaluate([.. StorageInputs(openingHm3), .. flows, .. Variable.ValuesOf(memories)]));
    }

    /// <summary>The inputs that tell how full each lake is, and all of them together.</summary>
    public Real[] StorageInputs(Real[] openingHm3)
    {
        Real Fullness(WatchedLake[] lakes)
        {
            double usefulHm3 = lakes.Sum(lake => lake.MaxHm3 - lake.MinHm3);
            double middleHm3 = lakes.Sum(lake => (lake.MinHm3 + lake.MaxHm3) / 2);
            return (Real.Sum(lakes.Select(lake => openingHm3[lake.Plant])) - middleHm3) * (2 * FullInput / usefulHm3);
        }

        return [.. design.Lakes.Select(lake => Fullness([lake])), Fullness(design.Lakes)];
    }

    public Wish[] WishesOf(Real[] outputs)
    {
        Wish[] wishes = Array.ConvertAll(horizon.Plants, _ => new Wish());
        foreach ((RuleOutput output, Real value) in design.Outputs.Zip(outputs))
        {
            Real decision = output.Base + output.Scale * value;
            Array.ForEach(output.Plants, plant => Enter(wishes[plant], output.Kind, decision));
        }

        return wishes;
    }

    private static void Enter(Wish wish, OutputKind kind, Real decision)
    {
        switch (kind)
        {
            case OutputKind.Outflow:
                wish.OutflowM3s = decision;
                break;
            case OutputKind.Storage:
                wish.TargetHm3 = decision;
                break;
            case OutputKind.FlowShare:
                wish.FlowShare = Real.Clamp(decision, 0, 1);
                break;
            default:
                wish.DemandShare = Real.Clamp(decision, 0, 1);
                break;
        }
    }

    private void Remember(Real standardizedFlow)
    {
        foreach ((Variable memory, double weight) in memories.Zip(MemoryWeights))
        {
            memory.Value += weight * (standardizedFlow - memory.Value);
        }
    }
}
