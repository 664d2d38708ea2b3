using MathNet.Numerics;

namespace SfPlus.Newave;

/// <summary>
/// A plant's tailwater as a system has it: one rising polynomial of the outflow. A deck has several curves, which may
/// be piecewise or turn over, so one of them is chosen and refitted over the record's flows.
/// </summary>
/// <param name="LevelM">The tailwater's level, without the hydraulic loss.</param>
/// <param name="ErrorM">Its largest distance from the deck's curve, or NaN if it comes from none.</param>
/// <param name="Origin">Where it comes from, in words for a comment.</param>
/// <param name="Note">What was left out, if anything.</param>
internal sealed record TailwaterImport(Curve LevelM, double ErrorM, string Origin, string? Note)
{
    private const int HighestDegree = RegisteredPlant.PolynomialTerms - 1;

    /// <summary>Evenly spaced flows, one for this many months, hold the fit where the record has few.</summary>
    private const int MonthsPerEvenFlow = 10;

    /// <summary>A curve further than this share of the head from the mean tailwater is not this plant's.</summary>
    private const double MostOffsetShareOfHead = 0.25;

    /// <summary>No river is this far from sea level, so a curve that gets there has run away.</summary>
    private const double ImpossibleLevelM = 1e4;

    /// <summary>A fit that rises by less than this over all the flows is a constant with rounding errors.</summary>
    private const double LeastRiseM = 0.01;

    /// <summary>Chooses and refits a plant's curve.</summary>
    /// <param name="plant">The plant's data, with the register's curves.</param>
    /// <param name="piecewise">Its curves in polinjus.csv, which come before the register's.</param>
    /// <param name="flowsM3s">Its natural flows.</param>
    /// <param name="lakeBelowM">The mean level of the next lake down the river, if there is one.</param>
    public static TailwaterImport Of(
        RegisteredPlant plant,
        TailwaterCurve[] piecewise,
        double[] flowsM3s,
        double? lakeBelowM
    )
    {
        TailwaterCurve[] curves = piecewise.Length > 0 ? piecewise : plant.Tailwaters;
        double levelBelowM = lakeBelowM ?? plant.MeanTailwaterM;
        TailwaterCurve? chosen = curves.MinBy(curve => Math.Abs(curve.LakeBelowM - levelBelowM));
        if (chosen is null)
        {
            return AtMeanLevel(plant, note: null);
        }

        double meanFlowM3s = flowsM3s.Average();
        double highestFlowM3s = Math.Max(1, flowsM3s.Max());
        double[] sampleM3s =
        [
            .. flowsM3s.Select(flow => Math.Max(flow, 0)),
            .. Generate.LinearSpaced(1 + flowsM3s.Length / MonthsPerEvenFlow, 0, highestFlowM3s),
        ];
        if (!IsCredible(chosen, plant, meanFlowM3s, sampleM3s))
        {
            return AtMeanLevel(
                plant,
                $"the tailwater curve gives {chosen.LevelM(meanFlowM3s):G5} m at the mean flow, "
                    + $"against a mean level of {plant.MeanTailwaterM} m, and is left out"
            );
        }

        FittedCurve fit = FitRising(chosen, sampleM3s, highestFlowM3s);
        string source = piecewise.Length > 0 ? "polinjus.csv" : "the register's curve, held at its peak,";
        string origin = $"fitted to {source} up to {highestFlowM3s} m³/s, and off by {fit.LargestError:F2} m at most";
        return new TailwaterImport(fit.Curve, fit.LargestError, origin, NoteOnOthers(curves, chosen, meanFlowM3s));
    }

    private static TailwaterImport AtMeanLevel(RegisteredPlant plant, string? note) =>
        new(Curve.Of(plant.MeanTailwaterM), ErrorM: double.NaN, "the register's mean level", note);

    private static bool IsCredible(TailwaterCurve curve, RegisteredPlant plant, double meanFlowM3s, double[] sampleM3s)
    {
        double offsetM = Math.Abs(curve.LevelM(meanFlowM3s) - plant.MeanTailwaterM);
        return offsetM <= MostOffsetShareOfHead * Math.Abs(plant.MeanGrossHeadM)
            && sampleM3s.All(flow => Math.Abs(curve.LevelM(flow)) < ImpossibleLevelM);
    }

    /// <summary>The fit of highest degree that never falls. An optimizer would spill to gain a fall's head.</summary>
    private static FittedCurve FitRising(TailwaterCurve curve, double[] sampleM3s, double highestFlowM3s)
    {
        for (int degree = HighestDegree; degree > 0; degree--)
        {
            var fit = FittedCurve.Of(curve.LevelM, sampleM3s, degree);
            if (fit.Curve.IsConstant || RisesUpTo(fit.Curve, highestFlowM3s))
            {
                return fit;
            }
        }

        return FittedCurve.Of(curve.LevelM, sampleM3s, degree: 0);
    }

    private static bool RisesUpTo(Curve curve, double flowM3s)
    {
        double peakM3s = curve.AsTailwater(drownedLevelM: double.PositiveInfinity).HeldFrom;
        return curve.C1 > 0 && peakM3s >= flowM3s && curve.At(flowM3s) - curve.C0 > LeastRiseM;
    }

    private static string? NoteOnOthers(TailwaterCurve[] curves, TailwaterCurve chosen, double meanFlowM3s)
    {
        if (curves.Length == 1)
        {
            return null;
        }

        double spreadM = curves.Max(curve => Math.Abs(curve.LevelM(meanFlowM3s) - chosen.LevelM(meanFlowM3s)));
        return $"of {curves.Length} tailwater curves, the one for the mean level below is used; "
            + $"at the mean flow the others differ by {spreadM:F2} m at most";
    }
}
