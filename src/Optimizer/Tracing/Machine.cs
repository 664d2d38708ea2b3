using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>How a solver's machines work. None of it changes an answer.</summary>
internal readonly record struct Hardware(int VectorBits, Compiling Compiling = Compiling.WhenWorthIt)
{
    public static Hardware Fastest => new(VectorShape.WidestBits);
}

/// <summary>Holds the variables of a finished tape at one shape of vector, and runs its sweeps on them.</summary>
internal sealed unsafe class Machine
{
    private const int SpaceCount = (int)Space.Constants + 1;

    private readonly Arena arena = new();
    private readonly VectorShape shape;
    private readonly Runner runner;
    private readonly int steps;
    private readonly byte** spaces;
    private readonly byte* shared;

    /// <summary>
    /// The monthly variables, a row for each month. The first row is for the month before the horizon.
    /// </summary>
    private readonly byte* rows;
    private readonly nint rowBytes;

    private readonly byte* monthlyConstants;
    private readonly nint constantRowBytes;

    public Machine(Tape tape, Hardware hardware, bool isSingle = false)
    {
        shape = new VectorShape(hardware.VectorBits, isSingle);
        Lanes = shape.Lanes;
        steps = tape.Steps;
        rowBytes = tape.MonthlyCount * shape.Bytes;
        runner = new Runner(tape, shape, hardware.Compiling, arena);
        rows = arena.Allocate<byte>((steps + 1) * rowBytes);
        shared = arena.Allocate<byte>(tape.SharedCount * shape.Bytes);

        List<double[]> monthly = tape.Constants.Monthly;
        double[] byMonth = new double[steps * monthly.Count];
        for (int index = 0; index < byMonth.Length; index++)
        {
            byMonth[index] = monthly[index % monthly.Count][index / monthly.Count];
        }

        monthlyConstants = InOwnPrecision(byMonth);
        constantRowBytes = monthly.Count * shape.NumberBytes;
        spaces = (byte**)arena.Allocate<nint>(SpaceCount);
        spaces[(int)Space.Shared] = shared;
        spaces[(int)Space.Constants] = InOwnPrecision([.. tape.Constants.Uniform]);
    }

    public int Lanes { get; }

    /// <summary>One lane's number in a shared variable, or in a month of a monthly one.</summary>
    public double this[Variable variable, int lane, int step = 0]
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            Debug.Assert(lane >= 0 && lane < Lanes);
            byte* vector = VectorOf(variable, step);
            return shape.IsSingle ? ((float*)vector)[lane] : ((double*)vector)[lane];
        }
        [MethodImpl(Jit.Inline)]
        set
        {
            Debug.Assert(lane >= 0 && lane < Lanes);
            byte* vector = VectorOf(variable, step);
            if (shape.IsSingle)
            {
                ((float*)vector)[lane] = (float)value;
            }
            else
            {
                ((double*)vector)[lane] = value;
            }
        }
    }

    public void Run(Sweep sweep)
    {
        (int first, int last, int direction) = sweep.IsBackward ? (steps - 1, 0, -1) : (0, steps - 1, 1);
        Run(sweep.Opening, first, runs: 1, direction);
        Run(sweep.Month, first, steps, direction);
        Run(sweep.Closing, last, runs: 1, direction);
    }

    /// <summary>Compiles the months of some sweeps, without waiting to see that it pays.</summary>
    public void Compile(Sweep[] sweeps) =>
        Array.ForEach(sweeps, sweep => runner.CodeOf(sweep.Month, Compilation.RunsWorthCompiling));

    /// <summary>
    /// Gives the first lanes their numbers by cell, which is by month and then by variable. Null leaves a lane alone.
    /// </summary>
    public void Put(Variable[] variables, ReadOnlySpan<double[]?> cellsByLane)
    {
        if (shape.IsSingle)
        {
            Put<float>(variables, cellsByLane);
        }
        else
        {
            Put<double>(variables, cellsByLane);
        }
    }

    /// <summary>Reads a lane's numbers by cell.</summary>
    public void Take(Variable[] variables, int lane, double[] cells)
    {
        if (shape.IsSingle)
        {
            Take<float>(variables, lane, cells);
        }
        else
        {
            Take<double>(variables, lane, cells);
        }
    }

    /// <summary>
    /// Adds the first lanes of each of some shared variables to its sum, one lane after another, and clears them all.
    /// </summary>
    public void DrainInto(double[] sums, Variable[] variables, int lanes)
    {
        Debug.Assert(Variable.LieInARow(variables) && variables[0].Address.Space == Space.Shared);
        Debug.Assert(sums.Length == variables.Length && lanes <= Lanes);
        byte* first = VectorOf(variables[0], step: 0);
        if (shape.IsSingle)
        {
            AddLanes(sums, (float*)first, lanes);
        }
        else
        {
            AddLanes(sums, (double*)first, lanes);
        }

        new Span<byte>(first, variables.Length * shape.Bytes).Clear();
    }

    /// <summary>Copies all the months of some variables from a machine of the same shape, on any tape.</summary>
    [MethodImpl(Jit.Loop)]
    public void CopyFrom(Machine other, Variable[] sources, Variable[] targets)
    {
        Debug.Assert(other.shape == shape && sources.Length == targets.Length);
        Debug.Assert(Variable.LieInARow(sources) && Variable.LieInARow(targets));
        int bytes = sources.Length * shape.Bytes;
        byte* source = other.VectorOf(sources[0], step: 0);
        byte* target = VectorOf(targets[0], step: 0);
        for (int step = 0; step < steps; step++, source += other.rowBytes, target += rowBytes)
        {
            Buffer.MemoryCopy(source, target, bytes, bytes);
        }
    }

    /// <summary>
    /// Takes some variables over from this tape's machine of single precision, which has twice the lanes.
    /// </summary>
    /// <param name="single">That machine.</param>
    /// <param name="firstLane">The first of its lanes that this one takes.</param>
    /// <param name="variables">Monthly variables.</param>
    [MethodImpl(Jit.Loop)]
    public void WidenFrom(Machine single, int firstLane, Variable[] variables)
    {
        Debug.Assert(single.shape == shape with { IsSingle = true } && single.rowBytes == rowBytes);
        Debug.Assert(firstLane == 0 || firstLane == Lanes);
        nint vectorBytes = shape.Bytes;
        for (nint row = rowBytes; row <= steps * rowBytes; row += rowBytes)
        {
            foreach (Variable variable in variables)
            {
                nint offset = row + variable.Address.Index * vectorBytes;
                Widen((float*)(single.rows + offset) + firstLane, (double*)(rows + offset), vectorBytes);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Widen(float* source, double* target, nint vectorBytes)
    {
        if (vectorBytes == Vector512<byte>.Count)
        {
            Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()).Store(target);
        }
        else if (vectorBytes == Vector256<byte>.Count)
        {
            Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()).Store(target);
        }
        else
        {
            Vector128.Create(source[0], (double)source[1]).Store(target);
        }
    }

    [MethodImpl(Jit.Loop)]
    private void Run(Block block, int firstStep, int runs, int direction)
    {
        if (block.Instructions.Length == 0)
        {
            return;
        }

        Code[] parts = runner.CodeOf(block, runs);
        spaces[(int)Space.Spills] = runner.Scratch;
        for (int run = 0, step = firstStep; run < runs; run++, step += direction)
        {
            spaces[(int)Space.MonthBefore] = rows + step * rowBytes;
            spaces[(int)Space.Month] = rows + (step + 1) * rowBytes;
            spaces[(int)Space.MonthlyConstants] = monthlyConstants + step * constantRowBytes;
            foreach (Code part in parts)
            {
                part(spaces);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private byte* VectorOf(Variable variable, int step)
    {
        (Space space, int index) = variable.Address;
        Debug.Assert(step >= 0 && step < steps);
        byte* vector = (space == Space.Shared ? shared : rows + (step + 1) * rowBytes) + index * shape.Bytes;
        Debug.Assert(arena.Holds(space == Space.Shared ? shared : rows, vector, shape.Bytes));
        return vector;
    }

    /// <summary>It fills a vector's lanes together, since each vector is a line of the cache.</summary>
    [MethodImpl(Jit.Loop)]
    private void Put<TNumber>(Variable[] variables, ReadOnlySpan<double[]?> cellsByLane)
        where TNumber : unmanaged, INumberBase<TNumber>
    {
        Debug.Assert(cellsByLane.Length <= Lanes);
        nint vectorBytes = shape.Bytes;
        int cell = 0;
        for (byte* row = rows + rowBytes; row <= rows + steps * rowBytes; row += rowBytes)
        {
            foreach (Variable variable in variables)
            {
                Debug.Assert(variable.Address.Space == Space.Month);
                TNumber* number = (TNumber*)(row + variable.Address.Index * vectorBytes);
                foreach (double[]? cells in cellsByLane)
                {
                    if (cells is not null)
                    {
                        *number = TNumber.CreateTruncating(cells[cell]);
                    }

                    number++;
                }

                cell++;
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    private void Take<TNumber>(Variable[] variables, int lane, double[] cells)
        where TNumber : unmanaged, INumberBase<TNumber>
    {
        Debug.Assert(lane >= 0 && lane < Lanes && cells.Length == steps * variables.Length);
        nint vectorBytes = shape.Bytes;
        byte* row = rows + rowBytes + lane * sizeof(TNumber);
        for (int cell = 0; cell < cells.Length; row += rowBytes)
        {
            foreach (Variable variable in variables)
            {
                Debug.Assert(variable.Address.Space == Space.Month);
                cells[cell] = double.CreateTruncating(*(TNumber*)(row + variable.Address.Index * vectorBytes));
                cell++;
            }
        }
    }

    [MethodImpl(Jit.Loop)]
    private void AddLanes<TNumber>(double[] sums, TNumber* vectors, int lanes)
        where TNumber : unmanaged, INumberBase<TNumber>
    {
        for (int index = 0; index < sums.Length; index++, vectors += Lanes)
        {
            double sum = sums[index];
            for (int lane = 0; lane < lanes; lane++)
            {
                sum += double.CreateTruncating(vectors[lane]);
            }

            sums[index] = sum;
        }
    }

    private byte* InOwnPrecision(double[] numbers) =>
        shape.IsSingle
            ? (byte*)arena.Copy(Array.ConvertAll(numbers, number => (float)number))
            : (byte*)arena.Copy(numbers);
}
