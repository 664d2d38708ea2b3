using SfPlus.Hydrology;

namespace SfPlus.Bench;

/// <summary>The cases that <c>sfplus run</c> solves when it is given no options.</summary>
internal static class DefaultStudy
{
    public static readonly int Months = new Formulation().Months;

    public static readonly GridPoint[] Grid = Studies.Study.Default.Grid.Points();

    /// <summary>Generates the first series, with the default horizon and generator unless others are given.</summary>
    public static double[][] Series(Basin basin, int count, int? months = null, GeneratorKind? kind = null)
    {
        int steps = months ?? Months;
        InflowModel model = InflowModel.Fit(basin, kind ?? basin.System.Generator);
        SeriesGenerator generator = model.CreateGenerator(Studies.Study.DefaultSeed, steps);
        double[][] series = new double[count][];
        for (int number = 0; number < count; number++)
        {
            series[number] = new double[steps * basin.System.Plants.Count];
            generator.Generate(number, series[number]);
        }

        return series;
    }

    /// <summary>Lists the cases of these series in the order of their results: by series, and then by point.</summary>
    public static IEnumerable<(double[] NaturalM3s, GridPoint Point)> Cases(double[][] series) =>
        series.SelectMany(natural => Grid.Select(point => (natural, point)));
}
