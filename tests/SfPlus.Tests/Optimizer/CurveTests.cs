using System.Text.RegularExpressions;
using SfPlus.Optimizer;
using SfPlus.Optimizer.Auditing;
using SfPlus.Optimizer.Tracing;
using static SfPlus.Tests.Systems;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// The audit evaluates every curve in full. The solvers need a polynomial area or turbine limit to be straight, and
/// these tests build curved ones in code, to show that nothing would give wrong numbers if the reader let them through.
/// Each case is one July with an inflow of 100 m³/s, at a plant that makes 1 MW per m³/s from a head of 100 m.
/// </summary>
public sealed class CurveTests
{
    private const double InflowM3s = 100;

    private static readonly ReservoirSystem Straight = Parse(Plant("evaporation_mm = 200"));

    private static readonly Formulation July = new()
    {
        Months = 1,
        StartMonth = 7,
        FinalStorage = FinalStorage.Free,
    };

    public static TheoryData<string, SolverKind> CurvesAndSolvers =>
        new MatrixTheoryData<string, SolverKind>(
            ["quadratic area", "cubic area", "quartic area", "held area", "quadratic turbines", "held level"],
            [SolverKind.Simd, SolverKind.Slp]
        );

    [Fact]
    public void The_audit_evaporates_from_the_whole_area_curve()
    {
        // The lake falls from 500 to 300 hm³. At the mean of 400 its area is 10 + 20 + 20 km², of which the linear part
        // is 30. So 200 mm take 10 hm³, and not 6, of the 200 hm³ drawn down.
        ReservoirSystem system = Changed(plant => plant with { AreaKm2 = Curve.Of(10, 0.05, 1.25e-4) });
        double right = InflowM3s + (200 - 10) / K;
        double byLinearPart = InflowM3s + (200 - 6) / K;
        Assert.Equal(0, Violation(system, closingHm3: 300, outflowM3s: right, turbinedM3s: right), 1e-10);
        Assert.Equal(4, Violation(system, closingHm3: 300, outflowM3s: byLinearPart, turbinedM3s: byLinearPart), 1e-10);
    }

    [Fact]
    public void The_audit_limits_the_turbines_by_their_whole_curve()
    {
        // At 100 m they take 20 + 30 + 20 m³/s, of which the linear part is 50.
        ReservoirSystem system = Changed(plant => plant with { MaxTurbineM3s = Curve.Of(20, 0.3, 0.002) });
        Assert.Equal(0, Violation(system, closingHm3: 500, outflowM3s: InflowM3s, turbinedM3s: 70), 1e-10);
        Assert.Equal(20, Violation(system, closingHm3: 500, outflowM3s: InflowM3s, turbinedM3s: 50), 1e-10);
    }

    [Fact]
    public void The_audit_takes_the_area_and_the_level_from_their_tables()
    {
        // The lake falls from 500 to 300 hm³, so 200 mm take 10 hm³ from 50 km², and its mean level is 100 m.
        static ReservoirSystem With(double areaKm2, double levelM) =>
            Parse(
                Plant(
                    "evaporation_mm = 200",
                    $"area_km2 = [[0, 0], [400, {areaKm2}], [1000, 70]]",
                    $"level_m = [[0, 50], [300, {levelM}], [500, 110], [1000, 111]]"
                )
            );

        double right = InflowM3s + (200 - 10) / K;
        Assert.Equal(0, Violation(With(areaKm2: 50, levelM: 90), closingHm3: 300, right, right), 1e-10);
        Assert.Equal(2, Violation(With(areaKm2: 60, levelM: 90), closingHm3: 300, right, right), 1e-10);
        Assert.Equal(0.01 * right, Violation(With(areaKm2: 50, levelM: 92), closingHm3: 300, right, right), 1e-10);
    }

    [Theory]
    [InlineData("min_power_level_m = 100.5", InflowM3s)]
    [InlineData("outlet_capacity_m3s = [[95, 0], [100, 93], [105, 200]]", 7)]
    [InlineData("bypass_m3s = 12", 12)]
    public void The_audit_sees_turbines_that_pass_a_pool_an_outlet_or_a_bypass(string line, double excessM3s)
    {
        ReservoirSystem system = Parse(Plant("level_m = [[0, 95], [1000, 105]]", line));
        Assert.Equal(excessM3s, Violation(system, closingHm3: 500, InflowM3s, InflowM3s), 1e-10);
    }

    [Theory]
    [MemberData(nameof(CurvesAndSolvers))]
    public void The_solvers_refuse_a_curve_that_they_cannot_follow(string curve, SolverKind solver)
    {
        ReservoirSystem system = Changed(plant =>
            curve switch
            {
                "quadratic area" => plant with { AreaKm2 = Curve.Of(10, 0.05, 1e-4) },
                "cubic area" => plant with { AreaKm2 = Curve.Of(10, 0.05, 0, 1e-7) },
                "quartic area" => plant with { AreaKm2 = Curve.Of(10, 0.05, 0, 0, 1e-10) },
                "held area" => plant with { AreaKm2 = Polynomial.Of(10, 0.05) with { HeldFrom = 400 } },
                "quadratic turbines" => plant with { MaxTurbineM3s = Curve.Of(20, 0.3, 0.002) },
                _ => plant with { LevelM = Polynomial.Of(100, 0.01) with { HeldFrom = 400 } },
            }
        );
        Formulation formulation = July with { Solver = solver };
        InputException refusal = Assert.Throws<InputException>(() => new CaseSolver(system, formulation));
        Assert.Matches("^The (area|turbine limit|level) of a is ", refusal.Message);
    }

    [Theory]
    [InlineData("area_km2 = [10, 0.05, 1e-4]")]
    [InlineData("max_turbine_m3s = [20, 0.3, 0.002]")]
    public void The_reader_accepts_no_curve_that_the_solvers_would_refuse(string line) =>
        Assert.Throws<InputException>(() => Parse(Plant(line)));

    [Fact]
    public void Only_the_code_that_evaluates_a_whole_curve_reads_its_coefficients()
    {
        IEnumerable<string> readers = Directory
            .GetFiles(Repository.At("src/Optimizer"), "*.cs", SearchOption.AllDirectories)
            .Where(path => Regex.IsMatch(File.ReadAllText(path), @"\b[Cc][0-4]\b"))
            .Select(Path.GetFileName);
        Assert.Equal(["AuditOfPlant.cs", "LaneCurve.cs", "SystemPrint.cs"], readers.Order());
    }

    private static ReservoirSystem Changed(Func<Plant, Plant> change) =>
        Straight with
        {
            Plants = [change(Straight.Plants[0])],
        };

    /// <summary>Audits a schedule whose energy and claimed figures are true to these three numbers.</summary>
    private static double Violation(ReservoirSystem system, double closingHm3, double outflowM3s, double turbinedM3s)
    {
        var schedule = new Schedule(cells: 1);
        schedule.Storage[0] = closingHm3;
        schedule.Outflow[0] = outflowM3s;
        schedule.Turbined[0] = turbinedM3s;
        schedule.Energy[0] = turbinedM3s;
        var claimed = new CaseResult
        {
            Objective = turbinedM3s,
            EnergyMw = turbinedM3s,
            SpillM3s = outflowM3s - turbinedM3s,
            ShortMonths = 0,
            LeastEnergyMw = turbinedM3s,
            EnergyGwhPerYear = turbinedM3s * 8.76,
        };
        return new Audit(new Horizon(system, July), Hardware.Fastest).Check(
            [InflowM3s],
            new GridPoint(1),
            schedule,
            claimed
        );
    }
}
