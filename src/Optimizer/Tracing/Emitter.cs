using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using SfPlus.Optimizer.Vectors;

namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Writes a stretch as a .NET method with one local for each register, and one call of a vector operator for each
/// instruction. .NET turns each such call into one instruction of the processor.
/// </summary>
internal sealed unsafe class Emitter
{
    /// <summary>.NET needs this many registers for the operands that an instruction reads from memory.</summary>
    private const int ReservedRegisters = 3;

    private readonly VectorShape shape;
    private readonly Type vector;
    private readonly MethodInfo broadcast;
    private readonly MethodInfo negate;
    private readonly MethodInfo lessThan;
    private readonly bool negatesOperands;
    private readonly Dictionary<Operation, MethodInfo> methods;

    public Emitter(VectorShape shape)
    {
        this.shape = shape;
        (Type operators, Type openVector) = shape.Bits switch
        {
            512 => (typeof(Vector512), typeof(Vector512<>)),
            256 => (typeof(Vector256), typeof(Vector256<>)),
            _ => (typeof(Vector128), typeof(Vector128<>)),
        };
        Type number = shape.IsSingle ? typeof(float) : typeof(double);
        vector = openVector.MakeGenericType(number);

        MethodInfo Generic(string name) =>
            operators
                .GetMember(name)
                .Cast<MethodInfo>()
                .Single(method => method.IsGenericMethod)
                .MakeGenericMethod(number);
        MethodInfo Binary(string name) => vector.GetMethod(name, [vector, vector])!;

        broadcast = operators.GetMethod(nameof(Vector128.Create), [number])!;
        negate = vector.GetMethod("op_UnaryNegation")!;
        lessThan = Generic(nameof(Vector128.LessThan));
        MethodInfo? Ternary(Type? type, string name) => type?.GetMethod(name, [vector, vector, vector]);

        // .NET does not fold a negation into a multiply-add, so the processor's own variants are named where it has
        // them.
        (Type? x86, string prefix) =
            shape.Bits == 512
                ? (Avx512F.IsSupported ? typeof(Avx512F) : null, "Fused")
                : (Fma.IsSupported ? typeof(Fma) : null, "");
        MethodInfo multiplyAdd =
            Fused.IsEmulated && shape.Bits == 128
                ? Ternary(typeof(Fused), nameof(Fused.MultiplyAdd))!
                : Ternary(operators, nameof(Vector128.FusedMultiplyAdd))!;
        negatesOperands = x86 is null;
        methods = new()
        {
            [Operation.Negate] = negate,
            [Operation.Abs] = Generic(nameof(Vector128.Abs)),
            [Operation.Add] = Binary("op_Addition"),
            [Operation.Subtract] = Binary("op_Subtraction"),
            [Operation.Multiply] = Binary("op_Multiply"),
            [Operation.Divide] = Binary("op_Division"),
            [Operation.Min] = Generic(nameof(Vector128.MinNative)),
            [Operation.Max] = Generic(nameof(Vector128.MaxNative)),
            [Operation.MultiplyAdd] = multiplyAdd,
            [Operation.MultiplySubtract] = Ternary(x86, prefix + nameof(Fma.MultiplySubtract)) ?? multiplyAdd,
            [Operation.SubtractProduct] = Ternary(x86, prefix + nameof(Fma.MultiplyAddNegated)) ?? multiplyAdd,
            [Operation.IfLess] = Generic(nameof(Vector128.ConditionalSelect)),
        };
    }

    /// <summary>
    /// The vector registers that a stretch may use. An x86 processor without AVX-512 has only sixteen.
    /// </summary>
    public static int Registers => (X86Base.IsSupported && !Avx512F.IsSupported ? 16 : 32) - ReservedRegisters;

    /// <summary>The name is what profilers and disassemblers call the method.</summary>
    public Code Emit(string name, Placed[] instructions)
    {
        var method = new DynamicMethod(
            $"{name}_{(shape.IsSingle ? "single" : "double")}",
            returnType: null,
            [typeof(object), typeof(byte**)],
            typeof(Emitter).Module,
            skipVisibility: true
        )
        {
            InitLocals = false,
        };
        ILGenerator code = method.GetILGenerator();
        Label end = code.DefineLabel();
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Brfalse, end);
        LocalBuilder[] spaces = [.. Enum.GetValues<Space>().Select(space => LoadSpace(code, space))];
        LocalBuilder[] registers = [.. Enumerable.Range(0, Registers).Select(_ => code.DeclareLocal(vector))];
        var writer = new Writer(this, code, spaces, registers);
        foreach (Placed instruction in instructions)
        {
            writer.Write(instruction);
        }

        code.MarkLabel(end);
        code.Emit(OpCodes.Ret);

        // .NET compiles a method at its first call, so it gets one now that does nothing. A delegate that has a target
        // is called without the shuffling of arguments that a static one needs.
        method.CreateDelegate<Code>(target: this)(spaces: null);
        return method.CreateDelegate<Code>(target: this);
    }

    private static LocalBuilder LoadSpace(ILGenerator code, Space space)
    {
        LocalBuilder start = code.DeclareLocal(typeof(nint));
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldc_I4, (int)space * sizeof(nint));
        code.Emit(OpCodes.Add);
        code.Emit(OpCodes.Ldind_I);
        code.Emit(OpCodes.Stloc, start);
        return start;
    }

    private sealed class Writer(Emitter emitter, ILGenerator code, LocalBuilder[] spaces, LocalBuilder[] registers)
    {
        public void Write(Placed instruction)
        {
            if (instruction.Target.Register is int register)
            {
                PushResult(instruction);
                code.Emit(OpCodes.Stloc, registers[register]);
            }
            else
            {
                PushAddress(instruction.Target.Address);
                PushResult(instruction);
                code.Emit(OpCodes.Stobj, emitter.vector);
            }
        }

        private void PushResult(Placed instruction)
        {
            foreach ((int place, Location operand) in instruction.Operands.Index())
            {
                Push(operand);
                bool isSubtracted =
                    (instruction.Operation, place) is (Operation.SubtractProduct, 0) or (Operation.MultiplySubtract, 2);
                if (isSubtracted && emitter.negatesOperands)
                {
                    code.Emit(OpCodes.Call, emitter.negate);
                }
                else if ((instruction.Operation, place) is (Operation.IfLess, 1))
                {
                    code.Emit(OpCodes.Call, emitter.lessThan);
                }
            }

            if (instruction.Operation != Operation.Load)
            {
                code.Emit(OpCodes.Call, emitter.methods[instruction.Operation]);
            }
        }

        private void Push(Location location)
        {
            if (location.Register is int register)
            {
                code.Emit(OpCodes.Ldloc, registers[register]);
                return;
            }

            PushAddress(location.Address);
            if (location.Address.IsOfConstant)
            {
                code.Emit(emitter.shape.IsSingle ? OpCodes.Ldind_R4 : OpCodes.Ldind_R8);
                code.Emit(OpCodes.Call, emitter.broadcast);
            }
            else
            {
                code.Emit(OpCodes.Ldobj, emitter.vector);
            }
        }

        private void PushAddress(Address address)
        {
            int itemBytes = address.IsOfConstant ? emitter.shape.NumberBytes : emitter.shape.Bytes;
            code.Emit(OpCodes.Ldloc, spaces[(int)address.Space]);
            code.Emit(OpCodes.Ldc_I4, address.Index * itemBytes);
            code.Emit(OpCodes.Add);
        }
    }
}
