using System.Runtime.CompilerServices;
using SfPlus.Hydrology.Fitting;
using SfPlus.Hydrology.Numerics;
using SfPlus.Statistics;
using SfPlus.Tables;

namespace SfPlus.Hydrology.Diagnostics;

/// <summary>
/// Sets a model's low natural flows and zero months beside the record's, plant by plant.
/// </summary>
/// <remarks>
/// Dry months come in runs, so a record's count of them errs far more than a binomial count would. The model itself
/// says by how much: it makes many trial records as long as the real one, and the two differ if the real count lies
/// outside nearly all of theirs. The trials have their own seed and are not conditioned, so the verdict is the same
/// for any horizon, seed and number of series.
/// </remarks>
internal sealed class LowFlowCheck
{
    private const int Trials = 200;
    private const long TrialSeed = 1;

    /// <summary>The share of the trials that their range leaves out on each side.</summary>
    private const double TailShare = 0.005;

    /// <summary>Shares that are within this factor of each other are not worth a warning, however sure it is.</summary>
    private const double NotableFactor = 1.5;

    private readonly InflowModel model;
    private readonly Tally[] tallies;

    public LowFlowCheck(InflowModel model)
    {
        this.model = model;
        Level[][] levels = Arrays.Tabulate(model.Flows.System.Plants.Count, LevelsOf);
        tallies = Count(levels);
        Warnings = [.. new[] { OnVersion(), OnTooMany(), OnTooFew() }.OfType<string>()];
    }

    /// <summary>A sentence for each way in which the series' low flows are not to be trusted. Usually none.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public Table Table() =>
        Tables
            .Table.Of("low_flows", "Months of low natural flow, recorded and synthetic", tallies)
            .Text("plant", "Plant", tally => tally.Level.Plant.Id)
            .Text("measure", "Months", tally => tally.Level.Name)
            .Number("flow_m3s", "Below (m³/s)", "0.00", tally => tally.Level.FlowM3s)
            .Number("record_share", "Record", "0.00%", tally => tally.Recorded)
            .Number("synthetic_share", "Synthetic", "0.00%", tally => tally.Synthetic)
            .Number("synthetic_low", "In a record as long, from", "0.00%", tally => tally.Low)
            .Number("synthetic_high", "to", "0.00%", tally => tally.High)
            .Text("verdict", "Verdict", tally => tally.Verdict)
            .Build();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ShareBelow(double flowM3s, double[] naturalM3s, int plant, int plants)
    {
        int count = 0;
        for (int cell = plant; cell < naturalM3s.Length; cell += plants)
        {
            count += naturalM3s[cell] < flowM3s ? 1 : 0;
        }

        return (double)count * plants / naturalM3s.Length;
    }

    private Level[] LevelsOf(int plant)
    {
        double[] sorted = Arrays.Column(model.Recorded.Flows, model.Recorded.PlantCount, plant);
        Array.Sort(sorted);

        // A flow that only repeats a recorded one may differ from it by rounding.
        double roundingM3s = model.Flows.Rounding(plant);
        Plant named = model.Flows.System.Plants[plant];
        Level Below(string name, double share) => new(named, name, Quantiles.Of(sorted, share) - roundingM3s);

        return
        [
            new Level(named, "with no flow", LocalFlows.ZeroFlow(sorted)),
            Below("below the record's least flow", 0),
            Below("below the record's 1% quantile", 0.01),
            Below("below the record's 5% quantile", 0.05),
        ];
    }

    private Tally[] Count(Level[][] levelsByPlant)
    {
        InflowRecord record = model.Recorded;
        int plants = record.PlantCount;
        (int Plant, Level Level)[] levels =
        [
            .. levelsByPlant.SelectMany((ofPlant, plant) => ofPlant.Select(level => (plant, level))),
        ];
        double Share(int level, double[] naturalM3s) =>
            ShareBelow(levels[level].Level.FlowM3s, naturalM3s, levels[level].Plant, plants);

        double[][] shares = Arrays.Tabulate(levels.Length, _ => new double[Trials]);
        SeriesGenerator generator = model.CreateUnconditionedGenerator(TrialSeed, record.Length);
        double[] trialM3s = new double[record.Flows.Length];
        for (int trial = 0; trial < Trials; trial++)
        {
            generator.Generate(trial, trialM3s);
            for (int level = 0; level < levels.Length; level++)
            {
                shares[level][trial] = Share(level, trialM3s);
            }
        }

        return Arrays.Tabulate(levels.Length, level =>
            Tally.Of(levels[level].Level, recorded: Share(level, record.Flows), shares[level])
        );
    }

    /// <summary>A run that the first release began keeps that release's generator, with its faults.</summary>
    private string? OnVersion()
    {
        LocalFlows flows = model.Flows;
        if (flows.Version > GeneratorVersions.First)
        {
            return null;
        }

        const string Origin = "The series come from version 1 of the generators";
        const string Remedy = "Run the study anew with the current version.";
        int site = Enumerable.Range(0, flows.Sites).FirstOrDefault(site => flows.OfSite(site).Min() < 0, -1);
        if (site >= 0)
        {
            return $"{Origin}, which makes far too many low flows if a local flow of the record is negative, "
                + $"as at {flows.System.Plants[flows.PlantOf[site]].Name}. {Remedy}";
        }

        return model.Kind == GeneratorKind.Par
            ? null
            : $"{Origin}, whose rarest low flows are not fitted to the record. {Remedy}";
    }

    private string? OnTooMany()
    {
        string remedy =
            model.Kind == GeneratorKind.Disaggregation
                ? ""
                : " The generator 'disaggregation' usually follows a record more closely.";
        string? difference = Describe([.. tallies.Where(tally => tally.HasTooMany)]);
        return difference is null
            ? null
            : "The synthetic series have more low flows than the record, so they may overstate the risk of drought. "
                + $"{difference}{remedy}";
    }

    private string? OnTooFew()
    {
        string? difference = Describe([.. tallies.Where(tally => tally.HasTooFew)]);
        return difference is null
            ? null
            : "The synthetic series have fewer low flows than the record, so they may understate the risk of drought. "
                + difference;
    }

    /// <summary>The largest of some differences, and how many other plants have one. Null if there are none.</summary>
    private static string? Describe(Tally[] differences)
    {
        if (differences.MaxBy(tally => Math.Abs(tally.Synthetic - tally.Recorded)) is not Tally worst)
        {
            return null;
        }

        int otherPlants = differences.DistinctBy(tally => tally.Level.Plant.Id).Count() - 1;
        string others = otherPlants == 0 ? "" : $" They differ at {Plural.Count(otherPlants, "other plant")} too.";
        return $"At {worst.Level.Plant.Name}, months {worst.Level.Name} are {worst.Synthetic:0.0#%} of the series "
            + $"and {worst.Recorded:0.0#%} of the record.{others}";
    }

    /// <summary>A flow at one plant, below which months are counted.</summary>
    private sealed record Level(Plant Plant, string Name, double FlowM3s);

    /// <summary>The share of months below a level in the record and in all the trials, with their range.</summary>
    private sealed record Tally(Level Level, double Recorded, double Synthetic, double Low, double High)
    {
        public bool HasTooMany => Recorded < Low && Synthetic > NotableFactor * Recorded;

        public bool HasTooFew => Recorded > High && Recorded > NotableFactor * Synthetic;

        public string Verdict =>
            HasTooMany ? "too many"
            : HasTooFew ? "too few"
            : "alike";

        public static Tally Of(Level level, double recorded, double[] byTrial)
        {
            Array.Sort(byTrial);
            double low = Quantiles.Of(byTrial, TailShare);
            double high = Quantiles.Of(byTrial, 1 - TailShare);
            return new Tally(level, recorded, byTrial.Average(), low, high);
        }
    }
}
