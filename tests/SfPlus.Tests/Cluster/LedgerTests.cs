using SfPlus.Coordinator;
using SfPlus.Node;
using SfPlus.Studies;

namespace SfPlus.Tests.Cluster;

/// <summary>The coordinator's bookkeeping, without Akka.</summary>
public sealed class LedgerTests : Sandbox
{
    private static readonly Study Small = new(
        SeriesSource.Synthetic,
        1000,
        1,
        GeneratorKind.Par,
        false,
        [1],
        null,
        new Formulation { StartMonth = 5 },
        false
    );
    private static readonly RowLayout Layout = new(
        new Horizon(Repository.SaoFrancisco.System, Small.Formulation),
        Small
    );

    [Fact]
    public void A_slow_nodes_shard_goes_to_another_and_its_late_result_is_dropped()
    {
        var ledger = new ShardLedger<string>(10, new CaseSet(), 10, 100);
        (long slowId, CaseRange cases) = ledger.Lease("slow", 1, 1, now: 0).Value;
        Assert.Null(ledger.Lease("fast", 1, 1, now: 1));
        (long fastId, CaseRange copy) = ledger.Lease("fast", 1, 1, now: 5).Value;
        Assert.Equal(cases, copy);
        Assert.False(ledger.Return("stranger", fastId, copy));
        Assert.True(ledger.Return("fast", fastId, copy));
        Assert.False(ledger.Return("slow", slowId, cases));
        Assert.True(ledger.IsComplete);
    }

    [Fact]
    public void A_case_that_keeps_killing_nodes_is_given_up_alone()
    {
        var ledger = new ShardLedger<int>(5000, new CaseSet(), 1000, 1000);
        List<CaseRange> failed = [];
        int deaths = 0;
        while (!ledger.IsComplete)
        {
            (long Id, CaseRange Cases)[] held =
            [
                .. Enumerable.Range(0, 3).Select(_ => ledger.Lease(deaths, 1, 1, 0)).OfType<(long, CaseRange)>(),
            ];
            if (held.Any(lease => lease.Cases.First <= 1234 && lease.Cases.End > 1234))
            {
                failed.AddRange(ledger.Bury(deaths++));
            }
            else
            {
                Assert.All(held, lease => Assert.True(ledger.Return(deaths, lease.Id, lease.Cases)));
            }
        }

        Assert.Equal((5, new CaseRange(1234, 1)), (deaths, Assert.Single(failed)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Through_any_mishaps_each_case_is_accepted_once(int seed)
    {
        var random = new Random(seed);
        var ledger = new ShardLedger<int>(3000, new CaseSet(), null, 200);
        int[] accepted = new int[3000];
        List<(int Node, long Id, CaseRange Cases)> sent = [];
        void Count(CaseRange cases) =>
            Array.ForEach([.. Enumerable.Range((int)cases.First, (int)cases.Count)], index => accepted[index]++);
        for (int step = 0; !ledger.IsComplete; step++)
        {
            Assert.InRange(step, 0, 100_000);
            (int node, int dice) = (random.Next(4), random.Next(20));
            if (dice == 0)
            {
                ledger.Bury(node).ForEach(Count);
            }
            else if (dice == 1)
            {
                ledger.Reclaim(node, []);
            }
            else if (dice < 10 && ledger.Lease(node, random.Next(1, 300), 4, step) is (long id, CaseRange cases))
            {
                sent.Add((node, id, cases));
            }
            else if (
                sent.Count > 0
                && sent[random.Next(Math.Max(0, sent.Count - 8), sent.Count)] is var result
                && ledger.Return(result.Node, result.Id, result.Cases)
            )
            {
                Count(result.Cases);
            }
        }

        Assert.All(accepted, times => Assert.Equal(1, times));
    }

    [Theory]
    [InlineData(-5, false)]
    [InlineData(-100, true)]
    public void A_torn_or_garbled_last_record_costs_that_record_alone(int offset, bool garble)
    {
        using (var journal = new Journal(At("journal"), Layout, new CaseSet(), 1000))
        {
            Array.ForEach([20, 0, 40], first => journal.Append(new ResultRows(Layout, new CaseRange(first, 10))));
        }

        byte[] bytes = File.ReadAllBytes(At("journal"));
        bytes[bytes.Length + offset] ^= 1;
        File.WriteAllBytes(At("journal"), garble ? bytes : bytes[..^-offset]);
        using var reopened = new Journal(At("journal"), Layout, new CaseSet(), 1000);
        Assert.Equal(
            [.. Enumerable.Range(0, 10), .. Enumerable.Range(20, 10)],
            reopened.Rows().Select(row => (int)row.Id)
        );
    }

    [Fact]
    public async Task A_disk_that_falls_behind_holds_back_the_leases()
    {
        Study study = Small with { Series = 1_000_000 };
        using var plan = new RunPlan(Repository.SaoFrancisco, study, null);
        using RunFolder folder = RunFolder.Open(At("r"), plan, resume: false);
        using var sink = new ResultSink(folder, plan.Layout, _ => { });
        long queued = 0;
        for (; !sink.IsBehind; queued += 10_000)
        {
            sink.Add(new ResultRows(plan.Layout, new CaseRange(queued, 10_000)));
        }

        Assert.InRange(queued * plan.Layout.Bytes, 40 << 20, 60 << 20);
        sink.Finish();
        await sink.Start(null);
        Assert.Equal((false, queued), (sink.IsBehind, folder.Manifest.Counts.Done));
    }

    [Fact]
    public void A_large_message_travels_in_small_chunks_and_is_dropped_if_one_is_lost()
    {
        byte[] payload = new byte[1_000_000];
        new Random(1).NextBytes(payload);
        Chunk[] chunks = [.. Wire.Split(new Result(7, new CaseRange(1, 2), 0.5) { Payload = payload })];
        Assert.All(chunks, chunk => Assert.InRange(chunk.Bytes.Length, 1, 120_000));
        var wire = new Wire();
        Assert.All(chunks.Where((_, i) => i != 3), chunk => Assert.Null(wire.Join(chunk)));
        var joined = (Result)Assert.Single(chunks.Select(wire.Join).OfType<Message>());
        Assert.Equal(7, joined.LeaseId);
        Assert.Equal(payload, joined.Payload.ToArray());

        byte[] foreign = [28, 0, 0, 0, .. """{"$type":"System.IO.File"}  """u8];
        Assert.Null(wire.Join(new Chunk(0, foreign.Length, foreign)));
    }

    [Fact]
    public void A_case_that_throws_fails_without_its_shard()
    {
        Study study = Small with { Irrigation = [1, -1] };
        ResultRows rows = new ShardSolver(Workload.From(study, Repository.SaoFrancisco), _ => { }).Solve(
            new Lease(0, new CaseRange(0, 10), null, null),
            CancellationToken.None
        );
        Assert.Equal(new CaseCounts(5, 0, 5), rows.Count());
    }
}
