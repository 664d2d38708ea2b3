using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;
using SfPlus.Optimizer.Tracing;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// The assembly, the factorization and the solves against dense algebra, on seeded random forests. Each month gets
/// random volumes and weights. The dense matrix is summed from those by following the plants down the river, with no
/// use of the solver's confluences or fronts. Each system is factored both by straight code and in blocks.
/// </summary>
public sealed class NewtonSystemTests
{
    private const double RelativeTolerance = 1e-8;
    private const int SeedCount = 40;

    public static MatrixTheoryData<int, bool> SeedsAndWays => new(Enumerable.Range(0, SeedCount), [false, true]);

    [Theory]
    [MemberData(nameof(SeedsAndWays))]
    public void A_positive_definite_system_has_the_dense_solution(int seed, bool inBlocks)
    {
        var system = new RandomSystem(seed, isConvex: true, inBlocks);
        Cholesky<double> dense = system.DenseMatrix().Cholesky();
        Vector<double> rhs = system.DrawRhs();
        (Vector<double> step, double decrement) = system.Solve(rhs, factors: true);
        AssertClose(dense.Solve(rhs), step);
        Assert.Equal(1, decrement / rhs.DotProduct(dense.Solve(rhs)), RelativeTolerance);

        // The corrector solves for another side with the same factors.
        Vector<double> second = system.DrawRhs();
        AssertClose(dense.Solve(second), system.Solve(second, factors: false).Step);
    }

    [Theory]
    [MemberData(nameof(SeedsAndWays))]
    public void An_indefinite_system_is_solved_with_the_absolute_values_of_its_pivots(int seed, bool inBlocks)
    {
        var system = new RandomSystem(seed, isConvex: false, inBlocks);
        (Matrix<double> lower, Vector<double> pivots) = DenseLdl(system.DenseMatrix());
        Assert.Contains(pivots, pivot => pivot < 0);
        Vector<double> Solve(Vector<double> side) =>
            lower.Transpose().Solve(lower.Solve(side).PointwiseDivide(pivots.PointwiseAbs()));

        Vector<double> rhs = system.DrawRhs();
        (Vector<double> step, double decrement) = system.Solve(rhs, factors: true);
        AssertClose(Solve(rhs), step);
        Assert.True(rhs.DotProduct(step) > 0, "The step must be one of ascent.");
        Assert.Equal(1, decrement / rhs.DotProduct(Solve(rhs)), RelativeTolerance);

        Vector<double> second = system.DrawRhs();
        AssertClose(Solve(second), system.Solve(second, factors: false).Step);
    }

    [Fact]
    public void The_seeds_cover_every_shape_of_front()
    {
        Layout[] layouts =
        [
            .. Enumerable
                .Range(0, SeedCount)
                .Select(seed => new RandomSystem(seed, isConvex: true, inBlocks: false).Layout),
        ];

        // A panel's edge falls in every place among the pivots, and a tile's in every place among the rows.
        Layout[] large = [.. layouts.Where(layout => layout.Stride > DenseLayout.TileColumns)];
        Assert.Equal(
            DenseLayout.TileColumns,
            large.DistinctBy(layout => layout.Stride % DenseLayout.TileColumns).Count()
        );
        Assert.Equal(DenseLayout.TileRows, large.DistinctBy(layout => layout.FrontSize % DenseLayout.TileRows).Count());
        Assert.Contains(layouts, layout => layout.Stride > layout.Lakes.Length);
        Assert.Contains(layouts, layout =>
            layout
                .Reaches.CountBy(reach => reach.Below)
                .Any(below => below.Key < layout.Reaches.Length && below.Value > 1)
        );
    }

    private static void AssertClose(Vector<double> expected, Vector<double> actual) =>
        Assert.InRange((actual - expected).InfinityNorm(), 0, RelativeTolerance * expected.InfinityNorm());

    /// <summary>Factors a matrix as L·D·Lᵀ by outer products, and checks that the factors give it back.</summary>
    private static (Matrix<double> Lower, Vector<double> Pivots) DenseLdl(Matrix<double> matrix)
    {
        Matrix<double> lower = CreateMatrix.Dense<double>(matrix.RowCount, matrix.RowCount);
        Vector<double> pivots = CreateVector.Dense<double>(matrix.RowCount);
        Matrix<double> rest = matrix;
        for (int j = 0; j < pivots.Count; j++)
        {
            pivots[j] = rest[j, j];
            Vector<double> column = rest.Column(j) / pivots[j];
            lower.SetColumn(j, column);
            rest -= pivots[j] * column.OuterProduct(column);
        }

        lower = lower.LowerTriangle();
        Matrix<double> product = lower * CreateMatrix.DenseOfDiagonalVector(pivots) * lower.Transpose();
        Assert.InRange((product - matrix).InfinityNorm(), 0, RelativeTolerance * matrix.InfinityNorm());
        return (lower, pivots);
    }

    /// <summary>One Newton system, given to the solver and summed densely. Its vectors are by free decision.</summary>
    private sealed class RandomSystem
    {
        private const int Lane = 1;

        private readonly Random random;
        private readonly Horizon horizon;
        private readonly WaterBalance balance;
        private readonly Machine machine;
        private readonly Sweep factor;
        private readonly Sweep substituteForward;
        private readonly Sweep substituteBack;
        private readonly Variable decrement;

        /// <summary>A month's right-hand side and its step, by place.</summary>
        private readonly Variable[] sides;
        private readonly Variable[] steps;

        /// <summary>All decisions are numbered by month × stride + place. These are those that can move.</summary>
        private readonly int[] free;

        /// <summary>By decision: its value, if it is a volume, and a weight on its own diagonal.</summary>
        private readonly double[] volumesHm3;
        private readonly double[] ownWeights;

        /// <summary>By month and reach: its matrix in flow and level.</summary>
        private readonly (double FlowFlow, double LevelFlow, double LevelLevel)[,] reachWeights;

        /// <summary>
        /// By month and place, the gradient of a term that ties the whole front, as the firm energy does.
        /// </summary>
        private readonly double[][] frontSlopes;

        public RandomSystem(int seed, bool isConvex, bool inBlocks)
        {
            random = new Random(seed);
            var formulation = new Formulation
            {
                Months = random.Next(2, 7),
                Weighting = seed % 2 == 1,
                FinalStorage = seed % 3 == 0 ? FinalStorage.Initial : FinalStorage.Free,
            };

            // A lake on a river of its own makes sure that there is something to decide.
            (string[] plants, _) = Systems.Random(random, mostPlants: 12, formulation.Months, withMaxOutflows: false);
            horizon = new Horizon(Systems.Parse(string.Concat(plants) + Systems.Plant()), formulation);
            balance = new WaterBalance(horizon);
            var space = new Workspace(balance);
            Layout = space.Layout;

            int[] all = [.. Enumerable.Range(0, horizon.Steps * Layout.Stride + Layout.Lakes.Length)];
            free = [.. all.Where(IsFree)];
            volumesHm3 =
            [
                .. all.Select(decision =>
                    decision < Layout.Lakes.Length
                        ? PlantOf(decision).InitialVolumeHm3
                        : PlantOf(decision).VolumeAt(Between(0, 100))
                ),
            ];

            // A very negative weight on the first free decision makes sure of a negative pivot.
            ownWeights = [.. all.Select(decision => decision == free[0] && !isConvex ? -1e6 : Between(0.1, 1))];
            reachWeights = new (double, double, double)[horizon.Steps, Layout.Reaches.Length];
            foreach (int step in Enumerable.Range(0, horizon.Steps))
            {
                foreach (int reach in Enumerable.Range(0, Layout.Reaches.Length))
                {
                    // With these ranges the 2 × 2 matrix is positive definite, unless the coupling is made large.
                    reachWeights[step, reach] = (Between(1, 2), Between(-1, 1) * (isConvex ? 1 : 10), Between(1, 2));
                }
            }

            double[] DrawSlopes() => [.. Layout.PlantOf.Select(_ => seed % 4 < 2 ? Between(-1, 1) : 0)];
            frontSlopes = [.. Enumerable.Range(0, horizon.Steps).Select(_ => DrawSlopes())];

            sides = space.Tape.Monthly(Layout.FrontSize);
            steps = space.Tape.Monthly(Layout.FrontSize);
            decrement = space.Tape.Shared();
            (factor, substituteForward, substituteBack) = Record(space, largestUnrolled: inBlocks ? 0 : int.MaxValue);
            machine = new Machine(space.Tape, new Hardware(128));
            machine[space.Inputs.IrrigationFactor, Lane] = 1;
        }

        public Layout Layout { get; }

        public Vector<double> DrawRhs() => CreateVector.Dense(free.Select(_ => Between(-1, 1)).ToArray());

        /// <summary>
        /// Sums Jᵀ·M·J over the months and reaches, with J the derivatives of a reach's flow and level.
        /// </summary>
        public Matrix<double> DenseMatrix()
        {
            Matrix<double> dense = CreateMatrix.DenseOfDiagonalArray(ownWeights);
            foreach (int step in Enumerable.Range(0, horizon.Steps))
            {
                foreach (int reach in Enumerable.Range(0, Layout.Reaches.Length))
                {
                    (double flowFlow, double levelFlow, double levelLevel) = reachWeights[step, reach];
                    Matrix<double> jacobian = JacobianOf(step, firstPlant: Array.IndexOf(Layout.ReachOf, reach));
                    dense +=
                        jacobian.Transpose()
                        * CreateMatrix.DenseOfRowArrays<double>([flowFlow, levelFlow], [levelFlow, levelLevel])
                        * jacobian;
                }

                Vector<double> slopes = CreateVector.Dense<double>(ownWeights.Length);
                slopes.SetSubVector(step * Layout.Stride, Layout.FrontSize, CreateVector.Dense(frontSlopes[step]));
                dense += slopes.OuterProduct(slopes);
            }

            // A fixed decision takes no step, so its row and column are left out.
            return CreateMatrix.Dense(free.Length, free.Length, (row, column) => dense[free[row], free[column]]);
        }

        /// <summary>
        /// Sweeps forward and back as an iteration does. Returns the step and the squared Newton decrement.
        /// </summary>
        public (Vector<double> Step, double Decrement) Solve(Vector<double> rhs, bool factors)
        {
            // The fixed decisions get a side too, which must have no effect.
            for (int decision = Layout.Lakes.Length; decision < ownWeights.Length; decision++)
            {
                int index = Array.IndexOf(free, decision);
                (int step, int place) = OwnerOf(decision);
                machine[sides[place], Lane, step] = index >= 0 ? rhs[index] : Between(-1, 1);
            }

            machine.Run(factors ? factor : substituteForward);
            machine.Run(substituteBack);
            double StepOf(int decision) => machine[steps[OwnerOf(decision).Place], Lane, OwnerOf(decision).Step];
            Assert.All(Enumerable.Range(0, ownWeights.Length).Skip(Layout.Lakes.Length).Except(free), decision =>
                Assert.Equal(0, Math.Abs(StepOf(decision)))
            );
            return (CreateVector.Dense(free.Select(StepOf).ToArray()), machine[decrement, Lane]);
        }

        private (Sweep Factor, Sweep Forward, Sweep Back) Record(Workspace space, int largestUnrolled)
        {
            const double MinPivot = 1e-300;
            var decisions = new Decisions(space);
            var river = new River(space);
            var coupling = new Coupling(space, river);
            var solver = new NewtonSolver(space.Tape, Layout, coupling, largestUnrolled);
            void Begin()
            {
                decrement.Value = 0;
                river.BeginSweep();
                solver.BeginFactoring();
                solver.BeginSubstituting();
            }

            void FactorMonth()
            {
                Month month = RandomMonth(space.Tape);
                river.Follow(month);
                coupling.Keep(month);
                solver.Factor(river.MatrixOf(month), decisions.PivotsThatMove, MinPivot);
                decrement.Value += solver.SubstituteForward(Variable.ValuesOf(sides));
            }

            void FactorFinal()
            {
                solver.FactorFinal(decisions.FinalVolumesThatMove, MinPivot);
                decrement.Value += solver.SolveFinal();
            }

            return (
                space.Tape.RecordForward("Factor", Begin, FactorMonth, FactorFinal),
                space.Tape.RecordForward(
                    "Forward",
                    solver.BeginSubstituting,
                    () => solver.SubstituteForward(Variable.ValuesOf(sides)),
                    () => solver.SolveFinal()
                ),
                space.Tape.RecordBackward("Back", opening: null, () => Variable.SetAll(steps, solver.SubstituteBack()))
            );
        }

        private Month RandomMonth(Tape tape)
        {
            Real OfPlace(double[] byDecision, int place) =>
                horizon.ByStep(step => byDecision[step * Layout.Stride + place]);
            var month = new Month(Layout)
            {
                Decisions = [.. Enumerable.Range(0, Layout.FrontSize).Select(place => OfPlace(volumesHm3, place))],
            };
            foreach (int place in Layout.OwnPlaces)
            {
                month[place, place] = OfPlace(ownWeights, place);
            }

            foreach (int reach in Enumerable.Range(0, Layout.Reaches.Length))
            {
                month.Reaches[reach].FlowFlow = horizon.ByStep(step => reachWeights[step, reach].FlowFlow);
                month.Reaches[reach].LevelFlow = horizon.ByStep(step => reachWeights[step, reach].LevelFlow);
                month.Reaches[reach].LevelLevel = horizon.ByStep(step => reachWeights[step, reach].LevelLevel);
            }

            int[] places = [.. Enumerable.Range(0, Layout.FrontSize)];
            new FrontGradient(tape, places)
                .Set([.. places.Select(place => horizon.ByStep(step => frontSlopes[step][place]))])
                .AddToMatrix(month, weight: 1);
            return month;
        }

        private Matrix<double> JacobianOf(int step, int firstPlant)
        {
            Matrix<double> jacobian = CreateMatrix.Dense<double>(2, ownWeights.Length);
            foreach ((int place, int plant) in Layout.PlantOf.Index())
            {
                int decision = step * Layout.Stride + place;
                int cell = step * horizon.Plants.Length + plant;
                double hm3PerHm3 = place < Layout.Lakes.Length ? balance.Opening[cell] : -balance.Closing[cell];
                if (DrainsThrough(plant, firstPlant))
                {
                    jacobian[0, decision] = Layout.IsWithdrawal(place)
                        ? -horizon.DemandM3s[cell]
                        : hm3PerHm3 / balance.Hm3PerM3s[step];
                }

                if (plant == firstPlant && !Layout.IsWithdrawal(place))
                {
                    jacobian[1, decision] = horizon.Plants[plant].LevelM.Slope(volumesHm3[decision]) / 2;
                }
            }

            return jacobian;
        }

        /// <summary>The month that has a decision as a withdrawal or a closing volume, and its place there.</summary>
        private (int Step, int Place) OwnerOf(int decision)
        {
            (int step, int own) = Math.DivRem(decision - Layout.Lakes.Length, Layout.Stride);
            return (step, own + Layout.Lakes.Length);
        }

        private Plant PlantOf(int decision) => horizon.Plants[Layout.PlantOf[decision % Layout.Stride]];

        private bool IsFree(int decision)
        {
            if (decision < Layout.Lakes.Length)
            {
                return false;
            }

            (int step, int place) = OwnerOf(decision);
            int cell = step * horizon.Plants.Length + Layout.PlantOf[place];
            return Layout.IsWithdrawal(place) || horizon.HighHm3[cell] > horizon.LowHm3[cell];
        }

        private double Between(double low, double high) => low + (high - low) * random.NextDouble();

        private bool DrainsThrough(int plant, int other) =>
            plant == other || (plant >= 0 && DrainsThrough(horizon.Plants[plant].Downstream, other));
    }
}
