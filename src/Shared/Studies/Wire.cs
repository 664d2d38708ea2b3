using System.Buffers.Binary;
using System.Text.Json;

namespace SfPlus.Studies;

/// <summary>A piece of an encoded message: the only type of ours that crosses the network.</summary>
internal sealed record Chunk(int Offset, int Total, ReadOnlyMemory<byte> Bytes);

/// <summary>Cuts messages into chunks, and joins those of one sender. A message that lost a chunk is dropped whole.</summary>
internal sealed class Wire
{
    public const string ClusterName = "sfplus";
    public const string CoordinatorRole = "coordinator";

    /// <summary>Akka drops a frame of over 128,000 bytes, envelope included.</summary>
    public const int ChunkBytes = 120_000;

    private const int MostMessageBytes = 256 << 20;

    private byte[]? message;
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
                yield return new Chunk(sent + offset, head.Length + message.Payload.Length, part.Slice(offset, Math.Min(ChunkBytes, part.Length - offset)));
            }

            sent += part.Length;
        }
    }

    /// <summary>The message that this chunk completes, if any.</summary>
    public Message? Join(Chunk chunk)
    {
        if (chunk.Offset == 0)
        {
            (message, received) = (chunk.Total is > sizeof(int) and <= MostMessageBytes ? GC.AllocateUninitializedArray<byte>(chunk.Total) : null, 0);
        }

        if (message is not byte[] bytes || chunk.Offset != received || chunk.Total != bytes.Length || !chunk.Bytes.TryCopyTo(bytes.AsMemory(received)))
        {
            message = null;
            return null;
        }

        received += chunk.Bytes.Length;
        message = received < bytes.Length ? bytes : null;
        return message is null ? Decode(bytes) : null;
    }

    private static Message? Decode(byte[] bytes)
    {
        try
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(bytes);
            Message? decoded = JsonSerializer.Deserialize(bytes.AsSpan(sizeof(int), length), SharedJson.Default.Message);
            return decoded is null ? null : decoded with { Payload = bytes.AsMemory(sizeof(int) + length) };
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or ArgumentException)
        {
            return null;
        }
    }
}
