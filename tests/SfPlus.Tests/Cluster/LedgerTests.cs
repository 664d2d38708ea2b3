using SfPlus.Coordinator;
using SfPlus.RunFolders;
using SfPlus.Studies;

namespace SfPlus.Tests.Cluster;

/// <summary>The coordinator's bookkeeping, without Akka.</summary>
public sealed class LedgerTests
{
    [Fact]
    public void A_slow_nodes_shard_goes_to_another_and_its_late_result_is_dropped()
    {
        var ledger = new ShardLedger<string>(cases: 10, new CaseSet(), fixedShardCases: 10, mostShardCases: 100);
        LeasedShard slow = ledger.Lease("slow", casesWanted: 1, clusterThreads: 1, now: 0);
        Assert.Null(ledger.Lease("fast", casesWanted: 1, clusterThreads: 1, now: 1));

        LeasedShard copy = ledger.Lease("fast", casesWanted: 1, clusterThreads: 1, now: 5);
        Assert.Equal(slow.Cases, copy.Cases);
        Assert.False(ledger.Complete("stranger", copy.Id, copy.Cases));
        Assert.True(ledger.Complete("fast", copy.Id, copy.Cases));
        Assert.False(ledger.Complete("slow", slow.Id, slow.Cases));
        Assert.True(ledger.IsComplete);
    }

    [Fact]
    public void A_case_that_keeps_killing_nodes_is_given_up_alone()
    {
        const int Killer = 1234;
        var ledger = new ShardLedger<int>(cases: 5000, new CaseSet(), fixedShardCases: 1000, mostShardCases: 1000);
        List<CaseRange> failed = [];
        int deaths = 0;
        while (!ledger.IsComplete)
        {
            // Each death brings a new node, which asks for three shards.
            int node = deaths;
            LeasedShard[] held =
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => ledger.Lease(node, casesWanted: 1, clusterThreads: 1, now: 0))
                    .OfType<LeasedShard>(),
            ];
            if (held.Any(shard => shard.Cases.First <= Killer && shard.Cases.End > Killer))
            {
                failed.AddRange(ledger.ReclaimFromDead(node));
                deaths++;
            }
            else
            {
                Assert.All(held, shard => Assert.True(ledger.Complete(node, shard.Id, shard.Cases)));
            }
        }

        Assert.Equal(5, deaths);
        Assert.Equal(new CaseRange(Killer, 1), Assert.Single(failed));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Through_any_mishaps_each_case_is_accepted_once(int seed)
    {
        var random = new Random(seed);
        var ledger = new ShardLedger<int>(cases: 3000, new CaseSet(), fixedShardCases: null, mostShardCases: 200);
        List<CaseRange> accepted = [];
        List<(int Node, LeasedShard Shard)> sent = [];
        for (int step = 0; !ledger.IsComplete; step++)
        {
            Assert.InRange(step, 0, 100_000);
            int node = random.Next(4);
            int dice = random.Next(20);
            if (dice == 0)
            {
                accepted.AddRange(ledger.ReclaimFromDead(node));
            }
            else if (dice == 1)
            {
                ledger.Reclaim(node, stillHeld: []);
            }
            else if (dice < 10 && ledger.Lease(node, random.Next(1, 300), clusterThreads: 4, step) is LeasedShard shard)
            {
                sent.Add((node, shard));
            }
            else if (sent.Count > 0)
            {
                // Any of the last eight answers, even one that has answered before or has lost its lease.
                (int sender, LeasedShard solved) = sent[random.Next(Math.Max(0, sent.Count - 8), sent.Count)];
                if (ledger.Complete(sender, solved.Id, solved.Cases))
                {
                    accepted.Add(solved.Cases);
                }
            }
        }

        IEnumerable<int> cases = accepted.SelectMany(range => Enumerable.Range((int)range.First, (int)range.Count));
        Assert.Equal(Enumerable.Range(0, 3000), cases.Order());
    }
}
