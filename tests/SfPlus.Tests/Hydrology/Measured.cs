using MathNet.Numerics.Statistics;

namespace SfPlus.Tests.Hydrology;

/// <summary>A statistic of random series, with its standard error.</summary>
internal readonly record struct Measured(double Value, double StandardError)
{
    /// <summary>
    /// How many standard errors a check allows. Chance goes further about once in 10,000 checks, and the tests make
    /// some 900, so a sound generator with other random numbers would pass them all nine times in ten.
    /// </summary>
    private const double AllowedErrors = 4;

    private const int Batches = 100;

    /// <summary>The mean of independent values.</summary>
    public static Measured MeanOf(double[] values) =>
        new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));

    /// <summary>An SQL aggregate over rows that have a series number.</summary>
    public static Measured Of(string aggregate, string rows) => ByGroup(aggregate, rows, group: "0").Single();

    /// <summary>
    /// The same for each group of the rows, in order. The months of a series depend on each other, but the series do
    /// not. So the error is found from how the aggregate scatters among batches of whole series.
    /// </summary>
    public static Measured[] ByGroup(string aggregate, string rows, string group)
    {
        // Each group gives a row for all its series, and then one for each batch.
        List<object[]> results = Sandbox.Query(
            $"""
            SELECT {aggregate} FROM (SELECT {group} AS part, series % {Batches} AS batch, * FROM {rows})
            GROUP BY part, ROLLUP (batch) ORDER BY part, batch NULLS FIRST
            """
        );
        IEnumerable<double[]> groups = results.Select(row => (double)row[0]).Chunk(1 + Batches);
        return [.. groups.Select(values => new Measured(values[0], MeanOf(values[1..]).StandardError))];
    }

    /// <summary>Adds the error of a second, independent sample of the same process. Errors go as 1/√size.</summary>
    public Measured WithSecondSample(double ownSize, double secondSize) =>
        this with
        {
            StandardError = StandardError * Math.Sqrt(1 + ownSize / secondSize),
        };

    /// <summary>The ratio to an independent statistic, whose relative error adds to this one's in squares.</summary>
    public Measured Over(Measured other)
    {
        double ratio = Value / other.Value;
        return new Measured(ratio, ratio * double.Hypot(StandardError / Value, other.StandardError / other.Value));
    }

    /// <summary>Fails if the value is further from the expected one than chance and a known bias explain.</summary>
    public void AssertNear(double expected, string what, double knownBias = 0)
    {
        double tolerance = AllowedErrors * StandardError + knownBias;
        Assert.True(Math.Abs(Value - expected) <= tolerance, $"{what} is {Value}, and not {expected} ± {tolerance}");
    }

    /// <summary>Fails unless the value is further inside two limits than chance could move it.</summary>
    public void AssertSurelyBetween(double low, double high)
    {
        double margin = AllowedErrors * StandardError;
        Assert.InRange(Value, low + margin, high - margin);
    }
}
