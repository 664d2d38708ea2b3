using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// Recorded arithmetic against the same arithmetic done plainly, and tables against their own definition.
/// </summary>
public sealed class TapeTests
{
    private const int Steps = 3;
    private const int Variables = 12;

    private static readonly Hardware[] EveryHardware =
    [
        .. from bits in new[] { 128, 256, 512 }
        from compiling in new[] { Compiling.Never, Compiling.AtOnce }
        select new Hardware(bits, compiling),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 6)];

    public static MatrixTheoryData<int, bool> RowsAndPrecisions =>
        new([2, 15, 16, 31, 32, 127, 128, 700], [false, true]);

    /// <summary>
    /// The programs keep far more values alive than there are registers, overwrite variables whose old values they
    /// still need, call a routine, and are too long for one method.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_random_program_gives_what_plain_arithmetic_gives_and_the_same_bits_on_any_hardware(int seed)
    {
        var program = new RandomProgram(seed, length: seed == 0 ? 3000 : 400);
        double[] plain = program.RunPlainly();
        foreach (bool isSingle in new[] { false, true })
        {
            double[][] results = [.. EveryHardware.Select(hardware => program.Run(hardware, isSingle))];
            Assert.All(results, result => Assert.Equal(results[0], result));
            Assert.All(plain.Zip(results[0]), pair => Assert.Equal(pair.First, pair.Second, isSingle ? 1e-3 : 1e-11));
        }
    }

    [Fact]
    public void What_is_zero_unused_or_repeated_costs_no_operation()
    {
        var tape = new Tape(Steps);
        Variable[] numbers = tape.Monthly(3);
        Sweep sweep = tape.RecordForward("Test", opening: null, () =>
        {
            (Real a, Real b) = (numbers[0].Value, numbers[1].Value);
            numbers[2].Value = Real.Abs(a) / b;
            numbers[2].Value = 0 * Real.Max(a, b) + 1 * (a - b) * -(a - b) + Real.ByMonth([1, 2, 3]) / 4;
        });

        // One subtraction and one multiply-add are left.
        Assert.Equal(2 * Steps, tape.OperationsOf(sweep));
    }

    [Theory]
    [MemberData(nameof(RowsAndPrecisions))]
    public void A_table_in_the_lanes_is_the_table(int rows, bool isSingle)
    {
        // The rows crowd together at the start, so that some buckets hold many and others none.
        var random = new Random(rows);
        double[] xs =
        [
            .. Enumerable.Range(0, rows).Select(row => Math.Pow((row + 0.5 * random.NextDouble()) / rows, 3)),
        ];
        var table = CurveTable.Through(xs, [.. xs.Select(x => Math.Sqrt(x + 0.1))]);
        double[] places = [.. xs.Concat(xs.Zip(xs.Skip(1), (from, to) => (from + to) / 2)), -1, 2, double.NaN];

        var tape = new Tape(places.Length);
        Variable[] place = tape.Monthly(1);
        Variable[] found = tape.Monthly(2);
        var curve = new LaneCurve(tape, table);
        Sweep sweep = tape.RecordForward("Test", opening: null, () =>
        {
            LanePoint point = curve.Near(place[0].Value);
            Variable.SetAll(found, [point.Value, point.Slope]);
        });

        double[] Run(Hardware hardware)
        {
            var machine = new Machine(tape, hardware, isSingle);
            double[] cells = new double[2 * places.Length];
            machine.Put(
                place,
                [
                    [.. places.Reverse()],
                    places,
                ]
            );
            machine.Run(sweep);
            machine.Take(found, lane: 1, cells);

            // NaN must only do no harm.
            return cells[..^2];
        }

        double[][] results = [.. EveryHardware.Select(Run)];
        Assert.All(results, result => Assert.Equal(results[0], result));
        foreach ((double x, double[] lanes) in places.Zip(results[0].Chunk(2)))
        {
            Assert.Equal(table.Near(x).Value, lanes[0], isSingle ? 1e-6 : 1e-14);
            Assert.Equal(table.Near(x).Slope, lanes[1], isSingle ? 1e-4 : 1e-9);
        }
    }

    /// <summary>Straight-line arithmetic on numbers of about 1, stated once for doubles and once for a tape.</summary>
    private sealed class RandomProgram
    {
        private const int Kinds = 11;

        /// <summary>A table ends a method, so a long one can only come after them.</summary>
        private const int ValuesWithTables = 200;

        private static readonly CurveTable Table = CurveTable.Through([-2, -0.5, 0, 2], [-1, 0, 0.2, 1]);

        private readonly (int Kind, int A, int B, int C, int Variable)[] statements;
        private readonly double[] start;
        private readonly double[] constants;
        private readonly Tape tape = new(Steps);
        private readonly Variable[] monthly;
        private readonly Sweep sweep;

        public RandomProgram(int seed, int length)
        {
            var random = new Random(seed);
            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 2 * random.NextDouble() - 1)];
            start = Draw(Steps * Variables);
            constants = Draw(Steps);

            // Each statement adds one value to a list that begins with the variables, and may use any that is in it.
            int Earlier(int statement) => random.Next(Variables + statement);
            statements =
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(at => (random.Next(Kinds), Earlier(at), Earlier(at), Earlier(at), random.Next(Variables))),
            ];
            monthly = tape.Monthly(Variables);
            sweep = tape.RecordForward("Test", opening: null, Record);
        }

        public double[] RunPlainly()
        {
            double[] cells = [.. new double[Variables], .. start];
            for (int step = 0; step < Steps; step++)
            {
                int row = (step + 1) * Variables;
                List<double> values = [.. cells[row..(row + Variables)]];
                foreach ((int kind, int first, int second, int third, int variable) in statements)
                {
                    (double a, double b, double c) = (values[first], values[second], values[third]);
                    values.Add(
                        kind switch
                        {
                            0 => 0.5 * (a + b),
                            1 => 0.5 * (a * b - c),
                            2 => 0.5 * (c - a * b),
                            3 => a / (1 + Math.Abs(b)),
                            4 => Math.Max(-a, Math.Min(b, c)),
                            5 => a < b ? a : 0.5 * (a + b),
                            6 => 0.5 * (constants[step] + a * b),
                            7 when values.Count > ValuesWithTables => a,
                            7 => Table.At(a),
                            8 => cells[row + variable],
                            9 => cells[row - Variables + variable],
                            _ => cells[row + variable] = a,
                        }
                    );
                }

                cells[row] = values.Sum() / values.Count;
            }

            return cells[Variables..];
        }

        public double[] Run(Hardware hardware, bool isSingle)
        {
            var machine = new Machine(tape, hardware, isSingle);
            double[] cells = new double[start.Length];
            machine.Put(monthly, [.. new double[machine.Lanes - 1][], start]);
            machine.Run(sweep);
            machine.Take(monthly, machine.Lanes - 1, cells);
            return cells;
        }

        private void Record()
        {
            var table = new LaneCurve(tape, Table);
            List<Real> values = [.. Variable.ValuesOf(monthly)];
            foreach ((int kind, int first, int second, int third, int variable) in statements)
            {
                (Real a, Real b, Real c) = (values[first], values[second], values[third]);
                values.Add(
                    kind switch
                    {
                        0 => 0.5 * (a + b),
                        1 => 0.5 * (a * b - c),
                        2 => 0.5 * (c - a * b),
                        3 => a / (1 + Real.Abs(b)),
                        4 => Real.Max(-a, Real.Min(b, c)),
                        5 => Real.IfLess(a, b, a, 0.5 * (a + b)),
                        6 => 0.5 * (Real.ByMonth(constants) + a * b),
                        7 when values.Count > ValuesWithTables => a,
                        7 => table.At(a),
                        8 => monthly[variable].Value,
                        9 => monthly[variable].Before,
                        _ => monthly[variable].Value = a,
                    }
                );
            }

            monthly[0].Value = Real.Sum(values) / values.Count;
        }
    }
}
