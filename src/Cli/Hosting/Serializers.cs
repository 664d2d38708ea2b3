using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using SfPlus.Studies;

namespace SfPlus.Cli.Hosting;

/// <summary>A chunk on the wire: its offset, its message's length, and its bytes.</summary>
internal sealed class ChunkSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const int HeaderBytes = 2 * sizeof(int);

    public override int Identifier => 7700;

    public override string Manifest(object o) => "c";

    public override byte[] ToBinary(object obj)
    {
        var chunk = (Chunk)obj;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(HeaderBytes + chunk.Bytes.Length);
        BinaryPrimitives.WriteInt32LittleEndian(bytes, chunk.Offset);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(sizeof(int)), chunk.Total);
        chunk.Bytes.CopyTo(bytes.AsMemory(HeaderBytes));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, string manifest) => bytes.Length < HeaderBytes ? throw new SerializationException("A chunk is cut short.")
        : new Chunk(BinaryPrimitives.ReadInt32LittleEndian(bytes), BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(sizeof(int))), bytes.AsMemory(HeaderBytes));
}

/// <summary>Takes the place of Akka's JSON serializer, which would build whatever type a peer named.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Serializer(system)
{
    [SuppressMessage("Style", "IDE0060", Justification = "Akka passes the JSON serializer's settings to whatever takes its name.")]
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system)
    {
    }

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} has no serializer.");

    public override object FromBinary(byte[] bytes, Type type) => throw new SerializationException("Messages with embedded type names are refused.");
}
