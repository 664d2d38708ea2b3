using System.Reflection;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

public sealed class AssertionTests
{
    [Fact]
    public void The_solver_asserts_in_the_Checked_configuration_and_in_no_other()
    {
        var tape = new Tape(steps: 1);
        Variable[] two = tape.Shared(2);
        var machine = new Machine(tape, Hardware.Fastest);

        // This reads past the first variable's lanes into the second, which is harmless where nothing asserts.
        Exception thrown = Record.Exception(() => machine[two[0], machine.Lanes]);

        // An assertion throws under the test runner, so one that fails in any other test fails that test.
        string configuration = typeof(AssertionTests)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()
            .Configuration;
        if (configuration == "Checked")
        {
            Assert.Contains("lane < Lanes", thrown?.Message);
        }
        else
        {
            Assert.Null(thrown);
        }
    }
}
