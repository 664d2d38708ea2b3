using SfPlus.Statistics;
using SfPlus.Studies;
using SfPlus.Tables;

namespace SfPlus.Analysis.Runs;

/// <summary>Kolmogorov-Smirnov tests of the energy: between the halves of each run, and between the runs.</summary>
internal sealed class EnergyTests(RunData[] runs)
{
    private const string Independent = "yes";
    private const string WindowsOverlap = "no: windows overlap";
    private const string SharedRefits = "no: series share refits";

    private readonly Comparison[] withinRuns =
    [
        .. runs.SelectMany(run => run.Points).Select(BetweenHalves).OfType<Comparison>(),
    ];
    private readonly Comparison[] betweenRuns =
    [
        .. runs.SelectMany((run, place) => runs.Skip(place + 1).SelectMany(other => Between(run, other))),
    ];

    public Table ToTable() =>
        PointTable
            .Of("ks_tests", "Kolmogorov-Smirnov tests of the energy", withinRuns.Concat(betweenRuns))
            .Text("first", "First sample", row => row.FirstName)
            .Text("second", "Second sample", row => row.SecondName)
            .Count("m", "m", row => row.Test.M)
            .Count("n", "n", row => row.Test.N)
            .Number("d", "D", "0.0000", row => row.Test.D)
            .Number("critical_90", "Critical, 90%", "0.0000", row => row.Test.Critical90)
            .Number("critical_95", "Critical, 95%", "0.0000", row => row.Test.Critical95)
            .Number("p_value", "p", "0.000", row => row.Test.PValue)
            .Text("verdict", "At 95%", row => row.Differ ? "differ" : "alike")
            .Text("independent", "Independent", row => row.Independence)
            .Count("second_infeasible", "Second's run: infeasible", row => row.SecondCounts.Infeasible)
            .Count("second_failed", "Second's run: failed", row => row.SecondCounts.Failed)
            .Counts()
            .Text(PointTable.CaveatColumn, "Caveat", row =>
                row.LacksSeries ? "of the series with a schedule only" : null
            )
            .Build();

    /// <summary>What the tests between the runs found, in a sentence or two.</summary>
    public string Finding()
    {
        if (betweenRuns.Length == 0)
        {
            return "The runs share no grid point with schedules, so they are not tested against each other.";
        }

        bool areIndependent = betweenRuns.All(comparison => comparison.Independence == Independent);
        string caveat = areIndependent ? "" : " Not all the samples are known to be independent.";
        if (betweenRuns.Any(comparison => comparison.LacksSeries))
        {
            caveat += " The tests leave out the series that have no schedule.";
        }

        int differing = betweenRuns.Count(comparison => comparison.Differ);
        return $"The runs' energy distributions differ in {differing} of {betweenRuns.Length} "
            + $"Kolmogorov-Smirnov tests at the 95% level.{caveat}";
    }

    private static Comparison? BetweenHalves(PointData point)
    {
        if (point.HalvesTest is not KolmogorovSmirnov test)
        {
            return null;
        }

        string independence = point.Run.Study.Refits > 0 ? SharedRefits : Independent;
        return point.Run.Study.Source == SeriesSource.Historical
            ? new Comparison(point, "earlier windows", "later windows", test, WindowsOverlap, point.Counts)
            : new Comparison(point, "even series", "odd series", test, independence, point.Counts);
    }

    /// <summary>A test at each grid point where both runs have optimal cases.</summary>
    private static IEnumerable<Comparison> Between(RunData first, RunData second) =>
        from point in first.Points
        join match in second.Points on first.Layout.Points[point.Number] equals second.Layout.Points[match.Number]
        where point.Counts.Optimal > 0 && match.Counts.Optimal > 0
        let test = KolmogorovSmirnov.Test(point.EnergyMw.Survivors, match.EnergyMw.Survivors)
        select new Comparison(point, first.Name, second.Name, test, IndependenceOf(first, second), match.Counts);

    private static string IndependenceOf(RunData first, RunData second)
    {
        SeriesSource[] sources = [first.Study.Source, second.Study.Source];
        if (sources.Contains(SeriesSource.Historical))
        {
            return WindowsOverlap;
        }

        if (first.Study.Refits > 0 || second.Study.Refits > 0)
        {
            return SharedRefits;
        }

        if (sources.All(source => source == SeriesSource.Synthetic))
        {
            return first.Study.Seed == second.Study.Seed ? "no: same seed" : Independent;
        }

        bool shareFile = first.Manifest.Inputs.Series?.Sha256 == second.Manifest.Inputs.Series?.Sha256;
        return shareFile ? "no: same series" : "unknown";
    }

    private sealed record Comparison(
        PointData Point,
        string FirstName,
        string SecondName,
        KolmogorovSmirnov Test,
        string Independence,
        CaseCounts SecondCounts
    ) : IAtPoint
    {
        public bool Differ => Test.D > Test.Critical95;

        public bool LacksSeries => Point.Counts.HasDropped() || SecondCounts.HasDropped();
    }
}
