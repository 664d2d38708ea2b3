using System.Text.Json.Nodes;
using SfPlus.Hydrology;
using SfPlus.Output;

namespace SfPlus.Cli.Commands;

internal static class GenerateCommand
{
    private static readonly OptionSpec Out = new(
        "--out",
        "FILE",
        "The file to write, ending in .csv or .parquet.",
        IsRequired: true
    );

    public static CommandSpec Spec =>
        new(
            "generate",
            "Write synthetic series, in the form that --series-file reads.",
            "[SYSTEM]",
            [Out, .. Opt.Synthetic, .. Opt.Record, Opt.Months, Opt.StartMonth],
            Execute
        );

    private static int Execute(Invocation invocation)
    {
        string path = invocation.Given.Text(Out)!;
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension is not (".csv" or ".parquet") || Path.Exists(path))
        {
            throw new InputException(
                Path.Exists(path)
                    ? $"{path}: this already exists, and was not changed. Give --out a new name."
                    : $"{path}: the format is unclear. End the name in .csv or .parquet."
            );
        }

        var reader = new StudyReader(invocation);
        (long count, int months, InflowModel model) = (reader.Series, reader.Months, reader.Model());
        IReadOnlyList<Plant> plants = reader.Basin.System.Plants;
        SeriesGenerator generator = model.CreateGenerator(reader.Seed, months);
        double[] natural = new double[months * plants.Count];
        CancellationToken interrupt = invocation.Interruption.Watch();
        IEnumerable<(long Series, int Step)> Rows()
        {
            for (long series = 0; series < count; series++)
            {
                interrupt.ThrowIfCancellationRequested();
                generator.Generate(series, natural);
                for (int step = 0; step < months; step++)
                {
                    yield return (series, step);
                }
            }
        }

        Columns<(long Series, int Step)> columns = plants
            .Index()
            .Aggregate(
                new Columns<(long Series, int Step)>()
                    .Required("series", row => row.Series)
                    .Required("step", row => row.Step + 1),
                (before, plant) => before.Required(plant.Item.Id, row => natural[row.Step * plants.Count + plant.Index])
            );
        AtomicFile.Write(
            path,
            extension == ".csv"
                ? stream => CsvOutput.Write(stream, columns, Rows())
                : stream => new ParquetOutput<(long, int)>(columns).Write(stream, Rows())
        );

        // The file does not say in which month its series begin.
        string hint =
            model.StartMonth == reader.Basin.System.StartMonth
                ? ""
                : $" Run them with --start-month {model.StartMonth}.";
        invocation.Terminal.Result(
            () =>
                new JsonObject
                {
                    ["out"] = path,
                    ["series"] = count,
                    ["months"] = months,
                    ["start_month"] = model.StartMonth,
                    ["seed"] = reader.Seed,
                    ["generator"] = Names.Option(reader.Generator),
                },
            $"{count:N0} series of {months} months from {Months.Name(model.StartMonth - 1)} are in {path}.{hint}"
        );
        return ExitCode.Done;
    }
}
