using System.CommandLine;
using SfPlus.Analysis.Runs;

namespace SfPlus.Cli;

/// <summary>The options that several commands share, other than those of the study and the network.</summary>
internal static class CommonOptions
{
    /// <summary>A chart has no more colours that can be told apart.</summary>
    private const int MostQuantiles = 9;

    public static readonly Argument<string[]> System = OptionOf.Operand(
        "SYSTEM",
        "A system file. Left out, it is the built-in São Francisco system.",
        ArgumentArity.ZeroOrOne
    );

    public static readonly Option<string> Out = OptionOf
        .Text("--out", "DIR", "The folder for the results, or s3://BUCKET/PREFIX.")
        .Required();

    public static readonly Option<string> Inflows = OptionOf.Text(
        "--inflows",
        "FILE",
        "An inflow record to use in place of the system's."
    );

    public static readonly Option<string> SeriesFile = OptionOf.Text(
        "--series-file",
        "FILE",
        "Use your own series: columns series, step, and one per plant."
    );

    public static readonly Option<long> Threads = OptionOf
        .Whole(
            "--threads",
            "N",
            "Solver threads. Default: the cores of the machine, container or Slurm allocation.",
            lowest: 1,
            Limits.Threads
        )
        .WithDefault(AvailableCores());

    public static readonly Option<double[]> Quantiles = OptionOf
        .Parsed("--quantiles", "LIST", "The quantiles of the Pareto curves. Default: 0.25,0.5,0.75.", ParseQuantiles)
        .WithDefault(AnalysisOptions.Default.ParetoQuantiles);

    public static readonly Option<double> Precision = OptionOf
        .Number(
            "--precision",
            "PCT",
            "The precision for which to count the series needed. Default: 1.",
            new Allowed(1e-3, 100, "a percentage from 0.001 to 100")
        )
        .WithDefault(AnalysisOptions.Default.PrecisionPct);

    public static OptionGroup Record => new("The record", [Inflows, .. StudyOptions.About(StudyTopic.Record)]);

    public static OptionGroup SyntheticSeries =>
        new("Synthetic series", StudyOptions.About(StudyTopic.SyntheticSeries));

    public static OptionGroup OtherSeries =>
        new("Other series, in place of synthetic ones", [.. StudyOptions.About(StudyTopic.OtherSeries), SeriesFile]);

    public static OptionGroup Horizon => new("The horizon", StudyOptions.About(StudyTopic.Horizon));

    public static OptionGroup Grid => new("The grid", StudyOptions.About(StudyTopic.Grid));

    public static OptionGroup Program =>
        new("The program solved for each case", StudyOptions.About(StudyTopic.Program));

    public static OptionGroup Rule => new("Operating without foresight", StudyOptions.About(StudyTopic.Rule));

    public static OptionGroup Analysis => new("The analysis", [Quantiles, Precision]);

    public static AnalysisOptions ReadAnalysis(Invocation invocation) =>
        new(invocation.Get(Quantiles), invocation.Get(Precision));

    /// <summary>Slurm does not always confine a task to its cores, so its count is read too.</summary>
    private static int AvailableCores()
    {
        bool isAllotted = int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int allotted);
        return isAllotted && allotted > 0 ? Math.Min(allotted, Environment.ProcessorCount) : Environment.ProcessorCount;
    }

    private static double[] ParseQuantiles(string text)
    {
        double[] quantiles = Values.List(
            text,
            new Allowed(1e-6, 1 - 1e-6, "quantiles between 0 and 1, such as 0.05,0.5")
        );
        if (quantiles.Length > MostQuantiles)
        {
            throw new BadValueException($"A chart can show {MostQuantiles} curves at most.");
        }

        return quantiles;
    }
}
