namespace SfPlus;

/// <summary>The values that a number may take, as a key of a file, an option or an axis of the grid.</summary>
/// <param name="Low">The lowest.</param>
/// <param name="High">The highest.</param>
/// <param name="Words">What a message asks for: they follow "Give".</param>
/// <param name="IsWhole">Whether fractions are refused.</param>
internal sealed record Allowed(double Low, double High, string Words, bool IsWhole = false)
{
    public static readonly Allowed Any = new(-Limits.Magnitude, Limits.Magnitude, "a finite number");

    public static readonly Allowed NotNegative = new(
        Low: 0,
        Limits.Magnitude,
        "a number of zero or more, not a negative one"
    );

    public static readonly Allowed NotNegativeOrInfinite = new(
        Low: 0,
        double.PositiveInfinity,
        "a number of zero or more, or inf"
    );

    public static readonly Allowed Percent = new(Low: 0, High: 100, "a percentage from 0 to 100");

    public static readonly Allowed Fraction = new(Low: 0, High: 1, "a fraction from 0 to 1 (0.9 for 90%)");
    public static readonly Allowed Priority = new(Low: 0, High: 1000, "a priority from 0 to 1000");

    public bool Contains(double number) => number >= Low && number <= High && (!IsWhole || double.IsInteger(number));
}
