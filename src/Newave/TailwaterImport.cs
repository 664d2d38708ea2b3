using MathNet.Numerics;

namespace SfPlus.Newave;

/// <summary>
/// A plant's tailwater as a system has it: one table that never falls. A deck has several curves, which may be
/// piecewise or turn over, so one of them is chosen and sampled.
/// </summary>
/// <param name="LevelM">
/// The tailwater's level, without the hydraulic loss. Its error is NaN if it is of no curve.
/// </param>
/// <param name="Origin">Where it comes from, in words for a comment.</param>
/// <param name="Note">What was left out, if anything.</param>
internal sealed record TailwaterImport(SampledCurve LevelM, string Origin, string? Note)
{
    /// <summary>The table goes this far beyond the record's largest flow, because synthetic series do.</summary>
    private const double FloodsInReach = 1.5;

    private const double ToleranceM = 0.005;

    /// <summary>A curve is checked at this many even flows.</summary>
    private const int CheckedFlows = 101;

    /// <summary>A curve further than this share of the head from the mean tailwater is not this plant's.</summary>
    private const double MostOffsetShareOfHead = 0.25;

    /// <summary>No river is this far from sea level, so a curve that gets there has run away.</summary>
    private const double ImpossibleLevelM = 1e4;

    /// <summary>Chooses and samples a plant's curve.</summary>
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
        double highestFlowM3s = Math.Ceiling(Math.Max(FloodsInReach * Math.Max(1, flowsM3s.Max()), plant.RatedFlowM3s));
        if (!IsCredible(chosen, plant, meanFlowM3s, highestFlowM3s))
        {
            return AtMeanLevel(
                plant,
                $"the tailwater curve gives {chosen.LevelM(meanFlowM3s):G5} m at the mean flow, "
                    + $"against a mean level of {plant.MeanTailwaterM} m, and is left out"
            );
        }

        SampledCurve table = NeverFalling(SampledCurve.Of(chosen.LevelM, from: 0, highestFlowM3s, ToleranceM));
        string source = piecewise.Length > 0 ? "polinjus.csv" : "the register's curve, held at its peak";
        string origin = $"points of {source}, off by {table.LargestError:F3} m at most between them";
        return new TailwaterImport(table, origin, NoteOnOthers(curves, chosen, meanFlowM3s));
    }

    private static TailwaterImport AtMeanLevel(RegisteredPlant plant, string? note) =>
        new(SampledCurve.Constant(plant.MeanTailwaterM, error: double.NaN), "the register's mean level", note);

    private static bool IsCredible(
        TailwaterCurve curve,
        RegisteredPlant plant,
        double meanFlowM3s,
        double highestFlowM3s
    )
    {
        double offsetM = Math.Abs(curve.LevelM(meanFlowM3s) - plant.MeanTailwaterM);
        return offsetM <= MostOffsetShareOfHead * Math.Abs(plant.MeanGrossHeadM)
            && Generate
                .LinearSpaced(CheckedFlows, 0, highestFlowM3s)
                .All(flow => Math.Abs(curve.LevelM(flow)) < ImpossibleLevelM);
    }

    /// <summary>Raises each point to the highest before it. An optimizer would spill to gain a fall's head.</summary>
    private static SampledCurve NeverFalling(SampledCurve table)
    {
        double[] levelsM = [.. table.Ys.Select((_, point) => table.Ys[..(point + 1)].Max())];
        double raisedM = levelsM.Zip(table.Ys, (raised, own) => raised - own).Max();
        return table with { Ys = levelsM, LargestError = table.LargestError + raisedM };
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
