using SfPlus.Hydrology;
using SfPlus.Optimizer;

namespace SfPlus.Tests.Basins;

/// <summary>Real rivers, from their tables as they were published.</summary>
public sealed class PublishedBasinTests : Sandbox
{
    [Theory]
    [InlineData("colorado")]
    [InlineData("nile")]
    public void No_case_fails(string river)
    {
        var json = Run("run --series 16 --irrigation 1 --no-report --out @r --json", Prepare(river)).Json;
        Assert.Equal(0, (int)json["failed"]);
        Assert.InRange((int)json["optimal"], 8, 16);
    }

    [Fact]
    public void A_series_that_holds_the_ladder_is_feasible_under_priced_shortages_too()
    {
        // In this one, no search from withdrawals of nothing finds a way through the outlets.
        const int Series = 837;
        var basin = Basin.Load(Prepare("nile"));
        var ladder = new Formulation();
        double[] natural = new double[ladder.Months * basin.System.Plants.Count];
        InflowModel.Fit(basin).CreateGenerator(seed: 2004, ladder.Months).Generate(Series, natural);

        CaseResult held = new CaseSolver(basin.System, ladder).Solve(natural, new GridPoint(1)).Result;
        CaseResult priced = new CaseSolver(basin.System, ladder with { PricedShortages = true })
            .Solve(natural, new GridPoint(1) { ShortageCost = 100 })
            .Result;
        Assert.Equal((CaseStatus.Optimal, CaseStatus.Optimal), (held.Status, priced.Status));
    }

    private string Prepare(string river)
    {
        foreach (string table in Directory.GetFiles(Repository.Shared($"basins/{river}"), "*.csv"))
        {
            File.Copy(table, At(Path.GetFileName(table)));
        }

        return Write("system.toml", File.ReadAllText(Repository.At($"tests/SfPlus.Tests/Basins/{river}.toml")));
    }
}
