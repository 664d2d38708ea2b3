using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using SfPlus.Studies;
using Snappier;

namespace SfPlus.Cli.Hosting;

/// <summary>
/// A chunk on the wire: its offset, its message's length, and its bytes under Snappy. Rows are mostly zeros, and Akka
/// copies a frame several times over, so compressing is the cheaper way.
/// </summary>
internal sealed class ChunkSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const int HeaderBytes = 2 * sizeof(int);

    public override int Identifier => 7700;

    public override string Manifest(object o) => "c";

    public override byte[] ToBinary(object obj)
    {
        var chunk = (Chunk)obj;
        byte[] bytes = ArrayPool<byte>.Shared.Rent(HeaderBytes + Snappy.GetMaxCompressedLength(chunk.Bytes.Length));
        BinaryPrimitives.WriteInt32LittleEndian(bytes, chunk.Offset);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(sizeof(int)), chunk.Total);
        byte[] frame = bytes[..(HeaderBytes + Snappy.Compress(chunk.Bytes.Span, bytes.AsSpan(HeaderBytes)))];
        ArrayPool<byte>.Shared.Return(bytes);
        return frame;
    }

    public override object FromBinary(byte[] bytes, string manifest)
    {
        try
        {
            ReadOnlySpan<byte> packed = bytes.AsSpan(HeaderBytes);
            return
                Snappy.GetUncompressedLength(packed) is int length and >= 0 and <= Wire.ChunkBytes
                && GC.AllocateUninitializedArray<byte>(length) is byte[] plain
                ? new Chunk(
                    BinaryPrimitives.ReadInt32LittleEndian(bytes),
                    BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(sizeof(int))),
                    plain.AsMemory(0, Snappy.Decompress(packed, plain))
                )
                : throw new InvalidDataException();
        }
        catch (Exception error) when (error is InvalidDataException or InvalidOperationException or ArgumentException)
        {
            // Akka drops a message that throws this, and the link for anything else.
            throw new SerializationException("A chunk is damaged.", error);
        }
    }
}

/// <summary>Takes the place of Akka's JSON serializer, which would build whatever type a peer named.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : Serializer(system)
{
    [SuppressMessage(
        "Style",
        "IDE0060",
        Justification = "Akka passes the JSON serializer's settings to whatever takes its name."
    )]
    public RefusingSerializer(ExtendedActorSystem system, Config settings)
        : this(system) { }

    public override int Identifier => 1;

    public override bool IncludeManifest => false;

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} has no serializer.");

    public override object FromBinary(byte[] bytes, Type type) =>
        throw new SerializationException("Messages with embedded type names are refused.");
}
