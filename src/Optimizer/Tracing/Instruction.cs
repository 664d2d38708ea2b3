namespace SfPlus.Optimizer.Tracing;

/// <summary>What can be done in every lane at once. The operands are called a, b, c and d.</summary>
internal enum Operation
{
    /// <summary>A number that is the same in every lane, though it may differ from month to month.</summary>
    Constant,

    /// <summary>Reads a variable.</summary>
    Load,

    /// <summary>Writes a into a variable.</summary>
    Store,

    /// <summary>Runs an <see cref="IRoutine"/>.</summary>
    Call,
    Negate,
    Abs,
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,

    /// <summary>a × b + c, rounded once, like the next two.</summary>
    MultiplyAdd,

    /// <summary>a × b − c.</summary>
    MultiplySubtract,

    /// <summary>c − a × b.</summary>
    SubtractProduct,

    /// <summary>c where a is less than b, and d elsewhere.</summary>
    IfLess,
}

/// <summary>The arrays that a block works in. The last two hold single numbers, and the others vectors.</summary>
internal enum Space
{
    /// <summary>The variables of the month at hand.</summary>
    Month,

    /// <summary>The same variables, a month earlier.</summary>
    MonthBefore,

    /// <summary>The variables that all months share.</summary>
    Shared,

    /// <summary>Where compiled code puts the values for which it has no register.</summary>
    Spills,

    /// <summary>The constants of the month at hand.</summary>
    MonthlyConstants,

    /// <summary>The constants that are the same in all months.</summary>
    Constants,
}

internal readonly record struct Address(Space Space, int Index)
{
    public bool IsOfVariable => Space <= Space.Shared;

    public bool IsOfConstant => Space >= Space.MonthlyConstants;
}

/// <summary>One operation of a block. Its operands are the indices of the instructions that give them.</summary>
/// <param name="Operation">What it does.</param>
/// <param name="Address">
/// What a load reads or a store writes. For a call, its index is that of the routine on the tape.
/// </param>
/// <param name="A">The first operand, if it has one.</param>
/// <param name="B">The second.</param>
/// <param name="C">The third.</param>
/// <param name="D">The fourth.</param>
internal readonly record struct Instruction(
    Operation Operation,
    Address Address,
    int A = 0,
    int B = 0,
    int C = 0,
    int D = 0
)
{
    public int OperandCount =>
        Operation switch
        {
            Operation.Constant or Operation.Load or Operation.Call => 0,
            Operation.Store or Operation.Negate or Operation.Abs => 1,
            Operation.MultiplyAdd or Operation.MultiplySubtract or Operation.SubtractProduct => 3,
            Operation.IfLess => 4,
            _ => 2,
        };

    public int Operand(int place) =>
        place switch
        {
            0 => A,
            1 => B,
            2 => C,
            _ => D,
        };
}

/// <summary>
/// A block, or a part of one, that is ready to run. It is given the start of each <see cref="Space"/>.
/// </summary>
internal unsafe delegate void Code(byte** spaces);
