using System.Diagnostics;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>The code of a tape's blocks for one machine: interpreted at first, and compiled once that pays.</summary>
internal sealed unsafe class Runner
{
    private readonly Tape tape;
    private readonly VectorShape shape;
    private readonly Compiling compiling;
    private readonly Arena arena;
    private readonly Code[] routines;
    private readonly Tier?[] tierOfBlock;

    /// <summary>The number of vectors at <see cref="Scratch"/>.</summary>
    private int scratchCount;

    public Runner(Tape tape, VectorShape shape, Compiling compiling, Arena arena)
    {
        this.tape = tape;
        this.shape = shape;
        this.compiling = compiling;
        this.arena = arena;
        Dictionary<IRoutine, Code> prepared = tape
            .Routines.Distinct()
            .ToDictionary(routine => routine, routine => routine.Prepare(shape, arena));
        routines = [.. tape.Routines.Select(routine => prepared[routine])];
        tierOfBlock = new Tier?[tape.BlockCount];
    }

    /// <summary>Where the code that was last asked for keeps its own values, as <see cref="Space.Spills"/>.</summary>
    public byte* Scratch { get; private set; }

    /// <summary>Returns the parts of a block's code, in order. It is about to be run so many times.</summary>
    public Code[] CodeOf(Block block, int runs)
    {
        Tier tier = tierOfBlock[block.Number] ??= Interpreted(block);
        if (tier.Pending is Compilation pending && CompiledIfDue(block, pending, runs) is CompiledBlock compiled)
        {
            tier = tierOfBlock[block.Number] = Linked(compiled);
        }

        if (tier.ScratchCount > scratchCount)
        {
            scratchCount = tier.ScratchCount;
            Scratch = arena.Allocate<byte>((long)scratchCount * shape.Bytes);
        }

        return tier.Parts;
    }

    private CompiledBlock? CompiledIfDue(Block block, Compilation pending, int runs)
    {
        CompiledBlock Compile() => Compilation.Compile(block, shape);
        return compiling == Compiling.AtOnce ? Compile() : pending.Count(runs, Compile);
    }

    /// <summary>A block has no index that varies, so it can be checked once, for both ways of running it.</summary>
    private bool StaysInBounds(Instruction instruction) =>
        instruction.Operation switch
        {
            Operation.Constant or Operation.Load or Operation.Store => Holds(instruction.Address),
            Operation.Call => tape.Routines[instruction.Address.Index].Addresses.All(Holds),
            _ => true,
        };

    private bool Holds(Address address)
    {
        int count = address.Space switch
        {
            Space.Month or Space.MonthBefore => tape.MonthlyCount,
            Space.Shared => tape.SharedCount,
            Space.MonthlyConstants => tape.Constants.Monthly.Count,
            Space.Constants => tape.Constants.Uniform.Count,
            _ => 0,
        };
        return address.Index >= 0 && address.Index < count;
    }

    private Tier Interpreted(Block block)
    {
        Debug.Assert(block.Instructions.All(StaysInBounds));
        Code code = shape.Make(new Interpreter(block.Instructions, routines, shape.NumberBytes));
        return new Tier(
            [code],
            block.Instructions.Length,
            compiling == Compiling.Never ? null : Compilation.Of(block, shape)
        );
    }

    private Tier Linked(CompiledBlock compiled)
    {
        IEnumerable<Code?> parts = compiled.Stretches.SelectMany(stretch =>
            new[] { stretch.Method, stretch.Routine is int routine ? routines[routine] : null }
        );
        return new Tier([.. parts.OfType<Code>()], compiled.SpillCount, Pending: null);
    }

    /// <summary>
    /// A block's present code, the scratch that it needs, and its compilation if that is yet to come.
    /// </summary>
    private sealed record Tier(Code[] Parts, int ScratchCount, Compilation? Pending);
}
