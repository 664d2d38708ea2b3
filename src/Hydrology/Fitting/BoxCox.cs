using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// Box and Cox's transform (x^λ − 1)/λ. The power λ that makes flows normal is 0 if they are lognormal, about 1/3 if
/// they are gamma, and 1 if they are normal already.
/// </summary>
internal static class BoxCox
{
    // The powers that are tried run from -0.975 to 1.475. That leaves out zero, by which the transform would divide.
    private const double LeastPower = -0.975;
    private const double PowerStep = 0.05;
    private const int Powers = 50;

    /// <summary>Fewer different flows than this have no skew.</summary>
    private const int LeastDistinctFlows = 3;

    public static double Transform(double x, double power) => (Portable.Exp(power * Portable.Log(x)) - 1) / power;

    /// <summary>The inverse, which is zero past the end of the transform's range.</summary>
    public static double Invert(double transformed, double power)
    {
        double raised = 1 + power * transformed;
        return raised > 0 ? Portable.Exp(Portable.Log(raised) / power) : 0;
    }

    /// <summary>
    /// The likeliest power for groups of positive flows, each with a mean and a variance of its own. If none has a
    /// skew, it is the one nearest to the lognormal's.
    /// </summary>
    public static double LikeliestPower(IEnumerable<double[]> groups)
    {
        // Over their geometric mean, flows have the same Jacobian at every power. So their variances alone decide.
        double[][] scaled =
        [
            .. groups.Where(flows => flows.Distinct().Count() >= LeastDistinctFlows).Select(OverGeometricMean),
        ];
        double Misfit(double power) =>
            scaled.Sum(flows => flows.Length * Portable.Log(flows.Select(x => Transform(x, power)).Variance()));

        return Enumerable
            .Range(0, Powers)
            .Select(step => LeastPower + step * PowerStep)
            .OrderBy(Math.Abs)
            .MinBy(Misfit);
    }

    private static double[] OverGeometricMean(double[] flows)
    {
        double mean = Portable.Exp(flows.Average(Portable.Log));
        return Array.ConvertAll(flows, flow => flow / mean);
    }
}
