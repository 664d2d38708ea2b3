using System.Diagnostics;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Turns what a tape has noted into instructions. It drops what no store needs, does equal operations once, and fuses
/// multiplications with additions. Nothing here depends on the vectors, so all widths round in the same places.
/// </summary>
internal static class Lowering
{
    /// <param name="effects">The stores and the calls.</param>
    /// <param name="constants">Where the constants go.</param>
    /// <param name="begun">The <see cref="Real.Order"/> at which the block began.</param>
    public static Instruction[] Lower(Real[] effects, ConstantPool constants, long begun)
    {
        List<Real> needed = NeededFor(effects);
        Debug.Assert(
            needed.All(real => real.Order > begun || real.Operation == Operation.Constant),
            "A value of another block is used here. Keep it in a variable."
        );
        Instruction[] instructions = Numbered(needed, constants);
        Fuse(instructions);
        return WithoutUnused(instructions);
    }

    /// <summary>Lists the effects and all that they are made of: first the constants, and then the rest in order.</summary>
    private static List<Real> NeededFor(Real[] effects)
    {
        List<Real> found = [.. effects];
        HashSet<Real> seen = [.. effects];
        for (int next = 0; next < found.Count; next++)
        {
            foreach (Real operand in found[next].Operands)
            {
                if (seen.Add(operand))
                {
                    found.Add(operand);
                }
            }
        }

        // A constant may have been made on another thread, whose order means nothing here.
        List<Real> constants = found.FindAll(real => real.Operation == Operation.Constant);
        List<Real> others = found.FindAll(real => real.Operation != Operation.Constant);
        others.Sort((one, other) => one.Order.CompareTo(other.Order));
        return [.. constants, .. others];
    }

    private static Instruction[] Numbered(List<Real> reals, ConstantPool constants)
    {
        List<Instruction> instructions = [];
        Dictionary<Real, int> indexOfReal = [];
        Dictionary<Instruction[], int> indexOfEqual = new(new SameBytes<Instruction>());
        foreach (Real real in reals)
        {
            var instruction = new Instruction
            {
                Operation = real.Operation,
                OperandCount = real.Operands.Length,
                Address = real.Numbers is double[] numbers ? constants.AddressOf(numbers) : real.Address,
            };
            for (int place = 0; place < real.Operands.Length; place++)
            {
                instruction.Operands[place] = indexOfReal[real.Operands[place]];
            }

            // What memory holds can change, so an equal load, store or call is not the same one.
            bool touchesMemory = real.Operation is Operation.Load or Operation.Store or Operation.Call;
            if (touchesMemory || !indexOfEqual.TryGetValue([instruction], out int index))
            {
                index = instructions.Count;
                instructions.Add(instruction);
                indexOfEqual[[instruction]] = index;
            }

            indexOfReal.Add(real, index);
        }

        return [.. instructions];
    }

    /// <summary>Makes a multiply-add of each sum or difference that has a product which nothing else uses.</summary>
    private static void Fuse(Instruction[] instructions)
    {
        int[] uses = new int[instructions.Length];
        foreach (Instruction instruction in instructions)
        {
            for (int place = 0; place < instruction.OperandCount; place++)
            {
                uses[instruction.Operands[place]]++;
            }
        }

        bool CanFuse(int index) => instructions[index].Operation == Operation.Multiply && uses[index] == 1;

        foreach (ref Instruction sum in instructions.AsSpan())
        {
            (int left, int right) = (sum.Operands[0], sum.Operands[1]);
            bool isSum = sum.Operation == Operation.Add;
            if (!isSum && sum.Operation != Operation.Subtract)
            {
                continue;
            }

            if (CanFuse(right))
            {
                sum = Fused(isSum ? Operation.MultiplyAdd : Operation.SubtractProduct, instructions[right], left);
            }
            else if (CanFuse(left))
            {
                sum = Fused(isSum ? Operation.MultiplyAdd : Operation.MultiplySubtract, instructions[left], right);
            }
        }
    }

    private static Instruction Fused(Operation operation, Instruction product, int addend)
    {
        Instruction fused = product with { Operation = operation, OperandCount = 3 };
        fused.Operands[2] = addend;
        return fused;
    }

    /// <summary>Removes the products that were fused, and numbers the rest anew.</summary>
    private static Instruction[] WithoutUnused(Instruction[] instructions)
    {
        bool[] isUsed = Array.ConvertAll(instructions, instruction => instruction.Operation != Operation.Multiply);
        foreach (Instruction instruction in instructions)
        {
            for (int place = 0; place < instruction.OperandCount; place++)
            {
                isUsed[instruction.Operands[place]] = true;
            }
        }

        List<Instruction> kept = [];
        int[] newIndex = new int[instructions.Length];
        for (int index = 0; index < instructions.Length; index++)
        {
            if (!isUsed[index])
            {
                continue;
            }

            Instruction instruction = instructions[index];
            for (int place = 0; place < instruction.OperandCount; place++)
            {
                instruction.Operands[place] = newIndex[instruction.Operands[place]];
            }

            newIndex[index] = kept.Count;
            kept.Add(instruction);
        }

        return [.. kept];
    }
}
