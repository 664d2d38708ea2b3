using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Storage;

namespace SfPlus.Node;

/// <summary>How a node reaches its coordinator and itself.</summary>
/// <param name="Send">Sends the coordinator a message.</param>
/// <param name="Post">Has news handed to the node in its own turn. Any thread may call it.</param>
/// <param name="End">Takes the outcome, after which the node has no more to say.</param>
/// <param name="IsRemote">False for the node inside the coordinator's own process, which cannot lose it.</param>
internal sealed record NodeLink(Action<Message> Send, Action<object> Post, Action<NodeOutcome> End, bool IsRemote);

/// <summary>
/// Pulls leases from the coordinator for the node's pipeline, and delivers the pieces that it makes. Its methods must
/// be called one at a time.
/// </summary>
internal sealed class NodeProtocol(NodeSettings settings, NodeLink link) : IDisposable
{
    /// <summary>A node that has said nothing for this long says something at its next tick.</summary>
    private const double HeartbeatSeconds = 1.5;

    /// <summary>After this much silence the coordinator is taken for lost.</summary>
    private const double SilentSeconds = 10;

    /// <summary>How long a node that was told to stop stays to deliver what it has.</summary>
    private const double LeavingSeconds = 10;

    /// <summary>A second lease is kept ready, so that no thread waits for the network.</summary>
    private const int LeasesAtHand = 2;

    /// <summary>
    /// With this many pieces yet to be taken, the node asks for no more work, so its memory stays flat.
    /// </summary>
    private const int MostUnsettledPieces = 2;

    private readonly AwakeClock clock = new();
    private readonly MemoryStore memory = new();
    private readonly HashSet<long> heldLeases = [];
    private readonly List<Delivery> unsent = [];
    private readonly List<Delivery> sent = [];

    /// <summary>Null until the assignment arrives.</summary>
    private IPipeline? pipeline;

    /// <summary>The request that waits for its answer, if one does.</summary>
    private WorkRequest? asked;

    private bool hasNews;
    private bool wasAnswered;
    private bool hasFailed;
    private int leasesInAnswer;
    private int unsolvedLeases;
    private int unsettledPieces;
    private double casesPerSecond;
    private double heardAt;
    private double spokeAt;
    private double? toldToLeaveAt;

    public void Start() => AskToJoin();

    /// <summary>
    /// Takes a message of the coordinator, or null for a part of one, which still shows that it is there.
    /// </summary>
    public void Hear(Message? message)
    {
        heardAt = clock.Seconds;
        switch (message)
        {
            case NotReady when !wasAnswered && link.IsRemote:
                settings.Log("Waiting for the coordinator to read its inputs and check its folder.");
                wasAnswered = true;
                break;
            case Assignment assignment when pipeline is null:
                OnAssignment(assignment);
                break;
            case Lease lease when pipeline is not null:
                heldLeases.Add(lease.Id);
                leasesInAnswer++;
                unsolvedLeases++;
                pipeline.Add(lease);
                break;
            case WorkRequestAnswered answer when asked is not null:
                OnAnswer(answer, asked);
                break;
            case AskAgain:
                RequestWork();
                break;
            case SliceRequest request:
                SendSlice(request);
                break;
            case WrapUp:
                pipeline?.WrapUp();
                break;
            case Dismissal dismissal:
                OnDismissal(dismissal);
                break;
        }
    }

    /// <summary>Takes news that was posted.</summary>
    public void Learn(object news)
    {
        switch (news)
        {
            case LeaseSolved solved:
                OnLeaseSolved(solved);
                break;
            case PieceEnded:
                unsettledPieces++;
                break;
            case Delivery delivery:
                OnDelivery(delivery);
                break;
            case NodeFailed failure:
                OnPipelineFailed(failure);
                break;
        }
    }

    /// <summary>Has the node deliver what it has, and then leave.</summary>
    public void Leave()
    {
        if (pipeline is null || heldLeases.Count == 0)
        {
            EndAsTold();
            return;
        }

        toldToLeaveAt ??= clock.Seconds;
        pipeline.WrapUp();
    }

    /// <summary>This is due every <see cref="AwakeClock.TickLength"/>.</summary>
    public void Tick()
    {
        clock.Tick();
        if (clock.Seconds - heardAt > SilentSeconds && link.IsRemote)
        {
            End(wasAnswered ? NodeEnd.Lost : NodeEnd.Unanswered, "The coordinator does not answer.");
        }
        else if (clock.Seconds - toldToLeaveAt > LeavingSeconds)
        {
            EndAsTold();
        }
        else if (clock.Seconds - spokeAt >= HeartbeatSeconds)
        {
            SaySomething();
        }
    }

    /// <summary>Ends the node after a fault in one of its own turns.</summary>
    public void Fail(Exception fault) => End(NodeEnd.Refused, $"Internal error: {fault}");

    public void Dispose()
    {
        pipeline?.Dispose();
        memory.Dispose();
    }

    private void Send(Message message)
    {
        spokeAt = clock.Seconds;
        link.Send(message);
    }

    private void AskToJoin() => Send(new JoinRequest(settings.Version, settings.Name, settings.Threads));

    private void OnAssignment(Assignment assignment)
    {
        wasAnswered = true;
        pipeline = settings.NewPipeline?.Invoke(assignment, link.Post)
            ?? new Pipeline(assignment, settings, memory, link.Post);
        RequestWork();
    }

    private void OnAnswer(WorkRequestAnswered answer, WorkRequest request)
    {
        asked = null;
        pipeline?.Heed(answer.PieceSeconds, isOutOfWork: leasesInAnswer < request.LeasesWanted);
        foreach (Delivery settled in sent.Where(delivery => !answer.OpenLeases.Contains(delivery.Leases[0])).ToArray())
        {
            Release(settled);
            hasNews |= request.IsHeldBack;
        }

        if (toldToLeaveAt is not null && heldLeases.Count == 0)
        {
            EndAsTold();
        }
        else if (hasNews)
        {
            RequestWork();
        }
    }

    private void Release(Delivery settled)
    {
        sent.Remove(settled);
        heldLeases.ExceptWith(settled.Leases);
        unsettledPieces--;
        foreach (StagedFile file in settled.Piece?.Files ?? [])
        {
            memory.Delete(settled.Piece!.Staged(file).Path);
        }
    }

    private void SendSlice(SliceRequest request)
    {
        using Stream? file = memory.OpenRead(request.Path);
        byte[] bytes = new byte[file is null ? 0 : request.Length];
        file?.Position = request.Offset;
        file?.ReadExactly(bytes);
        Send(new Slice(request.Path, request.Offset) { Payload = bytes });
    }

    private void OnDismissal(Dismissal dismissal)
    {
        NodeEnd end = dismissal.Reason switch
        {
            DismissalReason.Finished => NodeEnd.Finished,
            DismissalReason.Refused => NodeEnd.Refused,
            _ => NodeEnd.Lost,
        };
        End(end, dismissal.Explanation);
    }

    private void OnLeaseSolved(LeaseSolved solved)
    {
        casesPerSecond = solved.CasesPerSecond;
        unsolvedLeases--;
        RequestWork();
    }

    private void OnDelivery(Delivery delivery)
    {
        unsent.Add(delivery);
        RequestWork();
    }

    private void OnPipelineFailed(NodeFailed failure)
    {
        if (!hasFailed)
        {
            hasFailed = true;
            Send(failure);
        }
    }

    private void SaySomething()
    {
        if (pipeline is null)
        {
            // The coordinator's actor may not have been there yet, or not ready.
            AskToJoin();
        }
        else if (asked is not null)
        {
            Send(new Heartbeat());
        }
        else
        {
            RequestWork();
        }
    }

    private void RequestWork()
    {
        hasNews = asked is not null;
        if (pipeline is null || hasFailed || asked is not null)
        {
            return;
        }

        bool isHeldBack = toldToLeaveAt is not null || unsettledPieces >= MostUnsettledPieces;
        int leasesWanted = isHeldBack ? 0 : LeasesAtHand - unsolvedLeases;
        asked = new WorkRequest([.. unsent], [.. heldLeases], leasesWanted, isHeldBack, casesPerSecond);
        leasesInAnswer = 0;
        sent.AddRange(unsent);
        unsent.Clear();
        Send(asked);
    }

    private void EndAsTold() => End(NodeEnd.Left, "This node was told to stop.");

    private void End(NodeEnd end, string explanation)
    {
        Send(new NodeLeaving());
        link.End(new NodeOutcome(end, explanation));
    }
}
