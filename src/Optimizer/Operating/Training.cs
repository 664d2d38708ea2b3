using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// Runs some blocks of series under some weights, and gives each block its own gradient and its reward.
/// </summary>
internal delegate void BlockRunner(float[] weights, GridPoint point, TrainingBlock[] blocks);

/// <summary>Some series that are run together, and what came of that.</summary>
internal sealed class TrainingBlock(int weightCount)
{
    public Episode[] Episodes { get; set; } = [];

    public double[] Gradient { get; } = new double[weightCount];

    public double Reward { get; set; }
}

/// <summary>
/// Learns the weights of one grid point, by following the gradient of the reward on a few series at a time. The result
/// does not depend on how the blocks are shared among threads.
/// </summary>
internal sealed class Training(
    Horizon horizon,
    RuleDesign design,
    IReadOnlyList<double[]> series,
    long seed,
    BlockRunner run
)
{
    private readonly NetworkShape shape = design.Shape;
    private readonly double[] initialHm3 = [.. horizon.Plants.Select(plant => plant.InitialVolumeHm3)];

    // With a seed, .NET's generator gives the same numbers on every platform and in every version.
    private readonly Random random = new((int)(seed ^ (seed >> 32)));

    /// <param name="point">The grid point.</param>
    /// <param name="steps">The number of steps.</param>
    /// <param name="onStep">It is called after each step.</param>
    public double[] Learn(GridPoint point, int steps, Action? onStep)
    {
        float[] weights = StartingWeights();
        var adam = new Adam(weights.Length);
        TrainingBlock[] blocks = [.. Enumerable.Range(0, BlocksPerStep).Select(_ => new TrainingBlock(weights.Length))];
        double firstRate = LearningRate / Math.Sqrt(shape.Linear.Columns);
        for (int step = 0; step < steps; step++)
        {
            Array.ForEach(blocks, block =>
                block.Episodes = [.. Enumerable.Range(0, SeriesPerBlock).Select(_ => Draw())]
            );
            run(weights, point, blocks);
            if (SumOfGradients(blocks) is double[] gradient)
            {
                adam.Step(weights, gradient, firstRate * (steps - step) / steps);
            }

            onStep?.Invoke();
        }

        weights = WithoutIdleRationing(weights, point);
        return Array.ConvertAll(weights, weight => Math.Round(weight, WeightDecimals));
    }

    /// <summary>Returns null if a number has overflowed, which then spoils only that step.</summary>
    private static double[]? SumOfGradients(TrainingBlock[] blocks)
    {
        double[] sum = blocks[0].Gradient;
        foreach (TrainingBlock block in blocks.Skip(1))
        {
            for (int index = 0; index < sum.Length; index++)
            {
                sum[index] += block.Gradient[index];
            }
        }

        return Array.TrueForAll(sum, double.IsFinite) ? sum : null;
    }

    /// <summary>
    /// Episodes start from any storage in any season, so that a rule also knows what to do where it seldom is.
    /// </summary>
    private Episode Draw() =>
        new(series[random.Next(series.Count)], RandomVolumes(), FirstStep: random.Next(Months.PerYear));

    /// <summary>Lakes fill and empty together, so their storages scatter round one draw.</summary>
    private double[] RandomVolumes()
    {
        double commonPct = 100 * random.NextDouble();
        double DrawPct() => Math.Clamp(commonPct + StartScatterPct * (2 * random.NextDouble() - 1), 0, 100);
        return [.. horizon.Plants.Select(plant => plant.VolumeAt(DrawPct()))];
    }

    private float[] StartingWeights()
    {
        float[] weights = new float[shape.WeightCount];
        void SetEveryMonth(Layer layer, int row, int column, double weight)
        {
            for (int month = 0; month < Months.PerYear; month++)
            {
                weights[layer.IndexOf(month, row, column)] = (float)weight;
            }
        }

        foreach ((int row, RuleOutput output) in design.Outputs.Index())
        {
            if (output.Kind == OutputKind.Outflow)
            {
                SetEveryMonth(
                    shape.Linear,
                    row,
                    Array.FindIndex(design.Lakes, lake => lake.Plant == output.Plants[0]),
                    StartReleaseWeight
                );
            }
            else if (output.Rations)
            {
                double weight = IsOutranked(output) ? StartWeightOfOutrankedUse : 1;
                SetEveryMonth(shape.Linear, row, column: design.Lakes.Length, weight);
                SetEveryMonth(shape.Bias, row, column: 0, weight * FullInput * (1 - 2 * StartRationingShare));
            }
        }

        // The hidden units must differ from each other. Their outputs start with no weight, and so do no harm.
        double spread = Math.Sqrt(3.0 / shape.Hidden.Columns);
        for (int index = shape.Hidden.First; index < shape.Hidden.End; index++)
        {
            weights[index] = (float)(spread * (2 * random.NextDouble() - 1));
        }

        return weights;
    }

    private bool IsOutranked(RuleOutput ration)
    {
        Plant plant = horizon.Plants[ration.Plants[0]];
        double priority = ration.Kind == OutputKind.FlowShare ? plant.FlowPriority : plant.IrrigationPriority;
        return Array.Exists(Use.Of(horizon.Plants), use => use.Priority > priority);
    }

    /// <summary>
    /// Training leaves traces of rationing that gain nothing, and each would count as a shortage. So a use is rationed
    /// only if the reward would fall without that.
    /// </summary>
    private float[] WithoutIdleRationing(float[] weights, GridPoint point)
    {
        TrainingBlock[] blocks =
        [
            .. series
                .Take(SeriesToJudgeRationing)
                .Select(naturalM3s => new Episode(naturalM3s, initialHm3))
                .Chunk(SeriesPerBlock)
                .Select(episodes => new TrainingBlock(weights.Length) { Episodes = episodes }),
        ];
        double RewardOf(float[] tried)
        {
            run(tried, point, blocks);
            return blocks.Sum(block => block.Reward);
        }

        double best = RewardOf(weights);
        foreach ((int row, _) in design.Outputs.Index().Where(output => output.Item.Rations))
        {
            float[] without = WithoutOutput(weights, row);
            double reward = RewardOf(without);
            if (reward >= best - LeastGainOfRationing * Math.Abs(best))
            {
                (weights, best) = (without, reward);
            }
        }

        return weights;
    }

    private float[] WithoutOutput(float[] weights, int row)
    {
        float[] without = [.. weights];
        foreach (Layer layer in new[] { shape.Bias, shape.Linear, shape.Output })
        {
            for (int month = 0; month < layer.Copies; month++)
            {
                Array.Clear(without, layer.IndexOf(month, row, column: 0), layer.Columns);
            }
        }

        return without;
    }
}
