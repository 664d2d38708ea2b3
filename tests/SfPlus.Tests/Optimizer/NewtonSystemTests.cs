using MathNet.Numerics.LinearAlgebra;
using SfPlus.Optimizer.Problem;
using SfPlus.Optimizer.Simd;

namespace SfPlus.Tests.Optimizer;

/// <summary>
/// The banded assembly, factorization and solves against dense algebra, on seeded random forests. Each month gets
/// random slopes and weights. The dense matrix is summed from those by following the plants down the river, with no use
/// of the solver's confluences, products or band.
/// </summary>
public sealed class NewtonSystemTests
{
    private const double RelativeTolerance = 1e-8;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_positive_definite_system_has_the_dense_solution(int seed)
    {
        var system = new RandomSystem(seed, isConvex: true);
        Vector<double> rhs = system.DrawRhs();
        double decrement = system.AssembleAndFactor(rhs);

        Matrix<double> dense = system.DenseMatrix();
        Vector<double> expected = dense.Cholesky().Solve(rhs);
        AssertClose(expected, system.SubstituteBack());
        Assert.Equal(1, decrement / rhs.DotProduct(expected), RelativeTolerance);

        // The corrector solves for another side with the same factors.
        Vector<double> second = system.DrawRhs();
        system.SubstituteForward(second);
        AssertClose(dense.Cholesky().Solve(second), system.SubstituteBack());
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_indefinite_system_is_solved_with_the_absolute_values_of_its_pivots(int seed)
    {
        var system = new RandomSystem(seed, isConvex: false);
        Vector<double> rhs = system.DrawRhs();
        double decrement = system.AssembleAndFactor(rhs);

        (Matrix<double> lower, Vector<double> pivots) = DenseLdl(system.DenseMatrix());
        Assert.Contains(pivots, pivot => pivot < 0);
        Vector<double> Solve(Vector<double> side) =>
            lower.Transpose().Solve(lower.Solve(side).PointwiseDivide(pivots.PointwiseAbs()));

        Vector<double> step = system.SubstituteBack();
        AssertClose(Solve(rhs), step);
        Assert.True(rhs.DotProduct(step) > 0, "The step must be one of ascent.");
        Assert.Equal(1, decrement / rhs.DotProduct(Solve(rhs)), RelativeTolerance);

        Vector<double> second = system.DrawRhs();
        system.SubstituteForward(second);
        AssertClose(Solve(second), system.SubstituteBack());
    }

    [Fact]
    public void The_seeds_cover_every_shape_of_front()
    {
        Layout[] layouts =
        [
            .. Enumerable.Range(0, Seeds.Count).Select(seed => new RandomSystem(seed, isConvex: true).Layout),
        ];

        // Pivots go in threes, with up to two left over.
        Assert.Equal(
            [0, 1, 2],
            layouts.Where(layout => layout.Stride > 3).Select(layout => layout.Stride % 3).Distinct().Order()
        );
        Assert.Contains(layouts, layout => layout.Stride > layout.Lakes.Length);
        Assert.Contains(layouts, layout =>
            layout.Reaches.Any(reach => reach.JoinsAnother && reach.Below < layout.Reaches.Length)
        );
        Assert.Contains(layouts, layout =>
            layout.Boxes[layout.Lakes.Length..^layout.Lakes.Length].Any(box => !box.IsFree)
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
        private readonly Random random;
        private readonly bool isConvex;
        private readonly Horizon horizon;
        private readonly Workspace<Lanes128> space;
        private readonly NewtonMatrix<Lanes128> matrix;
        private readonly NewtonSolver<Lanes128> solver;
        private readonly int[] free;

        /// <summary>The matrix over all the decisions, fixed ones too.</summary>
        private readonly Matrix<double> dense;

        public RandomSystem(int seed, bool isConvex)
        {
            random = new Random(seed);
            this.isConvex = isConvex;
            var formulation = new Formulation
            {
                Months = random.Next(2, 7),
                Weighting = seed % 2 == 1,
                FinalStorage = seed % 3 == 0 ? FinalStorage.Initial : FinalStorage.Free,
            };

            // A lake on a river of its own makes sure that there is something to decide.
            (string[] plants, _) = Systems.Random(random, mostPlants: 12, formulation.Months, withMaxOutflows: false);
            horizon = new Horizon(Systems.Parse(string.Concat(plants) + Systems.Plant()), formulation);
            Layout = new Layout(new WaterBalance(horizon));
            space = new Workspace<Lanes128>(Layout, horizon);
            matrix = new NewtonMatrix<Lanes128>(space);
            solver = new NewtonSolver<Lanes128>(space, matrix);
            free = [.. Enumerable.Range(0, Layout.Boxes.Length).Where(decision => Layout.Boxes[decision].IsFree)];
            dense = CreateMatrix.Dense<double>(Layout.Boxes.Length, Layout.Boxes.Length);
        }

        public Layout Layout { get; }

        public Vector<double> DrawRhs() => CreateVector.Dense(free.Select(_ => Between(-1, 1)).ToArray());

        /// <summary>A fixed decision takes no step, so its row and column are left out.</summary>
        public Matrix<double> DenseMatrix() =>
            CreateMatrix.Dense(free.Length, free.Length, (row, column) => dense[free[row], free[column]]);

        /// <summary>Sweeps forward as an iteration does, and returns the squared Newton decrement.</summary>
        public double AssembleAndFactor(Vector<double> rhs)
        {
            // The band still holds the last iteration's factors, or NaN after a case that overflowed.
            for (int step = 0; step < horizon.Steps; step++)
            {
                FillFrontWithNaN(step);
            }

            SetRhs(rhs);
            Lanes128 decrement = 0.0;
            for (int step = 0; step < horizon.Steps; step++)
            {
                DrawMonth(step);
                matrix.Assemble(step);
                decrement += solver.FactorAndSubstitute(step);
            }

            decrement += solver.FactorAndSubstitute(horizon.Steps);
            return Scalar(decrement);
        }

        public void SubstituteForward(Vector<double> rhs)
        {
            SetRhs(rhs);
            for (int step = 0; step <= horizon.Steps; step++)
            {
                solver.SubstituteForward(step);
            }
        }

        public Vector<double> SubstituteBack()
        {
            for (int step = horizon.Steps; step >= 0; step--)
            {
                solver.SubstituteBack(step);
            }

            IEnumerable<int> fixedDecisions = Enumerable.Range(0, Layout.Boxes.Length).Except(free);
            Assert.All(fixedDecisions, decision => Assert.Equal(0, Math.Abs(Scalar(RhsOf(decision)))));
            return CreateVector.Dense(free.Select(decision => Scalar(RhsOf(decision))).ToArray());
        }

        private static double Scalar(Lanes128 vector) => Lane.Of(ref vector, lane: 1);

        private double Between(double low, double high) => low + (high - low) * random.NextDouble();

        private ref Lanes128 RhsOf(int decision) => ref space.RhsAt(step: 0, decision);

        /// <summary>The fixed decisions get a side too, which must have no effect.</summary>
        private void SetRhs(Vector<double> rhs)
        {
            for (int decision = 0; decision < Layout.Boxes.Length; decision++)
            {
                int index = Array.IndexOf(free, decision);
                RhsOf(decision) = index >= 0 ? rhs[index] : Between(-1, 1);
            }
        }

        private void FillFrontWithNaN(int step)
        {
            for (int column = 0; column < Layout.FrontSize; column++)
            {
                for (int row = column; row < Layout.FrontSize; row++)
                {
                    matrix.At(step, row, column) = double.NaN;
                }
            }
        }

        private void DrawMonth(int step)
        {
            for (int place = 0; place < Layout.FrontSize; place++)
            {
                bool isVolume = place < Layout.Lakes.Length || place >= Layout.Stride;
                bool isFirstFree = step * Layout.Stride + place == free[0];
                space.ScratchOfPlace(place) = new FrontScratch<Lanes128>
                {
                    FlowSlope = Between(-1, 1),
                    LevelSlope = isVolume ? Between(0, 1) : 0,
                    LevelCurvature = isVolume ? Between(-1, 1) : 0,
                    BoundWeight = DrawBoundWeight(isFirstFree),
                };
            }

            for (int reach = 0; reach < Layout.Reaches.Length; reach++)
            {
                // With these ranges the 2 × 2 matrix is positive definite, unless the coupling is made large.
                space.ScratchOfReach(reach) = new ReachScratch<Lanes128>
                {
                    FlowFlow = Between(1, 2),
                    LevelLevel = Between(1, 2),
                    LevelFlow = Between(-1, 1) * (isConvex ? 1 : 10),
                    HeadPrice = Between(0, 1),
                };
                AddReachToDense(step, reach);
            }
        }

        /// <summary>A very negative weight on the first free decision makes sure of a negative pivot.</summary>
        private double DrawBoundWeight(bool isFirstFree) => isFirstFree && !isConvex ? -100 : Between(0.1, 1);

        /// <summary>Adds Jᵀ·M·J, with M the reach's matrix and J the derivatives of its flow and level.</summary>
        private void AddReachToDense(int step, int reach)
        {
            ReachScratch<Lanes128> weights = space.ScratchOfReach(reach);
            int firstPlant = Array.IndexOf(Layout.ReachOf, reach);
            Matrix<double> jacobian = CreateMatrix.Dense<double>(2, dense.ColumnCount);
            foreach ((int place, int plant) in Layout.PlantOf.Index())
            {
                FrontScratch<Lanes128> front = space.ScratchOfPlace(place);
                int decision = step * Layout.Stride + place;
                if (DrainsThrough(plant, firstPlant))
                {
                    jacobian[0, decision] = Scalar(front.FlowSlope);
                }

                if (plant == firstPlant)
                {
                    jacobian[1, decision] = Scalar(front.LevelSlope);
                    double concavity = -Scalar(weights.HeadPrice) * Scalar(front.LevelCurvature);
                    dense[decision, decision] += Scalar(front.BoundWeight) + Math.Max(concavity, 0);
                }
            }

            Matrix<double> inFlowAndLevel = CreateMatrix.DenseOfRowArrays(
                [Scalar(weights.FlowFlow), Scalar(weights.LevelFlow)],
                [Scalar(weights.LevelFlow), Scalar(weights.LevelLevel)]
            );
            dense.Add(jacobian.Transpose() * inFlowAndLevel * jacobian, result: dense);
        }

        private bool DrainsThrough(int plant, int other) =>
            plant == other || (plant >= 0 && DrainsThrough(horizon.Plants[plant].Downstream, other));
    }
}
