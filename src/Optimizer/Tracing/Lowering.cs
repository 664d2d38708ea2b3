using System.Diagnostics;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Turns what a tape has noted into instructions. It drops what no store needs, does equal operations once, and fuses
/// multiplications with additions. Nothing here depends on the vectors, so all widths round in the same places.
/// </summary>
internal sealed class Lowering
{
    private readonly ConstantPool constants;
    private readonly long begun;

    /// <summary>
    /// The values that some effect needs, each at its place in the order in which the block made them.
    /// </summary>
    private readonly Real?[] needed;

    /// <summary>In the same places, the instruction that gives each.</summary>
    private readonly int[] instructionAt;

    private readonly List<Instruction> instructions = [];
    private readonly Dictionary<Instruction, int> indexOfEqual = [];

    private Lowering(ConstantPool constants, long begun)
    {
        this.constants = constants;
        this.begun = begun;
        needed = new Real?[Real.NextOrder - begun];
        instructionAt = new int[needed.Length];
    }

    /// <param name="effects">The stores and the calls.</param>
    /// <param name="constants">Where the constants go.</param>
    /// <param name="begun">What <see cref="Real.NextOrder"/> was when the block began.</param>
    public static Instruction[] Lower(Real[] effects, ConstantPool constants, long begun)
    {
        var lowering = new Lowering(constants, begun);
        lowering.MarkNeeded(effects);
        lowering.Number();
        Instruction[] instructions = [.. lowering.instructions];
        Fuse(instructions);
        return WithoutUnusedProducts(instructions);
    }

    /// <summary>Makes a multiply-add of each sum or difference that has a product which nothing else uses.</summary>
    private static void Fuse(Instruction[] instructions)
    {
        int[] uses = CountUses(instructions);
        bool CanFuse(int index) => instructions[index].Operation == Operation.Multiply && uses[index] == 1;
        Instruction Fused(Operation operation, int product, int addend) =>
            instructions[product] with
            {
                Operation = operation,
                C = addend,
            };

        foreach (ref Instruction sum in instructions.AsSpan())
        {
            bool isSum = sum.Operation == Operation.Add;
            if (!isSum && sum.Operation != Operation.Subtract)
            {
                continue;
            }

            if (CanFuse(sum.B))
            {
                sum = Fused(isSum ? Operation.MultiplyAdd : Operation.SubtractProduct, product: sum.B, addend: sum.A);
            }
            else if (CanFuse(sum.A))
            {
                sum = Fused(isSum ? Operation.MultiplyAdd : Operation.MultiplySubtract, product: sum.A, addend: sum.B);
            }
        }
    }

    /// <summary>Removes the products that were fused, and numbers the rest anew.</summary>
    private static Instruction[] WithoutUnusedProducts(Instruction[] instructions)
    {
        int[] uses = CountUses(instructions);
        int[] newIndex = new int[instructions.Length];
        int count = 0;
        for (int index = 0; index < instructions.Length; index++)
        {
            (Operation operation, Address address, int a, int b, int c, int d) = instructions[index];
            if (operation != Operation.Multiply || uses[index] > 0)
            {
                newIndex[index] = count;
                instructions[count] = new Instruction(
                    operation,
                    address,
                    newIndex[a],
                    newIndex[b],
                    newIndex[c],
                    newIndex[d]
                );
                count++;
            }
        }

        return instructions[..count];
    }

    private static int[] CountUses(Instruction[] instructions)
    {
        int[] uses = new int[instructions.Length];
        foreach (Instruction instruction in instructions)
        {
            for (int place = 0; place < instruction.OperandCount; place++)
            {
                uses[instruction.Operand(place)]++;
            }
        }

        return uses;
    }

    private void MarkNeeded(Real[] effects)
    {
        foreach (Real effect in effects)
        {
            needed[PlaceOf(effect)] = effect;
        }

        // A value is made after its operands, so one pass back finds them all.
        for (int place = needed.Length - 1; place >= 0; place--)
        {
            foreach (Real operand in needed[place]?.Operands ?? [])
            {
                if (operand.Numbers is null)
                {
                    needed[PlaceOf(operand)] = operand;
                }
            }
        }
    }

    private void Number()
    {
        for (int place = 0; place < needed.Length; place++)
        {
            if (needed[place] is Real real)
            {
                int Operand(int number) => number < real.Operands.Length ? IndexOf(real.Operands[number]) : 0;
                instructionAt[place] = Add(
                    new Instruction(real.Operation, real.Address, Operand(0), Operand(1), Operand(2), Operand(3))
                );
            }
        }
    }

    private int IndexOf(Real operand) =>
        operand.Numbers is double[] numbers
            ? Add(new Instruction(Operation.Constant, constants.AddressOf(numbers)))
            : instructionAt[PlaceOf(operand)];

    private int Add(Instruction instruction)
    {
        // What memory holds can change, so an equal load, store or call is not the same one.
        bool touchesMemory = instruction.Operation is Operation.Load or Operation.Store or Operation.Call;
        if (touchesMemory || indexOfEqual.TryAdd(instruction, instructions.Count))
        {
            instructions.Add(instruction);
            return instructions.Count - 1;
        }

        return indexOfEqual[instruction];
    }

    private long PlaceOf(Real real)
    {
        Debug.Assert(real.Order >= begun, "A value of another block is used here. Keep it in a variable.");
        return real.Order - begun;
    }
}
