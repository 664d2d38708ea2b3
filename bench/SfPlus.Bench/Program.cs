using SfPlus.Bench;

if (args is [ClusterBenchmarks.ReadyMadeNode])
{
    await ClusterBenchmarks.RunReadyMadeNode();
    return 0;
}

string[] systems =
[
    .. args.Where(word => word.EndsWith(".toml", StringComparison.Ordinal))
        .DefaultIfEmpty(Path.Combine(Harness.Root, "examples/sao-francisco/system.toml")),
];
Dictionary<string, Action> benchmarks = new()
{
    ["speed"] = () => Array.ForEach(systems, PeerBenchmarks.Speed),
    ["accuracy"] = () => Array.ForEach(systems, PeerBenchmarks.Accuracy),
    ["solver"] = SolverBenchmarks.Run,
    ["scale"] = ScaleBenchmarks.Run,
    ["threads"] = ScaleBenchmarks.Threads,
    ["cluster"] = ClusterBenchmarks.Run,
    ["files"] = ScaleBenchmarks.Files,
};
string[] chosen = [.. args.Except(systems)];
if (chosen.Except(benchmarks.Keys).FirstOrDefault() is string unknown)
{
    Console.Error.WriteLine($"There is no benchmark {unknown}. Choose from: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

foreach (string name in chosen.Length > 0 ? chosen : [.. benchmarks.Keys])
{
    Console.WriteLine($"== {name}");
    benchmarks[name]();
}

return 0;
