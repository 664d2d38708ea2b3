using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>A block as methods, each with the routine that follows it, and the spill slots that they need.</summary>
internal sealed record CompiledBlock((Code? Method, int? Routine)[] Stretches, int SpillCount);

/// <summary>When a machine's blocks are compiled. All three ways give the same bits.</summary>
internal enum Compiling
{
    /// <summary>Once a block has been interpreted for about as long as compiling it takes.</summary>
    WhenWorthIt,
    AtOnce,
    Never,
}

/// <summary>The compiling of one block at one shape, which all the threads and solvers of a process share.</summary>
internal sealed class Compilation
{
    /// <summary>Compiling an instruction takes about as long as interpreting it this often.</summary>
    public const int RunsWorthCompiling = 2000;

    /// <summary>A program that goes through very many systems starts afresh after this many blocks.</summary>
    private const int MostRemembered = 1000;

    private static readonly Dictionary<VectorShape, Dictionary<Instruction[], Compilation>> Known = [];

    private long runs;
    private int isClaimed;
    private volatile CompiledBlock? compiled;

    public static Compilation Of(Block block, VectorShape shape)
    {
        lock (Known)
        {
            if (
                !Known.TryGetValue(shape, out Dictionary<Instruction[], Compilation>? ofShape)
                || ofShape.Count >= MostRemembered
            )
            {
                ofShape = new(new SameBytes<Instruction>());
                Known[shape] = ofShape;
            }

            ofShape.TryAdd(block.Instructions, new Compilation());
            return ofShape[block.Instructions];
        }
    }

    public static CompiledBlock Compile(Block block, VectorShape shape)
    {
        var emitter = new Emitter(shape);
        var allocator = new RegisterAllocator(block.Instructions, Emitter.Registers);
        Code? MethodOf(Stretch stretch) =>
            stretch.Instructions.Length > 0 ? emitter.Emit(block.Name, stretch.Instructions) : null;
        return new(
            [.. allocator.Stretches.Select(stretch => (MethodOf(stretch), stretch.Routine))],
            allocator.SpillCount
        );
    }

    /// <summary>
    /// Counts some more runs, and returns the compiled block if there is one by now. One thread compiles it, and the
    /// others go on interpreting meanwhile.
    /// </summary>
    public CompiledBlock? Count(int newRuns, Func<CompiledBlock> compile)
    {
        bool isWorthIt = Interlocked.Add(ref runs, newRuns) >= RunsWorthCompiling;
        if (isWorthIt && RuntimeFeature.IsDynamicCodeCompiled && Interlocked.Exchange(ref isClaimed, 1) == 0)
        {
            compiled = compile();
        }

        return compiled;
    }
}
