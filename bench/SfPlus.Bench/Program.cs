using SfPlus.Bench;

if (args is [ClusterBenchmarks.ReadyMadeNode, string threads])
{
    await ClusterBenchmarks.RunReadyMadeNode(int.Parse(threads, provider: null));
    return 0;
}

// Each argument is a system file or the name of a benchmark.
string[] givenSystems = [.. args.Where(word => word.EndsWith(".toml", StringComparison.Ordinal))];
string[] givenNames = [.. args.Except(givenSystems)];
string[] systems = givenSystems.Length > 0 ? givenSystems : [Harness.BuiltInSystem];

Dictionary<string, Action> benchmarks = new()
{
    ["speed"] = () => OnEachSystem(PeerBenchmarks.Speed),
    ["headline"] = () => OnEachSystem(PeerBenchmarks.Headline),
    ["accuracy"] = () => OnEachSystem(PeerBenchmarks.Accuracy),
    ["million"] = KernelBenchmarks.Million,
    ["peak"] = () => OnEachSystem(KernelBenchmarks.Peak),
    ["startup"] = ScaleBenchmarks.StartUp,
    ["solver"] = SolverBenchmarks.Run,
    ["shortages"] = () => OnEachSystem(ShortageBenchmarks.Run),
    ["tables"] = () => OnEachSystem(TableBenchmarks.Run),
    ["rules"] = () => OnEachSystem(RuleBenchmarks.Scores),
    ["training"] = () => OnEachSystem(RuleBenchmarks.Speed),
    ["sdp"] = RuleBenchmarks.AgainstDynamicProgram,
    ["scale"] = ScaleBenchmarks.MillionCases,
    ["threads"] = ScaleBenchmarks.Threads,
    ["cluster"] = ClusterBenchmarks.Run,
    ["cores"] = LargeClusterBenchmarks.Cores10000,
    ["members"] = MemberBenchmarks.Members,
    ["trajectories"] = ScaleBenchmarks.Trajectories,
    ["files"] = FileBenchmarks.Run,
    ["risk"] = RiskBenchmarks.Run,
    ["generators"] = GeneratorBenchmarks.Bias,
    ["refits"] = GeneratorBenchmarks.Coverage,
};
if (givenNames.Except(benchmarks.Keys).FirstOrDefault() is string unknown)
{
    string known = string.Join(", ", benchmarks.Keys);
    Console.Error.WriteLine($"There is no benchmark {unknown}. Choose from: {known}.");
    return 2;
}

string[] names = givenNames.Length > 0 ? givenNames : [.. benchmarks.Keys];
foreach (string name in names)
{
    Console.WriteLine($"== {name}");
    benchmarks[name]();
}

return 0;

void OnEachSystem(Action<string> benchmark)
{
    foreach (string system in systems)
    {
        benchmark(system);
    }
}
