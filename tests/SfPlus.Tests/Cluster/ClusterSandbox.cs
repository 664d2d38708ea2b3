using System.Collections.Concurrent;
using SfPlus.Clustering;
using SfPlus.RunFolders;
using SfPlus.Storage;

// The tests of clusters spend half their time waiting, so more tests than cores run at once.
[assembly: Xunit.v3.Parallelization(MaxThreads = 3)]

namespace SfPlus.Tests.Cluster;

/// <summary>Tests that must act within some seconds of an event, and so have the machine to themselves.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class OneAtATime;

/// <summary>Real processes on loopback.</summary>
public abstract class ClusterSandbox : Sandbox
{
    /// <summary>Many tests compare with the default study at a few sizes, so each size is solved once.</summary>
    private static readonly ConcurrentDictionary<string, byte[][]> DefaultStudyParts = [];

    protected string Address { get; init; } = Child.FreeAddress();

    internal Endpoint Endpoint => new(Endpoint.Loopback, (int)Address.Split(':')[1].Real());

    /// <summary>
    /// A study must still be going when a test disturbs it, so the processes get the slowest vectors. The plain runs
    /// that they are compared with use the fastest.
    /// </summary>
    protected override string[] UsualEnvironment => ["DOTNET_EnableAVX512=0", "DOTNET_PreferredVectorBitWidth=128"];

    protected Child Coordinator(string options, params string[] environment) =>
        Start($"coordinator --listen {Address} --no-report --out @r {options}", environment);

    protected Child Node(string options = "", params string[] environment) =>
        Start($"node --join {Address} --threads 1 {options}", environment);

    /// <summary>The number of the last entry in the run's log.</summary>
    protected long LogEnd(string run = "r") => CommitLog.EndIn(StoreAt(run));

    /// <summary>Waits until more results are committed, and makes sure that the run is still going.</summary>
    protected void AwaitResults(Child coordinator, string run = "r")
    {
        long before = LogEnd(run);
        coordinator.Until(() => HasCommitAfter(StoreAt(run), before));
        Assert.False(coordinator.HasExited);
    }

    internal static bool HasCommitAfter(IStore store, long position)
    {
        long end = CommitLog.EndIn(store);
        return end > position
            && store.Read(CommitLog.PathOf(end)) is byte[] entry
            && LogEntry.From(entry) is { Commit: not null };
    }

    protected void AssertSameAsPlainRun(string options, string run = "r")
    {
        if (DefaultStudyParts.TryGetValue(options, out byte[][] parts))
        {
            Directory.CreateDirectory(At("plain/cases"));
            Assert.All(parts, (part, number) => File.WriteAllBytes(At($"plain/cases/{number}.parquet"), part));
        }
        else
        {
            Run($"run {options} --no-report --out @plain").Succeeds();
            if (options.Split(' ') is ["--series", _])
            {
                DefaultStudyParts[options] = [.. Directory.GetFiles(At("plain/cases")).Select(File.ReadAllBytes)];
            }
        }

        AssertSameBits("plain", run);
    }

    protected void MakeCertificates(string name)
    {
        Repository.Tool("openssl");
        Spawn("bash", [Repository.At("scripts/make-certs.sh"), At(name)]).Finish().Succeeds();
    }
}
