using System.Text.Json.Serialization;

namespace SfPlus.Studies;

/// <summary>
/// What nodes and the coordinator say to each other. Only the types listed here can be decoded. Hello and Dismissal
/// must keep their form in every version, since they are how two versions find out that they differ.
/// </summary>
[JsonDerivedType(typeof(Hello), "hello")]
[JsonDerivedType(typeof(Dismissal), "dismissal")]
[JsonDerivedType(typeof(Assignment), "assignment")]
[JsonDerivedType(typeof(NodeStatus), "status")]
[JsonDerivedType(typeof(Lease), "lease")]
[JsonDerivedType(typeof(Acknowledgement), "acknowledgement")]
[JsonDerivedType(typeof(Result), "result")]
[JsonDerivedType(typeof(Goodbye), "goodbye")]
internal abstract record Message
{
    /// <summary>Bulk data, which travels as raw bytes after the message's JSON.</summary>
    [JsonIgnore]
    public ReadOnlyMemory<byte> Payload { get; init; }
}

/// <summary>A node asks to take part.</summary>
internal sealed record Hello(string Version, string Name, int Threads) : Message;

internal enum DismissalReason
{
    Finished,
    Refused,

    /// <summary>The coordinator gave the node up for lost. It may join again.</summary>
    Forgotten,
}

internal sealed record Dismissal(DismissalReason Reason, string Explanation) : Message;

/// <summary>The study with its files. The payload is the system file and then, for synthetic series, the record.</summary>
internal sealed record Assignment(Study Study, int SystemBytes) : Message;

/// <summary>
/// A node's sign of life and its request for work. It is sent only after the last one was acknowledged, and after the
/// results of the shards that it no longer lists, so a lease that is missing from it was lost on the way.
/// </summary>
internal sealed record NodeStatus(long[] Held, int ShardsWanted, int CasesPerShard) : Message;

/// <summary>A shard to solve. Unless the series are synthetic, these are their numbers, and the payload is their flows.</summary>
internal sealed record Lease(long Id, CaseRange Cases, long[]? SeriesNumbers, string? TraceParent) : Message;

/// <summary>Ends the answer to a status.</summary>
internal sealed record Acknowledgement : Message;

/// <summary>A solved shard. The payload is its <see cref="ResultRows"/>.</summary>
internal sealed record Result(long LeaseId, CaseRange Cases, double Seconds) : Message;

/// <summary>A node leaves on purpose, and its shards are not to blame.</summary>
internal sealed record Goodbye : Message;
