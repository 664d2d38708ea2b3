using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace SfPlus.Studies;

/// <summary>A piece of an encoded message: the only type of ours that crosses the network.</summary>
internal sealed record Chunk(int Offset, int Total, ReadOnlyMemory<byte> Bytes);

/// <summary>Cuts messages into chunks, and joins those of one sender. A message that lost a chunk is dropped whole.</summary>
internal sealed class Wire
{
    public const string ClusterName = "sfplus";
    public const string CoordinatorRole = "coordinator";

    /// <summary>Akka drops a frame of over 128,000 bytes. This also stays clear of the large-object heap, which starts at 85,000.</summary>
    public const int ChunkBytes = 80_000;

    private const int MostMessageBytes = 256 << 20;

    /// <summary>Fresh large arrays cost a page fault for every 4 kB, which at full speed is a tenth of the coordinator's time.</summary>
    private static readonly ArrayPool<byte> Buffers = ArrayPool<byte>.Create(4 << 20, maxArraysPerBucket: 32);

    private byte[]? message;
    private int total;
    private int received;

    /// <summary>The length of the JSON, the JSON, and then the payload.</summary>
    public static IEnumerable<Chunk> Split(Message message)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(message, SharedJson.Default.Message);
        byte[] head = [0, 0, 0, 0, .. json];
        BinaryPrimitives.WriteInt32LittleEndian(head, json.Length);
        int sent = 0;
        foreach (ReadOnlyMemory<byte> part in new[] { head, message.Payload })
        {
            for (int offset = 0; offset < part.Length; offset += ChunkBytes)
            {
                yield return new Chunk(
                    sent + offset,
                    head.Length + message.Payload.Length,
                    part.Slice(offset, Math.Min(ChunkBytes, part.Length - offset))
                );
            }

            sent += part.Length;
        }
    }

    /// <summary>Lets a payload's memory serve a later message. Nothing may use it afterwards.</summary>
    public static void Recycle(ReadOnlyMemory<byte> payload)
    {
        if (
            MemoryMarshal.TryGetArray(payload, out ArraySegment<byte> segment)
            && segment.Array!.Length > ChunkBytes
            && int.IsPow2(segment.Array.Length)
        )
        {
            Buffers.Return(segment.Array);
        }
    }

    /// <summary>The message that this chunk completes, if any.</summary>
    public Message? Join(Chunk chunk)
    {
        if (chunk.Offset == 0)
        {
            (total, received) = (chunk.Total, 0);
            message =
                total is <= sizeof(int) or > MostMessageBytes ? null
                : total > ChunkBytes ? Buffers.Rent(total)
                : new byte[total];
        }

        if (
            message is not byte[] bytes
            || chunk.Offset != received
            || chunk.Total != total
            || !chunk.Bytes.TryCopyTo(bytes.AsMemory(received, total - received))
        )
        {
            message = null;
            return null;
        }

        received += chunk.Bytes.Length;
        message = received < total ? bytes : null;
        return message is null ? Decode(bytes.AsMemory(0, total)) : null;
    }

    private static Message? Decode(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(bytes.Span);
            Message? decoded = JsonSerializer.Deserialize(
                bytes.Span.Slice(sizeof(int), length),
                SharedJson.Default.Message
            );
            return decoded is null ? null : decoded with { Payload = bytes[(sizeof(int) + length)..] };
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or ArgumentException)
        {
            return null;
        }
    }
}
