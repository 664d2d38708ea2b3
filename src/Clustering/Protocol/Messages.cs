using System.Text.Json.Serialization;
using SfPlus.Studies;

namespace SfPlus.Clustering;

/// <summary>
/// What nodes and the coordinator say to each other. Only the types listed here can be decoded. A join request and a
/// dismissal must keep their JSON in every version, since they are how two versions find out that they differ.
/// </summary>
[JsonDerivedType(typeof(JoinRequest), "hello")]
[JsonDerivedType(typeof(Dismissal), "dismissal")]
[JsonDerivedType(typeof(Assignment), "assignment")]
[JsonDerivedType(typeof(WorkRequest), "work-request")]
[JsonDerivedType(typeof(Lease), "lease")]
[JsonDerivedType(typeof(WorkRequestAnswered), "work-request-answered")]
[JsonDerivedType(typeof(ShardSolved), "shard-solved")]
[JsonDerivedType(typeof(NodeLeaving), "goodbye")]
internal abstract record Message
{
    /// <summary>Bulk data, which travels as raw bytes after the message's JSON.</summary>
    [JsonIgnore]
    public ReadOnlyMemory<byte> Payload { get; init; }
}

/// <summary>A node asks to take part.</summary>
internal sealed record JoinRequest(string Version, string Name, int Threads) : Message;

internal enum DismissalReason
{
    Finished,
    Refused,

    /// <summary>The coordinator gave the node up for lost. It may join again.</summary>
    Forgotten,
}

/// <summary>The coordinator sends a node away.</summary>
internal sealed record Dismissal(DismissalReason Reason, string Explanation) : Message;

/// <summary>
/// The study with its files. The payload is the system file and then, for synthetic series, the record.
/// </summary>
internal sealed record Assignment(Study Study, int SystemBytes) : Message;

/// <summary>
/// A node's request for work, and its heartbeat. It is sent only after the last one was answered, and after the
/// results of the leases that it no longer lists, so a lease that is missing from it was lost on the way.
/// </summary>
internal sealed record WorkRequest(long[] HeldLeases, int ShardsWanted, int CasesPerShard) : Message;

/// <summary>
/// A shard to solve. Unless the series are synthetic, it has their numbers, and their flows as payload.
/// </summary>
internal sealed record Lease(long Id, CaseRange Cases, long[]? SeriesNumbers, string? TraceParent) : Message;

/// <summary>Follows the last of the leases, if any, that answer a work request.</summary>
internal sealed record WorkRequestAnswered : Message;

/// <summary>A solved shard. The payload is its <see cref="ResultRows"/>.</summary>
internal sealed record ShardSolved(long LeaseId, CaseRange Cases, double Seconds) : Message;

/// <summary>A node leaves on purpose, so its shards are not suspected of having killed it.</summary>
internal sealed record NodeLeaving : Message;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(StudyJson), typeof(EnumWords<DismissalReason>)]
)]
[JsonSerializable(typeof(Message))]
internal sealed partial class MessageContract : JsonSerializerContext;
