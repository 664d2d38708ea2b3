using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;
using SfPlus.Hydrology.Numerics;
using SfPlus.Tests.Codebase;

namespace SfPlus.Tests.Hydrology;

/// <summary>Results have the same bits whatever instructions the processor has.</summary>
public sealed class PortableTests : Sandbox
{
    /// <summary>A processor without fused multiply-add, as both .NET and the C library see it.</summary>
    private static readonly string[] WithoutFma = ["DOTNET_EnableAVX2=0", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-FMA,-AVX2"];

    [Fact]
    public void The_functions_have_the_bits_that_made_the_stored_series()
    {
        Assert.SkipUnless(Fma.IsSupported, "The processor has no fused multiply-add.");
        var random = new Random(1);
        Vector256<double> Draw(Func<double> one) => Vector256.Create(one(), one(), one(), one());

        for (int i = 0; i < 200_000; i++)
        {
            Vector256<double> anyPositive = Draw(() =>
                BitConverter.Int64BitsToDouble(random.NextInt64(1, 0x7FFL << 52))
            );
            Vector256<double> share = Draw(random.NextDouble);
            Vector256<double> exponent = Draw(() => 1416 * Math.Pow(random.NextDouble() - 0.5, 3) * 4);
            Vector256<double> angle = Draw(() => Math.PI + Math.Tau * random.NextDouble());
            Assert.True(Vector256.Log(anyPositive) == Portable.Log(anyPositive));
            Assert.True(Vector256.Log(share) == Portable.Log(share));
            Assert.True(Vector256.Exp(exponent) == Portable.Exp(exponent));
            Assert.True(Vector256.SinCos(angle) == Portable.SinCos(angle));
        }
    }

    [Fact]
    public void The_emulated_multiply_add_rounds_as_the_real_one_does()
    {
        var random = new Random(2);
        double[] extremes = [0, -0.0, double.Epsilon, 1e-300, 1e-140, 1e149, double.MaxValue, double.PositiveInfinity];

        // Numbers with few bits set make ties, which a second rounding would get wrong.
        double Sparse() => Math.ScaleB(1 + Math.ScaleB(random.Next(-3, 4), -random.Next(53)), random.Next(-54, 55));
        double Draw() =>
            (random.Next(2) * 2 - 1)
            * random.Next(10) switch
            {
                0 => extremes[random.Next(extremes.Length)],
                < 4 => random.NextDouble(),
                _ => Sparse(),
            };

        for (int i = 0; i < 1_000_000; i++)
        {
            double a = Draw();
            double b = Draw();
            double c = i % 4 == 0 ? -a * b : Draw();
            double real = Math.FusedMultiplyAdd(a, b, c);
            double emulated = Fused.Emulate(Vector128.Create(a), Vector128.Create(b), Vector128.Create(c))[0];
            if (!real.Equals(emulated) || (real == 0 && double.IsNegative(real) != double.IsNegative(emulated)))
            {
                Assert.Fail($"{a:R} × {b:R} + {c:R} is {real:R}, not {emulated:R}.");
            }
        }
    }

    [Fact]
    public void The_emulated_multiply_add_of_singles_rounds_as_the_real_one_does()
    {
        var random = new Random(3);
        float[] extremes = [0, -0f, float.Epsilon, 1e-30f, 1e30f, float.MaxValue, float.PositiveInfinity];
        float Sparse() => MathF.ScaleB(1 + MathF.ScaleB(random.Next(-3, 4), -random.Next(24)), random.Next(-30, 31));
        float Draw() =>
            (random.Next(2) * 2 - 1) * (random.Next(10) == 0 ? extremes[random.Next(extremes.Length)] : Sparse());

        for (int i = 0; i < 300_000; i++)
        {
            (float a, float b, float c) = (Draw(), Draw(), Draw());
            float real = MathF.FusedMultiplyAdd(a, b, c);
            float emulated = Fused.Emulate(Vector128.Create(a), Vector128.Create(b), Vector128.Create(c))[i % 4];
            if (!real.Equals(emulated) || (real == 0 && float.IsNegative(real) != float.IsNegative(emulated)))
            {
                Assert.Fail($"{a:R} × {b:R} + {c:R} is {real:R}, not {emulated:R}.");
            }
        }
    }

    [Theory]
    [InlineData(0, double.NegativeInfinity, 1)]
    [InlineData(-800, double.NaN, 0)]
    [InlineData(double.NegativeInfinity, double.NaN, 0)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData(double.NaN, double.NaN, double.NaN)]
    public void An_extreme_value_gives_its_limit_and_leaves_the_other_lanes_alone(double x, double log, double exp)
    {
        var lanes = Vector256.Create(x, 0.3, 0.3, 0.3);
        Assert.Equal(log, Portable.Log(lanes)[0]);
        Assert.Equal(exp, Portable.Exp(lanes)[0]);
        Assert.Equal(Portable.Log(0.3), Portable.Log(lanes)[1]);
        Assert.Equal(Portable.Exp(0.3), Portable.Exp(lanes)[1]);
    }

    [Fact]
    public void No_series_or_schedule_is_computed_with_a_function_whose_bits_vary()
    {
        const string Varying =
            @"\b(Math|double|Vector\d*)\.(Log|Exp|Pow|Sin|Cos|Tan|Asin|Acos|Atan|Cbrt|Root|Hypot|Lerp|\w+Estimate)";
        string[] folders = ["Hydrology/", "Optimizer/", "Studies/", "Files/", "Shared/Model/"];
        string[] users =
        [
            .. from file in SourceGraph.Files
            where folders.Any(file.FilePath.StartsWith)
            where Regex.IsMatch(string.Join(' ', file.GetRoot().DescendantTokens()).Replace(" . ", "."), Varying)
            select file.FilePath,
        ];

        // These tests describe a fit, and decide nothing in it.
        Assert.Equal(["Hydrology/Diagnostics/HypothesisTests.cs"], users);
    }

    [Theory]
    [InlineData("--generator par-a --condition --start-month 1")]
    [InlineData("--generator disaggregation")]
    public void Series_have_the_same_bits_without_fused_multiply_add(string options)
    {
        Run("init @river").Succeeds();
        string command = $"generate @river/system.toml --series 6 {options}";
        Run($"{command} --out @with.csv").Succeeds();
        Start($"{command} --out @without.csv", WithoutFma).Finish().Succeeds();
        Assert.Equal(File.ReadAllText(At("with.csv")), File.ReadAllText(At("without.csv")));
    }

    [Theory]
    [InlineData("--irrigation 1,6 --series 50 --months 24")]
    [InlineData("--irrigation 1 --solver slp --historical --months 6")]
    public void A_run_has_the_same_bits_without_fused_multiply_add(string options)
    {
        string command = $"run --trajectories --by-plant --no-report {options}";
        Run($"{command} --out @with").Succeeds();
        Start($"{command} --out @without", WithoutFma).Finish().Succeeds();
        Assert.All(["cases", "plants", "trajectories"], table => AssertSameBits("with", "without", table));
    }
}
