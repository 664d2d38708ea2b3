using MathNet.Numerics.Statistics;
using SfPlus.Hydrology.Numerics;
using SfPlus.Statistics;

namespace SfPlus.Hydrology.Fitting;

/// <summary>
/// Finds lone months whose local flow lies far below all the others, and fills them in from their neighbours. A local
/// flow is a difference of two gauges, so an error in either makes one. Left in, it would set the model's lower tail.
/// A month in which the river itself was that low is a drought, and stays.
/// </summary>
internal static class StrayFlows
{
    /// <summary>Low flows that come more often than once in this many months belong to the river.</summary>
    private const int MonthsPerStray = 200;

    /// <summary>The number of flows above the suspects whose spacing shows what the tail is like.</summary>
    private const int WitnessMonths = 20;

    /// <summary>The gap above the strays, in scales of the tail. Chance seldom opens one so wide.</summary>
    private const double LeastGap = 6;

    private const int MostListed = 5;

    /// <summary>The record without its strays, and a notice of them. With none, it is the same record.</summary>
    public static LocalFlows FillIn(LocalFlows flows, List<string> notices)
    {
        InflowRecord record = flows.Record;
        IReadOnlyList<Plant> plants = flows.System.Plants;
        double[][] local = Arrays.Tabulate<double[]>(plants.Count, plant => [.. flows.OfPlant(plant)]);
        double[] naturalM3s = [.. record.Flows];
        List<string> strays = [];
        for (int plant = 0; plant < plants.Count; plant++)
        {
            foreach ((int index, double expectedM3s) in Find(local[plant], flows.Natural(plant), flows.Rounding(plant)))
            {
                strays.Add($"{local[plant][index]:0.###} m³/s at '{plants[plant].Id}' in {record.First.Plus(index)}");
                Raise(local, plant, plants[plant].Downstream, index, expectedM3s);
                Span<double> month = naturalM3s.AsSpan(index * plants.Count, plants.Count);
                Array.ConvertAll(local, ofPlant => ofPlant[index]).CopyTo(month);
                flows.System.ToNatural(month);
            }
        }

        if (strays.Count == 0)
        {
            return flows;
        }

        string more = strays.Count > MostListed ? $", and {strays.Count - MostListed} more" : "";
        notices.Add(
            $"{record.Source}: the model takes a lone local flow far below all the others for an error, and fills it "
                + $"in from the months beside it: {string.Join(", ", strays.Take(MostListed))}{more}."
        );
        var filled = new InflowRecord(record.Source, record.First, record.PlantCount, naturalM3s);
        return new LocalFlows(flows.System, filled, flows.StartMonth, flows.Version);
    }

    /// <summary>The strays among one plant's local flows, each with the flow that should take its place.</summary>
    private static (int Index, double ExpectedM3s)[] Find(double[] flowsM3s, double[] naturalM3s, double roundingM3s)
    {
        int[] driestFirst = [.. Enumerable.Range(0, flowsM3s.Length).OrderBy(index => flowsM3s[index])];
        double[] sortedM3s = Array.ConvertAll(driestFirst, index => flowsM3s[index]);
        int most = Math.Max(1, flowsM3s.Length / MonthsPerStray);
        int count = most;
        while (count > 0 && !HasGapAbove(count, sortedM3s, roundingM3s))
        {
            count--;
        }

        // Such months side by side are a drought, and so is one in which the plant's own gauge read as low.
        int[] low = driestFirst[..count];
        bool IsLone(int index) => !low.Contains(index - 1) && !low.Contains(index + 1);
        bool IsRiverLow(int index) => flowsM3s[index] >= -roundingM3s && naturalM3s[index] < sortedM3s[count];
        IEnumerable<(int Index, double)> farBelow = low.Where(index => IsLone(index) && !IsRiverLow(index))
            .Select(index => (index, Interpolate(flowsM3s, index)));

        // A river that runs dry leaves no gap above a slightly negative flow, which is then one more dry month.
        int[] negative = [.. driestFirst.TakeWhile(index => flowsM3s[index] < -roundingM3s)];
        bool areNegativesRare = negative.Length <= most && sortedM3s[negative.Length] <= roundingM3s;
        IEnumerable<(int Index, double)> dry = areNegativesRare ? negative.Select(index => (index, 0.0)) : [];
        return [.. farBelow.UnionBy(dry, stray => stray.Index).OrderBy(stray => stray.Index)];
    }

    /// <summary>Whether so many of the lowest flows lie further below the next than that one's tail explains.</summary>
    private static bool HasGapAbove(int count, double[] sortedM3s, double roundingM3s)
    {
        double suspectM3s = sortedM3s[count - 1];
        double[] witnessesM3s = sortedM3s[count..(count + WitnessMonths + 1)];
        if (witnessesM3s[0] - suspectM3s <= roundingM3s)
        {
            return false;
        }

        if (witnessesM3s[0] <= roundingM3s)
        {
            return IsFarBelow(suspectM3s, witnessesM3s);
        }

        // A tail that stays above zero thins out as it nears zero, so it is judged by its logarithms.
        return suspectM3s <= 0 || IsFarBelow(Portable.Log(suspectM3s), Array.ConvertAll(witnessesM3s, Portable.Log));
    }

    /// <summary>In an exponential tail, the mean distance below any value is the scale, as is the last gap.</summary>
    private static bool IsFarBelow(double suspect, double[] witnesses)
    {
        double scale = witnesses[^1] - witnesses[..^1].Mean();
        return witnesses[0] - suspect > LeastGap * scale;
    }

    private static void Raise(double[][] local, int plant, int downstream, int index, double expectedM3s)
    {
        double addedM3s = expectedM3s - local[plant][index];
        local[plant][index] = expectedM3s;

        // If this plant's gauge alone read too low, the water that it missed was counted as joining below it.
        if (downstream != Plant.NoDownstream)
        {
            double surplusM3s = local[downstream][index] - Interpolate(local[downstream], index);
            local[downstream][index] -= Math.Clamp(surplusM3s, 0, Math.Max(0, addedM3s));
        }
    }

    /// <summary>The flow that is as rare in its calendar month as the months beside it are in theirs.</summary>
    private static double Interpolate(double[] flowsM3s, int index)
    {
        double[] OtherYears(int at) => [.. flowsM3s.Where((_, other) => other != at && other % 12 == at % 12).Order()];
        double ShareBelow(int at) => OtherYears(at).Average(flow => flow < flowsM3s[at] ? 1.0 : 0.0);

        int[] neighbours = [.. new[] { index - 1, index + 1 }.Where(at => at >= 0 && at < flowsM3s.Length)];
        return Quantiles.Of(OtherYears(index), neighbours.Average(ShareBelow));
    }
}
