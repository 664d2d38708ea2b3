namespace SfPlus;

/// <summary>The straight line Intercept + Slope × x.</summary>
internal readonly record struct Line(double Intercept, double Slope)
{
    public static Line Through(double x, double y, double slope) => new(Intercept: y - slope * x, slope);

    public double At(double x) => Intercept + Slope * x;
}
