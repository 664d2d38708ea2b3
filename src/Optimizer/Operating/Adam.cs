using static SfPlus.Optimizer.Operating.OperatingSettings;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// Kingma and Ba's method of ascent. Each weight moves by the running mean of its gradient over the root of that of its
/// square, so the steps do not depend on the unit of the objective.
/// </summary>
internal sealed class Adam(int weightCount)
{
    /// <summary>Keeps the step of a weight that has never had a gradient at zero.</summary>
    private const double Tiny = 1e-100;

    private readonly double[] means = new double[weightCount];
    private readonly double[] squares = new double[weightCount];

    /// <summary>The share of each running mean that is still the zero with which it began.</summary>
    private double meanLag = 1;
    private double squareLag = 1;

    public void Step(float[] weights, double[] gradient, double rate)
    {
        meanLag *= MeanDecay;
        squareLag *= SquareDecay;
        double corrected = rate * Math.Sqrt(1 - squareLag) / (1 - meanLag);
        for (int index = 0; index < weights.Length; index++)
        {
            double slope = gradient[index];
            means[index] = MeanDecay * means[index] + (1 - MeanDecay) * slope;
            squares[index] = SquareDecay * squares[index] + (1 - SquareDecay) * slope * slope;
            weights[index] += (float)(corrected * means[index] / Math.Sqrt(squares[index] + Tiny));
        }
    }
}
