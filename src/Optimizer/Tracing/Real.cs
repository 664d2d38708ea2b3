namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// A number in every lane, in the month at hand. Arithmetic on it computes nothing: it notes what is to be done, and a
/// <see cref="Tape"/> turns those notes into code. Whatever is known now is worked out now, so a term that a system
/// does not have, being zero, costs nothing when that code runs.
/// </summary>
internal sealed class Real
{
    public static readonly Real Zero = 0.0;

    [ThreadStatic]
    private static long nextOrder;

    public Real(Operation operation, params Real[] operands)
    {
        Operation = operation;
        Operands = operands;
        Order = nextOrder;
        nextOrder++;
    }

    /// <summary>The <see cref="Order"/> of the next one that this thread makes.</summary>
    public static long NextOrder => nextOrder;

    public Operation Operation { get; }

    public Real[] Operands { get; }

    /// <summary>Operations are carried out in the order in which they were written, which this counts.</summary>
    public long Order { get; }

    /// <summary>For a constant, its value in each month, or just one if they are all the same.</summary>
    public double[]? Numbers { get; private init; }

    /// <summary>As in <see cref="Instruction"/>.</summary>
    public Address Address { get; init; }

    public static implicit operator Real(double number) => new(Operation.Constant) { Numbers = [number] };

    public static Real operator -(Real a) =>
        a.Operation == Operation.Negate ? a.Operands[0] : Apply(Operation.Negate, a, x => -x);

    public static Real operator +(Real a, Real b)
    {
        if (a.Is(0) || b.Is(0))
        {
            return a.Is(0) ? b : a;
        }

        if (b.Operation == Operation.Negate)
        {
            return a - b.Operands[0];
        }

        return a.Operation == Operation.Negate ? b - a.Operands[0] : Apply(Operation.Add, a, b, (x, y) => x + y);
    }

    public static Real operator -(Real a, Real b)
    {
        if (a.Is(0) || b.Is(0))
        {
            return b.Is(0) ? a : -b;
        }

        if (ReferenceEquals(a, b))
        {
            return Zero;
        }

        if (b.Operation == Operation.Negate)
        {
            return a + b.Operands[0];
        }

        return a.Operation == Operation.Negate
            ? -(a.Operands[0] + b)
            : Apply(Operation.Subtract, a, b, (x, y) => x - y);
    }

    public static Real operator *(Real a, Real b)
    {
        if (a.Is(0) || b.Is(0))
        {
            return Zero;
        }

        if (a.Is(1) || b.Is(1))
        {
            return a.Is(1) ? b : a;
        }

        // Signs move outwards, where a sum can take them up at no cost.
        if (a.Operation == Operation.Negate || a.Is(-1))
        {
            return -(-a * b);
        }

        return b.Operation == Operation.Negate || b.Is(-1)
            ? -(a * -b)
            : Apply(Operation.Multiply, a, b, (x, y) => x * y);
    }

    public static Real operator /(Real a, Real b) =>
        a.Is(0) || b.Is(1) ? a : Apply(Operation.Divide, a, b, (x, y) => x / y);

    /// <summary>Makes a constant from its value in each month.</summary>
    public static Real ByMonth(double[] numbers) =>
        numbers.AsSpan().ContainsAnyExcept(numbers[0])
            ? new Real(Operation.Constant) { Numbers = numbers }
            : numbers[0];

    public static Real Abs(Real a) => Apply(Operation.Abs, a, Math.Abs);

    /// <summary>If either is NaN, this and <see cref="Max"/> may give the other.</summary>
    public static Real Min(Real a, Real b) => b.Is(double.PositiveInfinity) ? a : Apply(Operation.Min, a, b, Math.Min);

    public static Real Max(Real a, Real b) => b.Is(double.NegativeInfinity) ? a : Apply(Operation.Max, a, b, Math.Max);

    public static Real Clamp(Real a, Real low, Real high) => Min(Max(a, low), high);

    /// <summary>Chooses <paramref name="then"/> in the lanes where a is less than b.</summary>
    public static Real IfLess(Real a, Real b, Real then, Real otherwise)
    {
        if (b.Is(double.NegativeInfinity) || then.IsSameAs(otherwise))
        {
            return otherwise;
        }

        if (
            a.Numbers is not null
            && b.Numbers is not null
            && Combine(a, b, (x, y) => x < y ? 1 : 0).Numbers is [double isLess]
        )
        {
            return isLess == 1 ? then : otherwise;
        }

        return new Real(Operation.IfLess, a, b, then, otherwise);
    }

    /// <summary>Chooses in each lane the option that a whole number names, counting from zero.</summary>
    public static Real Choose(Real number, IReadOnlyList<Real> options)
    {
        Real chosen = options[^1];
        for (int option = options.Count - 2; option >= 0; option--)
        {
            chosen = IfLess(number, option + 1, options[option], chosen);
        }

        return chosen;
    }

    public static Real[] Zeros(int count) => [.. Enumerable.Repeat(Zero, count)];

    public static Real Sum(IEnumerable<Real> addends) => addends.Aggregate(Zero, (sum, addend) => sum + addend);

    /// <summary>Tells whether this is known to be a number, in every lane and month.</summary>
    public bool Is(double number) => Numbers is [double only] && only == number;

    private static Real Apply(Operation operation, Real a, Func<double, double> rule) =>
        a.Numbers is null ? new Real(operation, a) : Combine(a, a, (x, _) => rule(x));

    private static Real Apply(Operation operation, Real a, Real b, Func<double, double, double> rule) =>
        a.Numbers is null || b.Numbers is null ? new Real(operation, a, b) : Combine(a, b, rule);

    /// <summary>Applies a rule to two constants, month by month.</summary>
    private static Real Combine(Real a, Real b, Func<double, double, double> rule)
    {
        double[] results = new double[Math.Max(a.Numbers!.Length, b.Numbers!.Length)];
        for (int step = 0; step < results.Length; step++)
        {
            results[step] = rule(a.NumberAt(step), b.NumberAt(step));
        }

        return ByMonth(results);
    }

    private double NumberAt(int step) => Numbers![Numbers.Length == 1 ? 0 : step];

    private bool IsSameAs(Real other) =>
        ReferenceEquals(this, other)
        || (Numbers is not null && other.Numbers is not null && Numbers.AsSpan().SequenceEqual(other.Numbers));
}
