using SfPlus.Optimizer.Tracing;

namespace SfPlus.Optimizer.Operating;

/// <summary>
/// The layers of a learned rule. With x its inputs and m the calendar month, its outputs are
/// Bias[m] + Linear[m]·x + Output·f(HiddenBias[m] + Hidden·x), where f(z) = z/(1 + |z|).
/// </summary>
internal sealed class NetworkShape
{
    public NetworkShape(int inputs, int hiddenUnits, int outputs)
    {
        Bias = new Layer(First: 0, outputs, Columns: 1, IsSeasonal: true);
        Linear = new Layer(Bias.End, outputs, inputs, IsSeasonal: true);
        HiddenBias = new Layer(Linear.End, hiddenUnits, Columns: 1, IsSeasonal: true);
        Hidden = new Layer(HiddenBias.End, hiddenUnits, inputs, IsSeasonal: false);
        Output = new Layer(Hidden.End, outputs, hiddenUnits, IsSeasonal: false);
    }

    public Layer Bias { get; }

    public Layer Linear { get; }

    public Layer HiddenBias { get; }

    public Layer Hidden { get; }

    public Layer Output { get; }

    public int WeightCount => Output.End;
}

/// <summary>A network on a tape. It keeps each month's values, so that a sweep back can differentiate it.</summary>
internal sealed class Network(Tape tape, Horizon horizon, NetworkShape shape)
{
    private readonly Variable[] one = tape.Shared(1);
    private readonly Variable[] inputs = tape.Monthly(shape.Linear.Columns);
    private readonly Variable[] hidden = tape.Monthly(shape.Hidden.Rows);
    private readonly Variable[] outputs = tape.Monthly(shape.Output.Rows);

    public LoadedWeights Weights { get; } = new(tape);

    /// <summary>The outputs of the month at hand.</summary>
    public Real[] Outputs => Variable.ValuesOf(outputs);

    public Real[] Evaluate(Real[] values)
    {
        BeginMonth();
        Variable.SetAll(inputs, values);
        Clear(hidden, outputs);
        tape.Call(new LayerProduct(Weights, shape.HiddenBias, one, hidden));
        tape.Call(new LayerProduct(Weights, shape.Hidden, inputs, hidden));
        tape.Call(new LayerProduct(Weights, shape.Bias, one, outputs));
        tape.Call(new LayerProduct(Weights, shape.Linear, inputs, outputs));
        Variable.SetAll(hidden, Array.ConvertAll(Variable.ValuesOf(hidden), sum => sum / (1 + Real.Abs(sum))));
        tape.Call(new LayerProduct(Weights, shape.Output, hidden, outputs));
        return Outputs;
    }

    /// <summary>
    /// Carries the derivatives by a month's outputs back through it, and adds to those by its weights. Returns those by
    /// its first few inputs.
    /// </summary>
    public Real[] Differentiate(Real[] derivatives, int inputCount, Variable[] byWeight)
    {
        Variable[] byOutput = tape.Shared(outputs.Length);
        Variable[] byHidden = tape.Shared(hidden.Length);
        Variable[] byInput = tape.Shared(inputCount);
        BeginMonth();
        Variable.SetAll(byOutput, derivatives);
        Clear(byHidden, byInput);
        tape.Call(new LayerProduct(Weights, shape.Output, byOutput, byHidden, isTransposed: true));

        // The slope of f is 1/(1 + |z|)², which is (1 − |f|)².
        foreach ((Variable derivative, Variable unit) in byHidden.Zip(hidden))
        {
            Real rest = 1 - Real.Abs(unit.Value);
            derivative.Value *= rest * rest;
        }

        tape.Call(new LayerProduct(Weights, shape.Linear, byOutput, byInput, isTransposed: true));
        tape.Call(new LayerProduct(Weights, shape.Hidden, byHidden, byInput, isTransposed: true));
        tape.Call(new LayerGradient(Weights, shape.Bias, one, byOutput, byWeight));
        tape.Call(new LayerGradient(Weights, shape.Linear, inputs, byOutput, byWeight));
        tape.Call(new LayerGradient(Weights, shape.Output, hidden, byOutput, byWeight));
        tape.Call(new LayerGradient(Weights, shape.HiddenBias, one, byHidden, byWeight));
        tape.Call(new LayerGradient(Weights, shape.Hidden, inputs, byHidden, byWeight));
        return Variable.ValuesOf(byInput);
    }

    private static void Clear(params Variable[][] rows) =>
        Array.ForEach(rows, row => Variable.SetAll(row, Real.Zeros(row.Length)));

    private void BeginMonth()
    {
        one[0].Value = 1;
        Weights.Month.Value = horizon.ByStep(step => horizon.Calendar[step]);
    }
}
