using SfPlus.Clustering;
using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Tests.Cluster;

/// <summary>The way of a result from a node's thread to the disk, without Akka.</summary>
public sealed class PlumbingTests : Sandbox
{
    private static readonly Study Small = Study.Default with
    {
        Grid = Study.Default.Grid.With(Axes.Irrigation, [1]),
        Formulation = new Formulation { StartMonth = 5 },
    };

    private static readonly RowLayout Layout = new(Repository.SaoFrancisco.System, Small);

    [Theory]
    [InlineData(5, false)]
    [InlineData(100, true)]
    public void A_torn_or_garbled_last_record_costs_that_record_alone(int bytesFromEnd, bool garble)
    {
        using (var journal = new Journal(At("journal"), Layout, new CaseSet()))
        {
            foreach (int first in new[] { 20, 0, 40 })
            {
                journal.Append(new ResultRows(Layout, new CaseRange(first, 10)));
            }
        }

        byte[] bytes = File.ReadAllBytes(At("journal"));
        bytes[^bytesFromEnd] ^= 1;
        File.WriteAllBytes(At("journal"), garble ? bytes : bytes[..^bytesFromEnd]);
        using var reopened = new Journal(At("journal"), Layout, new CaseSet());
        Assert.Equal(
            [.. Enumerable.Range(0, 10), .. Enumerable.Range(20, 10)],
            reopened.Rows().Select(row => (int)row.Id)
        );
    }

    [Fact]
    public async Task A_disk_that_falls_behind_holds_back_the_leases()
    {
        using var plan = new RunPlan(Repository.SaoFrancisco, Small with { Series = 1_000_000 }, series: null);
        using RunFolder folder = RunFolder.Open(At("r"), plan, resume: false);
        using var sink = new ResultSink(folder, plan.Layout, _ => { });
        long queued = 0;
        while (!sink.IsBehind)
        {
            sink.Add(new ResultRows(plan.Layout, new CaseRange(queued, 10_000)));
            queued += 10_000;
        }

        Assert.InRange(queued * plan.Layout.Bytes, 40 << 20, 60 << 20);
        sink.Finish();
        await sink.Start(traceParent: null);
        Assert.False(sink.IsBehind);
        Assert.Equal(queued, folder.Manifest.Counts.Done);
    }

    [Fact]
    public void A_large_message_travels_in_small_chunks_and_is_dropped_if_one_is_lost()
    {
        byte[] payload = new byte[1_000_000];
        new Random(1).NextBytes(payload);
        Chunk[] chunks = [.. Wire.Split(new ShardSolved(LeaseId: 7, new CaseRange(1, 2), 0.5) { Payload = payload })];
        Assert.All(chunks, chunk => Assert.InRange(chunk.Bytes.Length, 1, 120_000));

        var inbox = new MessageAssembler();
        Assert.All(chunks.Where((_, index) => index != 3), chunk => Assert.Null(inbox.Add(chunk)));
        var joined = (ShardSolved)Assert.Single(chunks.Select(inbox.Add).OfType<Message>());
        Assert.Equal(7, joined.LeaseId);
        Assert.Equal(payload, joined.Payload.ToArray());
    }

    [Fact]
    public void A_message_that_names_a_foreign_type_is_dropped()
    {
        byte[] json = """{"$type":"System.IO.File"}"""u8.ToArray();
        byte[] message = [.. BitConverter.GetBytes(json.Length), .. json];
        Assert.Null(new MessageAssembler().Add(new Chunk(0, message.Length, message)));
    }

    [Fact]
    public void A_case_that_throws_fails_without_its_shard()
    {
        // The solver throws at a negative factor, which is every second case.
        Study study = Small with { Grid = Small.Grid.With(Axes.Irrigation, [1, -1]) };
        var worker = new Worker(Workload.From(study, Repository.SaoFrancisco), _ => { });
        var lease = new Lease(Id: 0, new CaseRange(0, 10), SeriesNumbers: null, TraceParent: null);
        ResultRows rows = worker.Solve(lease, CancellationToken.None);
        Assert.Equal(new CaseCounts(Optimal: 5, Infeasible: 0, Failed: 5), rows.CountByStatus());
    }
}
