using System.Diagnostics;

namespace SfPlus.Optimizer.Tracing;

/// <summary>A place in memory for a number in every lane: one for each month, or one that all months share.</summary>
internal sealed class Variable(Tape tape, Address address)
{
    public Address Address => address;

    /// <summary>What it holds at this point of the block that is being recorded.</summary>
    public Real Value
    {
        get => tape.Read(address);
        set => tape.Write(address, value);
    }

    /// <summary>What a monthly variable holds for the month before. The first month has one before it too.</summary>
    public Real Before
    {
        get => tape.Read(AddressBefore);
        set => tape.Write(AddressBefore, value);
    }

    private Address AddressBefore
    {
        get
        {
            Debug.Assert(address.Space == Space.Month, "A shared variable has no months.");
            return address with { Space = Space.MonthBefore };
        }
    }

    public static Real[] ValuesOf(Variable[] variables) => Array.ConvertAll(variables, variable => variable.Value);

    /// <summary>Tells whether some variables, which are in the order in which they were made, have no gap.</summary>
    public static bool LieInARow(Variable[] variables) =>
        variables.Length == 0
        || variables[^1].Address
            == variables[0].Address with
            {
                Index = variables[0].Address.Index + variables.Length - 1,
            };

    public static void SetAll(Variable[] variables, Real[] values)
    {
        Debug.Assert(variables.Length == values.Length);
        foreach ((Variable variable, Real value) in variables.Zip(values))
        {
            variable.Value = value;
        }
    }

    /// <summary>Gives it a new value, and returns the one that it had.</summary>
    public Real Exchange(Real value)
    {
        Real old = Value;
        Value = value;
        return old;
    }
}

/// <summary>A month's value that one sweep works out for later ones. It takes no memory if it is a constant.</summary>
internal sealed class Kept(Func<Variable> newVariable)
{
    private Real constant = Real.Zero;
    private Variable? variable;

    public Real Value
    {
        get => variable?.Value ?? constant;
        set
        {
            if (variable is null && value.Operation == Operation.Constant)
            {
                constant = value;
                return;
            }

            variable ??= newVariable();
            variable.Value = value;
        }
    }
}

/// <summary>Shared variables that gather something over the months, and so are reset before a sweep.</summary>
internal sealed class Totals(Tape tape)
{
    private readonly List<(Variable Variable, double Start)> totals = [];

    public Variable Add(double start = 0)
    {
        totals.Add((tape.Shared(), start));
        return totals[^1].Variable;
    }

    public void Reset() => totals.ForEach(total => total.Variable.Value = total.Start);
}
