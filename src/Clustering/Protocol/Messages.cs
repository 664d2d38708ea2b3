using System.Text.Json.Serialization;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Clustering;

/// <summary>
/// What nodes and the coordinator say to each other. Only the types listed here can be decoded. A join request and a
/// dismissal must keep their JSON in every version, since they are how two versions find out that they differ.
/// </summary>
[JsonDerivedType(typeof(JoinRequest), "hello")]
[JsonDerivedType(typeof(Dismissal), "dismissal")]
[JsonDerivedType(typeof(NotReady), "not-ready")]
[JsonDerivedType(typeof(Assignment), "assignment")]
[JsonDerivedType(typeof(WorkRequest), "work-request")]
[JsonDerivedType(typeof(Lease), "lease")]
[JsonDerivedType(typeof(WorkRequestAnswered), "work-request-answered")]
[JsonDerivedType(typeof(Heartbeat), "heartbeat")]
[JsonDerivedType(typeof(AskAgain), "ask-again")]
[JsonDerivedType(typeof(SliceRequest), "slice-request")]
[JsonDerivedType(typeof(Slice), "slice")]
[JsonDerivedType(typeof(WrapUp), "wrap-up")]
[JsonDerivedType(typeof(NodeFailed), "node-failed")]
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

/// <summary>The coordinator is still reading its inputs, or checking its folder. The node asks again.</summary>
internal sealed record NotReady : Message;

/// <summary>Where nodes write their pieces themselves.</summary>
/// <param name="Address">The run's folder or bucket.</param>
/// <param name="Claim">A file that a node finds there only if it sees the same folder as the coordinator.</param>
internal sealed record SharedStore(string Address, StoredFile Claim);

/// <summary>
/// The study with its inputs. The payload is the system file, any rule file and, for synthetic series, the record's
/// flows.
/// </summary>
/// <param name="Study">What to solve.</param>
/// <param name="SystemBytes">The length of the system file.</param>
/// <param name="Epoch">That of this attempt at the run.</param>
/// <param name="Store">Null if nodes keep their pieces in memory until the coordinator has fetched them.</param>
/// <param name="ShardCases">The size of the shards, if the user gave one.</param>
internal sealed record Assignment(Study Study, int SystemBytes, long Epoch, SharedStore? Store, int? ShardCases)
    : Message
{
    /// <summary>The ordinal of the record's first month, if the payload has a record.</summary>
    public int? RecordStart { get; init; }

    /// <summary>The length of the rule file.</summary>
    public int RuleBytes { get; init; }
}

/// <summary>How many of a piece's cases ended alike, and at what cost. It feeds the metrics.</summary>
internal sealed record OutcomeTally(
    CaseStatus Status,
    int Rung,
    SolverKind Solver,
    long Cases,
    long Iterations,
    long Fallbacks
);

/// <summary>What a node made of some leases. Those of their cases that it does not name were not solved.</summary>
/// <param name="Leases">Their ids, in the order in which they were solved.</param>
/// <param name="Piece">The results, or null if there are none.</param>
/// <param name="Stored">The cases in the piece.</param>
/// <param name="Failed">The cases that failed, and were left out of it to be tried again.</param>
internal sealed record Delivery(long[] Leases, Piece? Piece, CaseRange[] Stored, CaseRange[] Failed)
{
    public OutcomeTally[] Outcomes { get; set; } = [];

    /// <summary>The time that a thread spent on each shard.</summary>
    public float[] ShardSeconds { get; set; } = [];
}

/// <summary>
/// A node's deliveries, and its request for work. It is sent only after the last one was answered, so a lease that the
/// node neither holds nor has delivered was lost on the way. A node that gets no answer joins afresh.
/// </summary>
/// <param name="Deliveries">Those that are new since the last request.</param>
/// <param name="HeldLeases">All that it has not yet been released from.</param>
/// <param name="LeasesWanted">How many more it would take.</param>
/// <param name="IsHeldBack">Whether it can neither take more nor leave until its deliveries are settled.</param>
/// <param name="CasesPerSecond">The speed of all its threads together, or 0 if it has yet to measure that.</param>
internal sealed record WorkRequest(
    Delivery[] Deliveries,
    long[] HeldLeases,
    int LeasesWanted,
    bool IsHeldBack,
    double CasesPerSecond
) : Message;

/// <summary>What a node does with the results of a lease.</summary>
internal enum LeaseKind
{
    /// <summary>They may share a piece with those of other leases, and failed cases are left out.</summary>
    Ordinary,

    /// <summary>The same, but in a piece of their own.</summary>
    Alone,

    /// <summary>The cases have failed before. They get a piece of their own, which keeps any that fail again.</summary>
    Confirmation,
}

/// <summary>
/// A block of cases for a node's threads. Unless the series are synthetic, it has their numbers, and their flows as
/// payload: those of the first range, then those of the second, and so on.
/// </summary>
internal sealed record Lease(long Id, CaseRange[] Cases, LeaseKind Kind, long[]? SeriesNumbers, string? TraceParent)
    : Message;

/// <summary>Follows the last of the leases, if any, that answer a work request.</summary>
/// <param name="OpenLeases">The node's leases that are not settled. It is released from all others.</param>
/// <param name="PieceSeconds">How much work the node should gather into a piece.</param>
internal sealed record WorkRequestAnswered(long[] OpenLeases, double PieceSeconds) : Message;

/// <summary>A node says that it is alive while its request waits for an answer.</summary>
internal sealed record Heartbeat : Message;

/// <summary>A delivery is settled, so a node that is short of work need not wait for its next turn to ask.</summary>
internal sealed record AskAgain : Message;

/// <summary>The coordinator asks for the next bytes of a file that a node has delivered.</summary>
internal sealed record SliceRequest(string Path, long Offset, int Length) : Message;

/// <summary>The payload is the bytes that were asked for.</summary>
internal sealed record Slice(string Path, long Offset) : Message;

/// <summary>The coordinator is about to stop. The node solves no more, and delivers what it has.</summary>
internal sealed record WrapUp : Message;

/// <summary>
/// A node cannot go on. It waits to be dismissed, because its fault may only be that the run has passed to another
/// coordinator, which has cleared its files away.
/// </summary>
/// <param name="Reason">In sentences, with the remedy.</param>
/// <param name="IsOfStore">Whether it could not write to the run's folder.</param>
internal sealed record NodeFailed(string Reason, bool IsOfStore) : Message;

/// <summary>A node leaves on purpose, so its cases are not suspected of having killed it.</summary>
internal sealed record NodeLeaving : Message;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(StudyJson), typeof(EnumWords<DismissalReason>), typeof(EnumWords<LeaseKind>)]
)]
[JsonSerializable(typeof(Message))]
internal sealed partial class MessageContract : JsonSerializerContext;
