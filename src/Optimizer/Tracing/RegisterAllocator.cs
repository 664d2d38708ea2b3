using System.Diagnostics;

namespace SfPlus.Optimizer.Tracing;

/// <summary>Where a value is: in a register, or else at an address.</summary>
internal readonly record struct Location(int? Register, Address Address = default)
{
    public static Location At(Address address) => new(Register: null, address);
}

/// <summary>An instruction whose values have locations. A <see cref="Operation.Load"/> is any plain move.</summary>
internal sealed record Placed(Operation Operation, Location Target, Location[] Operands);

/// <summary>A part of a block that becomes one method, and the routine that is to run after it, if any.</summary>
internal sealed record Stretch(Placed[] Instructions, int? Routine);

/// <summary>
/// Decides which values of a block are in registers. When they run out, the value that is needed latest makes way,
/// which is Belady's rule. .NET's compiler could do this too, but it spills to a stack that is not aligned for wide
/// vectors, and it gives up optimizing on a method of many values.
/// </summary>
internal sealed class RegisterAllocator
{
    /// <summary>A longer method could pass the size at which .NET stops optimizing.</summary>
    private const int MostPerStretch = 1200;

    private const int Never = int.MaxValue;

    private readonly Instruction[] block;
    private readonly Value[] values;
    private readonly Value?[] inRegister;

    /// <summary>The value that each variable or spill slot holds, as far as it is still needed.</summary>
    private readonly Dictionary<Address, Value> atAddress = [];

    private readonly Stack<Address> freeSlots = [];
    private readonly List<Placed> placed = [];

    public RegisterAllocator(Instruction[] block, int registers)
    {
        this.block = block;
        inRegister = new Value?[registers];
        values = Array.ConvertAll(block, _ => new Value());
        for (int index = 0; index < block.Length; index++)
        {
            for (int place = 0; place < block[index].OperandCount; place++)
            {
                values[block[index].Operand(place)].Uses.Enqueue(index);
            }
        }

        for (int index = 0; index < block.Length; index++)
        {
            Place(index);
        }

        EndStretch(routine: null);
    }

    public List<Stretch> Stretches { get; } = [];

    /// <summary>The vectors that the block needs in <see cref="Space.Spills"/>.</summary>
    public int SpillCount { get; private set; }

    private void Place(int index)
    {
        Instruction instruction = block[index];
        switch (instruction.Operation)
        {
            case Operation.Constant or Operation.Load:
                // It is fetched only when it is used.
                Settle(values[index], instruction.Address);
                break;
            case Operation.Store:
                PlaceStore(values[instruction.A], instruction.Address);
                break;
            case Operation.Call:
                // A routine may write any variable.
                foreach (Address address in atAddress.Keys.Where(address => address.IsOfVariable).ToArray())
                {
                    Rescue(address);
                }

                EndStretch(instruction.Address.Index);
                break;
            default:
                PlaceArithmetic(instruction, values[index]);
                break;
        }

        if (placed.Count >= MostPerStretch)
        {
            EndStretch(routine: null);
        }
    }

    private void PlaceStore(Value value, Address address)
    {
        Rescue(address);
        placed.Add(new Placed(Operation.Load, Location.At(address), [value.Location]));
        Use(value);
        if (value.NextUse != Never && value.Home is null)
        {
            Settle(value, address);
        }
    }

    private void PlaceArithmetic(Instruction instruction, Value result)
    {
        var operands = new Value[instruction.OperandCount];
        for (int place = 0; place < operands.Length; place++)
        {
            operands[place] = values[instruction.Operand(place)];
        }

        foreach (Value operand in operands)
        {
            FetchIfWorthIt(operand);
        }

        Location[] locations = Array.ConvertAll(operands, operand => operand.Location);
        Array.ForEach(operands, Use);
        TakeRegister(result, BestRegister(), keptSlots: locations);
        placed.Add(new Placed(instruction.Operation, result.Location, locations));
    }

    /// <summary>
    /// An operand can be read straight from memory, so a register pays only if it is soon used again.
    /// </summary>
    private void FetchIfWorthIt(Value value)
    {
        if (value.Register is not null || value.Uses.Count < 2)
        {
            return;
        }

        int register = BestRegister();
        if (inRegister[register] is not Value holder || holder.NextUse > value.Uses.ElementAt(1))
        {
            Fetch(value, register);
        }
    }

    private void Fetch(Value value, int register)
    {
        Location home = value.Location;
        TakeRegister(value, register, keptSlots: []);
        placed.Add(new Placed(Operation.Load, value.Location, [home]));
    }

    /// <summary>Saves the value at an address that is about to be overwritten, if it is still needed.</summary>
    private void Rescue(Address address)
    {
        if (atAddress.Remove(address, out Value? value))
        {
            if (value.Register is null)
            {
                Fetch(value, BestRegister());
            }

            value.Home = null;
        }
    }

    /// <summary>Finds a free register, or else the one whose value is needed latest.</summary>
    private int BestRegister()
    {
        int best = 0;
        for (int register = 0; register < inRegister.Length; register++)
        {
            if (inRegister[register] is not Value value)
            {
                return register;
            }

            best = value.NextUse > inRegister[best]!.NextUse ? register : best;
        }

        return best;
    }

    /// <param name="value">The value that gets the register.</param>
    /// <param name="register">Any value in it is evicted.</param>
    /// <param name="keptSlots">What the next instruction reads. A slot among them is free only after that.</param>
    private void TakeRegister(Value value, int register, Location[] keptSlots)
    {
        Evict(register, keptSlots);
        inRegister[register] = value;
        value.Register = register;
    }

    private void Evict(int register, Location[] keptSlots)
    {
        if (inRegister[register] is not Value value)
        {
            return;
        }

        if (value.Home is null)
        {
            bool canReuse = freeSlots.TryPeek(out Address free) && !keptSlots.Contains(Location.At(free));
            Address slot = canReuse ? freeSlots.Pop() : new Address(Space.Spills, SpillCount++);
            placed.Add(new Placed(Operation.Load, Location.At(slot), [value.Location]));
            Settle(value, slot);
        }

        value.Register = null;
        inRegister[register] = null;
    }

    private void Settle(Value value, Address address)
    {
        Debug.Assert(!atAddress.ContainsKey(address), "A variable is loaded once for each value that it has.");
        value.Home = address;
        atAddress[address] = value;
    }

    /// <summary>Notes one use of a value. After the last, its register and its slot are free.</summary>
    private void Use(Value value)
    {
        value.Uses.Dequeue();
        if (value.NextUse != Never)
        {
            return;
        }

        if (value.Register is int register)
        {
            inRegister[register] = null;
        }

        if (value.Home is Address home && atAddress.Remove(home) && home.Space == Space.Spills)
        {
            freeSlots.Push(home);
        }
    }

    /// <summary>No register outlives a method.</summary>
    private void EndStretch(int? routine)
    {
        for (int register = 0; register < inRegister.Length; register++)
        {
            Evict(register, keptSlots: []);
        }

        Stretches.Add(new Stretch([.. placed], routine));
        placed.Clear();
    }

    private sealed class Value
    {
        /// <summary>The instructions that have yet to use it, in order.</summary>
        public Queue<int> Uses { get; } = [];

        public int? Register { get; set; }

        /// <summary>Where it is in memory, if it is.</summary>
        public Address? Home { get; set; }

        public int NextUse => Uses.TryPeek(out int use) ? use : Never;

        public Location Location => Register is null ? Location.At(Home!.Value) : new Location(Register);
    }
}
