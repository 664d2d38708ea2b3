namespace SfPlus.Optimizer.Tracing;

/// <summary>
/// Differentiates recorded arithmetic in reverse mode. The derivatives are recorded in turn, and cost a few times as
/// much as the arithmetic, however many of them there are. A minimum or a choice passes them to the side that held.
/// </summary>
internal sealed class Adjoints
{
    private readonly Dictionary<Real, Real> adjoints = [];

    /// <summary>The values that depend on some input. No other needs a derivative.</summary>
    private readonly HashSet<Real> dependents;

    private Adjoints(Real[] inputs) => dependents = [.. inputs.Where(input => input.Numbers is null)];

    /// <summary>Finds the derivative of Σ weight × value by each input, with the weights held constant.</summary>
    public static Real[] Of(IEnumerable<(Real Value, Real Weight)> terms, Real[] inputs)
    {
        (Real Value, Real Weight)[] all = [.. terms];
        var pass = new Adjoints(inputs);
        List<Real> steps = pass.DependentsAmong(Ancestors(all.Select(term => term.Value)));
        Array.ForEach(all, term => pass.Add(term.Value, () => term.Weight));
        steps.Reverse();
        steps.ForEach(pass.PassBack);
        return Array.ConvertAll(inputs, input => pass.adjoints.GetValueOrDefault(input, Real.Zero));
    }

    /// <summary>Finds all that some values were made from, in the order in which it was made.</summary>
    private static IEnumerable<Real> Ancestors(IEnumerable<Real> values)
    {
        HashSet<Real> seen = [];
        Stack<Real> open = new(values);
        while (open.TryPop(out Real? value))
        {
            if (value.Numbers is null && seen.Add(value))
            {
                Array.ForEach(value.Operands, open.Push);
            }
        }

        return seen.OrderBy(value => value.Order);
    }

    /// <summary>Notes which values depend on the inputs, and returns those that are no inputs themselves.</summary>
    private List<Real> DependentsAmong(IEnumerable<Real> inOrder)
    {
        List<Real> steps = [];
        foreach (Real value in inOrder)
        {
            if (value.Operands.Any(dependents.Contains) && dependents.Add(value))
            {
                steps.Add(value);
            }
        }

        return steps;
    }

    private void Add(Real value, Func<Real> amount)
    {
        if (dependents.Contains(value))
        {
            adjoints[value] = adjoints.GetValueOrDefault(value, Real.Zero) + amount();
        }
    }

    private void PassBack(Real value)
    {
        // A value that is only compared has no adjoint.
        if (!adjoints.TryGetValue(value, out Real? adjoint))
        {
            return;
        }

        Real a = value.Operands[0];
        Real b = value.Operands[^1];
        switch (value.Operation)
        {
            case Operation.Negate:
                Add(a, () => -adjoint);
                break;
            case Operation.Abs:
                Add(a, () => Real.IfLess(a, 0, -adjoint, adjoint));
                break;
            case Operation.Add or Operation.Subtract:
                Add(a, () => adjoint);
                Add(b, () => value.Operation == Operation.Add ? adjoint : -adjoint);
                break;
            case Operation.Multiply:
                Add(a, () => adjoint * b);
                Add(b, () => adjoint * a);
                break;
            case Operation.Divide:
                Add(a, () => adjoint / b);
                Add(b, () => -(adjoint * value / b));
                break;
            case Operation.Min:
                Choose(adjoint, less: b, more: a, then: b, otherwise: a);
                break;
            case Operation.Max:
                Choose(adjoint, less: a, more: b, then: b, otherwise: a);
                break;
            default:
                Choose(adjoint, less: a, more: value.Operands[1], then: value.Operands[2], otherwise: b);
                break;
        }
    }

    private void Choose(Real adjoint, Real less, Real more, Real then, Real otherwise)
    {
        Add(then, () => Real.IfLess(less, more, adjoint, 0));
        Add(otherwise, () => Real.IfLess(less, more, 0, adjoint));
    }
}
