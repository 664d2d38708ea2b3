using System.Buffers.Binary;
using System.Text.Json;
using Akka.Actor;

namespace SfPlus.Clustering;

/// <summary>A piece of an encoded message: the only type of ours that crosses the network.</summary>
/// <param name="Offset">Where in the message it begins.</param>
/// <param name="Total">The length of the whole message.</param>
/// <param name="Bytes">The piece.</param>
internal sealed record Chunk(int Offset, int Total, ReadOnlyMemory<byte> Bytes)
{
    /// <summary>
    /// Akka drops a frame of over 128,000 bytes. This also stays clear of the large-object heap, which starts at
    /// 85,000.
    /// </summary>
    public const int MostBytes = 80_000;
}

/// <summary>
/// A message on the network is the length of its JSON, the JSON and then the payload, cut into chunks.
/// </summary>
internal static class Wire
{
    public const int LengthBytes = sizeof(int);

    /// <summary>Only the sender's own turn may call this, or the chunks of two messages would mix.</summary>
    public static void Send(this ICanTell recipient, Message message, IActorRef sender)
    {
        foreach (Chunk chunk in Split(message))
        {
            recipient.Tell(chunk, sender);
        }
    }

    public static IEnumerable<Chunk> Split(Message message)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(message, MessageContract.Default.Message);
        byte[] head = new byte[LengthBytes + json.Length];
        BinaryPrimitives.WriteInt32LittleEndian(head, json.Length);
        json.CopyTo(head, LengthBytes);

        // The payload is cut where it lies, to save copying it behind the head.
        int total = head.Length + message.Payload.Length;
        return Cut(head, start: 0, total).Concat(Cut(message.Payload, start: head.Length, total));
    }

    /// <summary>The message in these bytes, or null if they are not one.</summary>
    public static Message? Decode(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            int jsonBytes = BinaryPrimitives.ReadInt32LittleEndian(bytes.Span);
            ReadOnlySpan<byte> json = bytes.Span.Slice(LengthBytes, jsonBytes);
            Message? message = JsonSerializer.Deserialize(json, MessageContract.Default.Message);
            return message is null ? null : message with { Payload = bytes[(LengthBytes + jsonBytes)..] };
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or ArgumentException)
        {
            return null;
        }
    }

    private static IEnumerable<Chunk> Cut(ReadOnlyMemory<byte> part, int start, int total)
    {
        for (int offset = 0; offset < part.Length; offset += Chunk.MostBytes)
        {
            int length = Math.Min(Chunk.MostBytes, part.Length - offset);
            yield return new Chunk(start + offset, total, part.Slice(offset, length));
        }
    }
}
