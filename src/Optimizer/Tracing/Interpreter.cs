using System.Runtime.CompilerServices;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Carries out a block one instruction at a time. That is about ten times slower than compiled code, and gives the same
/// bits, but it starts at once.
/// </summary>
/// <param name="instructions">The block.</param>
/// <param name="routines">Those of its tape, ready to run.</param>
/// <param name="numberBytes">The size of a constant.</param>
internal sealed unsafe class Interpreter(Instruction[] instructions, Code[] routines, int numberBytes)
    : ILanesFactory<Code>
{
    public Code Make<T>()
        where T : unmanaged, ILanes<T> => Run<T>;

    [MethodImpl(Jit.Loop)]
    private void Run<T>(byte** spaces)
        where T : unmanaged, ILanes<T>
    {
        // The result of every instruction is kept, by its index.
        T* values = (T*)spaces[(int)Space.Spills];
        T* result = values;
        foreach (ref readonly Instruction instruction in instructions.AsSpan())
        {
            T* a = values + instruction.A;
            T* b = values + instruction.B;
            T* c = values + instruction.C;
            (Space space, int index) = instruction.Address;
            switch (instruction.Operation)
            {
                case Operation.Constant:
                    *result = T.Broadcast(spaces[(int)space] + index * numberBytes);
                    break;
                case Operation.Load:
                    *result = ((T*)spaces[(int)space])[index];
                    break;
                case Operation.Store:
                    ((T*)spaces[(int)space])[index] = *a;
                    break;
                case Operation.Call:
                    routines[index](spaces);
                    break;
                case Operation.Negate:
                    *result = -*a;
                    break;
                case Operation.Abs:
                    *result = T.Abs(*a);
                    break;
                case Operation.Add:
                    *result = *a + *b;
                    break;
                case Operation.Subtract:
                    *result = *a - *b;
                    break;
                case Operation.Multiply:
                    *result = *a * *b;
                    break;
                case Operation.Divide:
                    *result = *a / *b;
                    break;
                case Operation.Min:
                    *result = T.Min(*a, *b);
                    break;
                case Operation.Max:
                    *result = T.Max(*a, *b);
                    break;
                case Operation.MultiplyAdd:
                    *result = T.SubtractProduct(-*a, *b, *c);
                    break;
                case Operation.MultiplySubtract:
                    *result = T.SubtractProduct(-*a, *b, -*c);
                    break;
                case Operation.SubtractProduct:
                    *result = T.SubtractProduct(*a, *b, *c);
                    break;
                case Operation.IfLess:
                    *result = T.IfLess(*a, *b, *c, values[instruction.D]);
                    break;
            }

            result++;
        }
    }
}
