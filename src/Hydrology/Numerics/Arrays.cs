using System.Runtime.CompilerServices;

namespace SfPlus.Hydrology.Numerics;

/// <summary>Small steps on arrays that the fits and their diagnostics share.</summary>
internal static class Arrays
{
    /// <summary>The values of a function at 0, 1, and so on up to one less than the count.</summary>
    public static T[] Tabulate<T>(int count, Func<int, T> valueAt) => [.. Enumerable.Range(0, count).Select(valueAt)];

    /// <summary>One column of a table that is stored row after row.</summary>
    public static T[] Column<T>(T[] table, int columns, int column) =>
        Tabulate(table.Length / columns, row => table[row * columns + column]);

    /// <summary>The mean of each twelve consecutive months. A last, incomplete year is left out.</summary>
    public static double[] AnnualMeans(IEnumerable<double> monthly) =>
        [.. monthly.Chunk(12).Where(year => year.Length == 12).Select(year => year.Average())];

    /// <summary>The sum of the products of two arrays' elements, added from first to last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] first, double[] second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }
}
