using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;

namespace SfPlus.Hydrology.Disaggregating;

/// <summary>The mean and the standard deviation of one month's flow.</summary>
internal readonly record struct Moments(double MeanM3s, double DeviationM3s);

/// <summary>
/// One month of one site's patterns. A pattern holds excess flows: what a flow has above its month's lower bound.
/// </summary>
internal sealed class MonthPattern
{
    /// <summary>Keeps a logarithm or a quotient finite, and is too small to show in a flow.</summary>
    private const double Trace = 1e-9;

    // A short or erratic record can give wild slopes, which an exponential would turn into absurd months. A slope of 1
    // on the year makes the month proportional to it.
    private const double LeastYearSlope = -1;
    private const double MostYearSlope = 3;
    private const double MostMonthBeforeSlope = 1;

    // A deviation that stretching cannot reach must not be chased until the pattern loses its shape.
    private const double LeastStretch = 0.7;
    private const double MostStretch = 1.3;

    private readonly Moments recorded;
    private readonly double traceM3s;

    /// <summary>How far the corrections so far have spread the logarithms out.</summary>
    private double totalStretch = 1;

    /// <summary>Takes the pattern from the donors, and regresses its logarithm on what bends it.</summary>
    /// <param name="recorded">The month's moments in the record.</param>
    /// <param name="lowerBoundM3s">The least that its flow can be.</param>
    /// <param name="donorFlowsM3s">Its flow in each donor.</param>
    /// <param name="regressors">By donor, the centred logarithms of the year's flow and of the month before it.</param>
    /// <param name="cushionM3s">What the site adds to a flow before a regression takes its logarithm.</param>
    public MonthPattern(
        Moments recorded,
        double lowerBoundM3s,
        double[] donorFlowsM3s,
        double[][] regressors,
        double cushionM3s
    )
    {
        this.recorded = recorded;
        traceM3s = Trace * cushionM3s;
        LowerBoundM3s = lowerBoundM3s;
        Variability = Trace + recorded.DeviationM3s / (recorded.MeanM3s - lowerBoundM3s + cushionM3s);

        double[] excessM3s = Array.ConvertAll(donorFlowsM3s, Excess);
        LogExcessByDonor = Array.ConvertAll(excessM3s, Portable.Log);

        double[] cushionedLogs = Array.ConvertAll(excessM3s, excess => Portable.Log(excess + cushionM3s));
        double[] slopes = LeastSquares.Solve(regressors, Centre(cushionedLogs));
        YearSlope = Math.Clamp(slopes[0], LeastYearSlope, MostYearSlope);
        MonthBeforeSlope = Math.Clamp(slopes[1], -MostMonthBeforeSlope, MostMonthBeforeSlope);
    }

    public double LowerBoundM3s { get; }

    /// <summary>The coefficient of variation of the excess flow.</summary>
    public double Variability { get; }

    public double[] LogExcessByDonor { get; private set; }

    /// <summary>How the month's logarithm rises with that of the year's flow.</summary>
    public double YearSlope { get; private set; }

    /// <summary>How the month's logarithm rises with that of the flow just before the year.</summary>
    public double MonthBeforeSlope { get; private set; }

    /// <summary>The values less their mean, which takes the place of a regression's intercept.</summary>
    public static double[] Centre(double[] values)
    {
        double mean = values.Mean();
        return Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>Moves the month from the moments of a simulation towards those of the record.</summary>
    public void Correct(Moments simulated, bool meanOnly)
    {
        double meanRatio = Excess(recorded.MeanM3s) / Excess(simulated.MeanM3s);
        bool correctsDeviation = !meanOnly && simulated.DeviationM3s > 0;
        double stretch = correctsDeviation ? StretchFor(meanRatio * simulated.DeviationM3s) : 1;

        // Stretching the logarithms changes the donors' mean too. The shift leaves that mean scaled by the ratio alone.
        double[] stretched = Array.ConvertAll(LogExcessByDonor, log => log * stretch);
        double shift = Portable.Log(meanRatio * LogExcessByDonor.Sum(Portable.Exp) / stretched.Sum(Portable.Exp));
        LogExcessByDonor = Array.ConvertAll(stretched, log => log + shift);
        YearSlope *= stretch;
        MonthBeforeSlope *= stretch;
        totalStretch *= stretch;
    }

    private double Excess(double flowM3s) => flowM3s - LowerBoundM3s + traceM3s;

    /// <summary>The factor on the logarithms that moves a simulated deviation towards the record's.</summary>
    private double StretchFor(double simulatedDeviationM3s)
    {
        // The square root goes half the way, since all the months move at once and share the year's total.
        double wanted = totalStretch * Math.Sqrt(recorded.DeviationM3s / simulatedDeviationM3s);
        return Math.Clamp(wanted, LeastStretch, MostStretch) / totalStretch;
    }
}
