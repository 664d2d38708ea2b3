using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>A recorded stretch of arithmetic with no branch, and its number on its tape.</summary>
internal sealed record Block(string Name, int Number, Instruction[] Instructions)
{
    /// <summary>The arithmetic operations that one run does in each lane. A multiply-add is one.</summary>
    public int Operations => Instructions.Count(instruction => instruction.Operation >= Operation.Negate);
}

/// <summary>One pass through the months. Its opening runs in its first month, and its closing in its last.</summary>
internal sealed record Sweep(Block Opening, Block Month, Block Closing, bool IsBackward);

/// <summary>Work that needs loops or branches, and so is written by hand and called from a block.</summary>
internal interface IRoutine
{
    /// <summary>All that it reads or writes.</summary>
    IReadOnlySet<Address> Addresses { get; }

    /// <summary>The arithmetic operations that one call does in each lane.</summary>
    int Operations { get; }

    /// <summary>Readies it for one machine, in whose arena it may keep tables.</summary>
    Code Prepare(VectorShape shape, Arena arena);
}
