using System.Numerics;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>Finds the piece of a table that each lane is on: the last that begins at or before its place.</summary>
internal sealed unsafe class PieceSearch : IRoutine
{
    /// <summary>A piece is where it begins, and the four coefficients of its cubic.</summary>
    public const int NumbersPerPiece = 5;

    private readonly Tape tape;
    private readonly CurveTable table;

    /// <summary>The place that is looked up, and then the numbers of its piece.</summary>
    private readonly Variable[] variables;

    public PieceSearch(Tape tape, CurveTable table)
    {
        this.tape = tape;
        this.table = table;
        variables = tape.Shared(1 + NumbersPerPiece);
        Addresses = variables.Select(variable => variable.Address).ToHashSet();
    }

    public IReadOnlySet<Address> Addresses { get; }

    public int Operations => 0;

    /// <summary>Where the piece that was last sought begins, and its cubic in the offset from there.</summary>
    public (Real From, Real[] Coefficients) Piece => (variables[1].Value, Variable.ValuesOf(variables[2..]));

    /// <summary>Seeks the piece of a place that lies within the table.</summary>
    public void Seek(Real x)
    {
        variables[0].Value = x;
        tape.Call(this);
    }

    public Code Prepare(VectorShape shape, Arena arena) =>
        shape.IsSingle ? Prepare<float>(shape, arena) : Prepare<double>(shape, arena);

    private Code Prepare<TNumber>(VectorShape shape, Arena arena)
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
    {
        int first = variables[0].Address.Index;
        return SearchInRegisters<TNumber>.Suits(table, shape)
            ? new SearchInRegisters<TNumber>(table, first, arena).Run
            : new SearchByLane<TNumber>(table, shape.Lanes, first, arena).Run;
    }
}
