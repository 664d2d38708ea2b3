using SfPlus.Optimizer;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Tracing;
using SfPlus.Tests.Codebase;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

public sealed class AuditTests
{
    [Theory]
    [InlineData("storage")]
    [InlineData("outflow")]
    [InlineData("irrigation")]
    [InlineData("energy")]
    [InlineData("turbined")]
    [InlineData("idle turbines")]
    [InlineData("not a number")]
    [InlineData("mean energy")]
    [InlineData("objective")]
    [InlineData("shortfall of a month")]
    [InlineData("mean shortfall")]
    [InlineData("short months")]
    [InlineData("worst month")]
    [InlineData("energy of a year")]
    [InlineData("weights of the months")]
    [InlineData("unmet evaporation")]
    [InlineData("stricter rung")]
    [InlineData("lower cap")]
    [InlineData("maximum outflow")]
    public void The_audit_rejects_a_corrupted_schedule(string fault)
    {
        double[] natural = Window("1951-05");
        var point = new GridPoint(1);
        var solver = new CaseSolver(Repository.SaoFrancisco.System, new Formulation());
        (CaseResult result, _, Schedule schedule) = solver.Solve(natural, point);
        string system = Repository.SystemText;
        double Violation()
        {
            var audit = new Audit(new Horizon(Parse(system), new Formulation()), Hardware.Fastest);
            return audit.Check(natural, point, schedule, result);
        }

        Assert.InRange(Violation(), 0, AuditSettings.Tolerance);

        switch (fault)
        {
            case "storage":
                schedule.Storage[101] += 0.001;
                break;
            case "outflow":
                schedule.Outflow[104] += 0.001;
                break;
            case "irrigation":
                schedule.Irrigation[101] -= 0.001;
                break;
            case "energy":
                schedule.Energy[101] += 0.001;
                schedule.Energy[102] -= 0.001;
                break;
            case "turbined":
                schedule.Turbined[103] += 0.001;
                break;
            case "idle turbines":
                schedule.Turbined[103] = 0;
                schedule.Energy[103] = 0;
                break;
            case "not a number":
                schedule.Storage[101] = double.NaN;
                break;
            case "mean energy":
                result.EnergyMw += 0.001;
                break;
            case "objective":
                result.Objective += 0.001;
                break;
            case "shortfall of a month":
                schedule.FlowShort[100] += 0.001;
                break;
            case "mean shortfall":
                result.FlowShortM3s += 0.001;
                break;
            case "short months":
                result.ShortMonths--;
                break;
            case "worst month":
                result.LeastEnergyMw += 0.001;
                break;
            case "energy of a year":
                result.EnergyGwhPerYear = result.EnergyMw * 8.76;
                break;
            case "weights of the months":
                system = "month_weight = 'days'\n" + system;
                break;
            case "unmet evaporation":
                // The balance closes, with more flow in and less evaporation, but this lake is not dry.
                natural[104] -= 1;
                schedule.UnmetEvaporation[104] = K;
                break;
            case "stricter rung":
                result.Rung = 0;
                break;
            case "lower cap":
                system = system.Replace("[56.51, 56.51,", "[40, 40,");
                break;
            case "maximum outflow":
                system += "max_outflow_m3s = 3000";
                break;
        }

        Assert.True(Violation() > 10 * AuditSettings.Tolerance);
    }

    [Fact]
    public void The_audit_uses_none_of_the_solvers_algebra()
    {
        IEnumerable<string> used =
            from use in SourceGraph.Uses
            where use.File.StartsWith("Optimizer/Auditing/") && use.DeclaringFile.StartsWith("Optimizer/")
            where
                !use.DeclaringFile.StartsWith("Optimizer/Auditing/")
                && !use.DeclaringFile.StartsWith("Optimizer/Vectors/")
            select Path.GetFileNameWithoutExtension(use.DeclaringFile);

        // These are the tape's arithmetic and memory, the tolerance, and what hands it the cases and their schedules.
        string[] tape = ["Instruction", "Machine", "MonthlyConstants", "Real", "Sweep", "Tape", "Variable"];
        string[] handing = ["Case", "CaseLanes", "Dispatch", "ScheduleLanes", "Settings"];
        Assert.Equal(tape.Concat(handing).Order(), used.Distinct().Order());
    }
}
