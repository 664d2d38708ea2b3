namespace SfPlus;

/// <summary>Finds where a condition stops holding.</summary>
internal static class Bisection
{
    /// <summary>This many halvings narrow any of the model's intervals down to the last bit.</summary>
    private const int Halvings = 100;

    /// <summary>Narrows an interval at whose start the condition holds, and at whose end it does not.</summary>
    public static (double LastHolding, double FirstFailing) Narrow(Func<double, bool> holds, double from, double to)
    {
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (from + to) / 2;
            (from, to) = holds(middle) ? (middle, to) : (from, middle);
        }

        return (from, to);
    }
}
