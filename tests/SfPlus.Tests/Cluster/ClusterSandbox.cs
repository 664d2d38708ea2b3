namespace SfPlus.Tests.Cluster;

/// <summary>
/// Real processes on loopback. These tests run one at a time, so that a busy machine is not taken for a dead node.
/// </summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class RealProcesses;

public abstract class ClusterSandbox : Sandbox
{
    protected string Address { get; init; } = Child.FreeAddress();

    protected Child Coordinator(string options, params string[] environment) =>
        Start($"coordinator --listen {Address} --no-report --out @r {options}", environment);

    protected Child Node(string options = "", params string[] environment) =>
        Start($"node --join {Address} --threads 1 {options}", environment);

    protected long JournalBytes(string run = "r") =>
        Enumerable
            .Range(0, 2)
            .Sum(number =>
                new FileInfo(At($"{run}/.work/journal-{number}")) is { Exists: true } journal ? journal.Length : 0
            );

    /// <summary>Waits until more results have arrived, and makes sure that the run is still going.</summary>
    protected void AwaitResults(Child coordinator, string run = "r")
    {
        long before = JournalBytes(run);
        coordinator.Until(() => JournalBytes(run) != before);
        Assert.False(coordinator.HasExited);
    }

    protected void AssertSameAsPlainRun(string options, string run = "r")
    {
        Run($"run {options} --no-report --out @plain").Succeeds();
        AssertSameBits("plain", run);
    }

    protected void MakeCertificates(string name)
    {
        Repository.Tool("openssl");
        Spawn("bash", [Repository.At("scripts/make-certs.sh"), At(name)]).Finish().Succeeds();
    }
}
