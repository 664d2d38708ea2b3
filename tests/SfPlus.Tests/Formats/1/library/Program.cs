using SfPlus;
using SfPlus.Hydrology;
using SfPlus.Optimizer;

// The system file given, or else the built-in São Francisco.
var basin = Basin.Load(args.FirstOrDefault());
var formulation = new Formulation();
var solver = new CaseSolver(basin.System, formulation);

YearMonth from = args.Length == 0 ? new YearMonth(1975, 5) : new YearMonth(basin.Record.First.Year + 1, basin.System.StartMonth);
Solution one = solver.Solve(basin.Record.Window(from, formulation.Months), new GridPoint(IrrigationFactor: 1));
Console.WriteLine(FormattableString.Invariant($"From {from}: {one.Result.EnergyMw:F3} MW on rung {one.Result.Rung}"));

SeriesGenerator generator = InflowModel.Fit(basin, GeneratorKind.Disaggregation).CreateGenerator(seed: 7, formulation.Months);
double[][] series = new double[200][];
for (int number = 0; number < series.Length; number++)
{
    series[number] = new double[formulation.Months * basin.System.Plants.Count];
    generator.Generate(number, series[number]);
}

CaseResult[] results = solver.Solve(series, [new GridPoint(1)]);
Console.WriteLine($"{results.Count(result => result.Rung == 0)} of {results.Length} synthetic series hold the full minimum flows");
