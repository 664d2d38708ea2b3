using System.Reflection;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Tests.Optimizer;

public sealed class AssertionTests
{
    [Fact]
    public void The_solver_asserts_in_the_Checked_configuration_and_in_no_other()
    {
        var balance = new WaterBalance(new Horizon(Repository.SaoFrancisco.System, new Formulation()));
        var space = new Workspace<Lanes128>(new Layout(balance), balance.Horizon);

        // This makes a reference past the last reach without following it, which is harmless where nothing asserts.
        Exception thrown = Record.Exception(() =>
        {
            space.ScratchOfReach(space.ReachCount);
        });

        // An assertion throws under the test runner, so one that fails in any other test fails that test.
        string configuration = typeof(AssertionTests)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()
            .Configuration;
        if (configuration == "Checked")
        {
            Assert.Contains("reach < ReachCount", thrown?.Message);
        }
        else
        {
            Assert.Null(thrown);
        }
    }
}
