using System.Diagnostics;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Records what some code does to its variables, as blocks that a <see cref="Machine"/> can run at any width and in
/// either precision. That code is thus run once for a system, however many cases follow, and may be as plain as it
/// likes: its loops, branches and objects leave no trace.
/// </summary>
/// <param name="steps">The number of months.</param>
internal sealed class Tape(int steps)
{
    /// <summary>What each variable holds at this point of the block, if it has been read or written.</summary>
    private readonly Dictionary<Address, Real> values = [];

    /// <summary>The last store to each variable. A later one takes its place, unless a routine has seen it.</summary>
    private readonly Dictionary<Address, Real> lastStores = [];

    /// <summary>The calls, and the stores that they see.</summary>
    private readonly List<Real> settled = [];

    /// <summary>The routines that are yet to be called.</summary>
    private readonly List<IRoutine> waiting = [];

    private readonly List<IRoutine> routines = [];

    public int Steps => steps;

    public int MonthlyCount { get; private set; }

    public int SharedCount { get; private set; }

    public int BlockCount { get; private set; }

    public ConstantPool Constants { get; } = new();

    public IReadOnlyList<IRoutine> Routines => routines;

    /// <summary>Makes a variable that each month has for itself. Those made in a row lie in a row.</summary>
    public Variable Monthly() => new(this, new Address(Space.Month, MonthlyCount++));

    public Variable[] Monthly(int count) => [.. Enumerable.Range(0, count).Select(_ => Monthly())];

    /// <summary>Makes a variable that all months share.</summary>
    public Variable Shared() => new(this, new Address(Space.Shared, SharedCount++));

    public Variable[] Shared(int count) => [.. Enumerable.Range(0, count).Select(_ => Shared())];

    public Kept Keep() => new(Monthly);

    public Kept[] Keep(int count) => [.. Enumerable.Range(0, count).Select(_ => Keep())];

    public Real Read(Address address)
    {
        MakeCallsThatTouch(address);
        if (!values.TryGetValue(address, out Real? value))
        {
            value = new Real(Operation.Load) { Address = address };
            values.Add(address, value);
        }

        return value;
    }

    public void Write(Address address, Real value)
    {
        MakeCallsThatTouch(address);
        if (!ReferenceEquals(values.GetValueOrDefault(address), value))
        {
            values[address] = value;
            lastStores[address] = new Real(Operation.Store, value) { Address = address };
        }
    }

    /// <summary>
    /// Has a routine run before its variables are next used. Calls wait for that and are then made together, since each
    /// break in the arithmetic empties the registers.
    /// </summary>
    public void Call(IRoutine routine) => waiting.Add(routine);

    public Sweep RecordForward(string name, Action? opening, Action month, Action? closing = null) =>
        new(
            Record($"{name}Opening", opening),
            Record(name, month),
            Record($"{name}Closing", closing),
            IsBackward: false
        );

    public Sweep RecordBackward(string name, Action? opening, Action month, Action? closing = null) =>
        new(
            Record($"{name}Opening", opening),
            Record(name, month),
            Record($"{name}Closing", closing),
            IsBackward: true
        );

    /// <summary>Counts the arithmetic operations that a sweep does in each lane, with those of its routines.</summary>
    public long OperationsOf(Sweep sweep) =>
        OperationsOf(sweep.Opening) + (long)steps * OperationsOf(sweep.Month) + OperationsOf(sweep.Closing);

    /// <summary>
    /// Records a block. Any <see cref="Real"/> that it uses must be a constant, or be made within it.
    /// </summary>
    private Block Record(string name, Action? algebra)
    {
        Debug.Assert(values.Count == 0, "A variable was used outside a block.");
        long begun = Real.NextOrder;
        algebra?.Invoke();
        MakeCalls();
        Instruction[] instructions = Lowering.Lower([.. settled, .. lastStores.Values], Constants, begun);
        values.Clear();
        lastStores.Clear();
        settled.Clear();
        return new Block(name, BlockCount++, instructions);
    }

    private void MakeCallsThatTouch(Address address)
    {
        foreach (IRoutine routine in waiting)
        {
            if (routine.Addresses.Contains(address))
            {
                MakeCalls();
                return;
            }
        }
    }

    private void MakeCalls()
    {
        foreach (IRoutine routine in waiting)
        {
            foreach (Address address in routine.Addresses)
            {
                values.Remove(address);
                if (lastStores.Remove(address, out Real? store))
                {
                    settled.Add(store);
                }
            }

            settled.Add(new Real(Operation.Call) { Address = new Address(Space.Shared, routines.Count) });
            routines.Add(routine);
        }

        waiting.Clear();
    }

    private int OperationsOf(Block block) =>
        block.Operations
        + block
            .Instructions.Where(instruction => instruction.Operation == Operation.Call)
            .Sum(call => routines[call.Address.Index].Operations);
}
