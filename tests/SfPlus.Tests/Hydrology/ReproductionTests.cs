using System.Text.RegularExpressions;
using SfPlus.Reproduction;

namespace SfPlus.Tests.Hydrology;

public sealed class ReproductionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_text_on_table_7_3_gives_the_mean_difference_of_that_run(long seed)
    {
        var reproduction = ThesisReproduction.Run(Repository.SaoFrancisco, seed);
        Assert.Empty(reproduction.Misses);

        double[] differences = reproduction
            .Report["table_7_3"]
            .Where("verdict", "sampling noise")
            .Numbers("difference");
        string text = reproduction.Report.Sections.Single(section => section.Title == "The inflow model").Text;
        double stated = Regex.Match(text, @"averages (\S+)\.$").Groups[1].Value.Real();
        Assert.Equal(differences.Average(), stated, precision: 3);
    }
}
