using CalGrid.Numerics.Functions;

namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>A model of experts in the units of the data. The arrays are shared and must not be changed.</summary>
/// <param name="Intercepts">Each expert's mean when all lags are zero.</param>
/// <param name="Coefficients">A row for each expert, with the weight of lag 1 first and those of the inputs last.</param>
/// <param name="Noise">Each expert's standard deviation.</param>
/// <param name="Transition">Row i holds the probabilities of the next regime when the present one is i; empty under a gate.</param>
/// <param name="Initial">The probabilities of the regime at the first observation scored.</param>
internal sealed record ExpertParameters(
    double[] Intercepts,
    double[][] Coefficients,
    double[] Noise,
    double[][] Transition,
    double[] Initial)
{
    /// <summary>The names of the exogenous columns.</summary>
    public string[] Inputs { get; init; } = [];

    /// <summary>Each expert's degrees of freedom; empty for normal noise.</summary>
    public double[] Nu { get; init; } = [];

    /// <summary>A row for each tanh unit, expert by expert: its bias, then its weights on the regressors.</summary>
    public double[][] HiddenWeights { get; init; } = [];

    /// <summary>A row for each expert, with its weights on its tanh units; empty for linear experts.</summary>
    public double[][] OutputWeights { get; init; } = [];

    /// <summary>A row for each tanh unit of the gate: its bias, then its weights on all of <see cref="ExpertMemory.Features"/>.</summary>
    public double[][] GateWeights { get; init; } = [];

    /// <summary>A row for each expert: the bias of its logit, then its weights on the gate's units; empty without a gate.</summary>
    public double[][] GateOutputs { get; init; } = [];

    public int Lags => Coefficients[0].Length - Inputs.Length;

    public bool HasGate => GateOutputs.Length > 0;

    /// <summary>Whether the experts are normal autoregressions, without a gate.</summary>
    public bool IsPlain => this is { HasGate: false, Inputs: [], Nu: [], HiddenWeights: [] };

    /// <summary>Converts a point of the EM search to the units of the data.</summary>
    public static ExpertParameters Of(double[] point, ExpertLayout layout, ScaledSample sample)
    {
        var experts = Enumerable.Range(0, layout.Experts).ToList();
        double[][] coefficients = [.. experts.Select(expert => point[layout.Coefficient(expert, 1)..layout.Coefficient(expert + 1, 0)])];
        return new ExpertParameters(
            [
                .. experts.Select(expert =>
                    (sample.Scale * point[layout.Coefficient(expert, 0)]) + (sample.Centre * (1 - coefficients[expert].Sum()))),
            ],
            coefficients,
            [.. experts.Select(expert => sample.Scale * point[layout.Noise(expert)])],
            [.. experts.Select(from => point[layout.Transition(from, 0)..layout.Transition(from + 1, 0)])],
            point[layout.Initial(0)..]);
    }

    /// <summary>An expert's conditional mean.</summary>
    public double Mean(int expert, ReadOnlySpan<double> features)
    {
        var mean = Affine(Intercepts[expert], Coefficients[expert], features);
        var units = HiddenWeights.Length / Noise.Length;
        for (var unit = 0; unit < units; unit++)
        {
            mean += OutputWeights[expert][unit] * Math.Tanh(Affine(HiddenWeights[(expert * units) + unit], features));
        }

        return mean;
    }

    /// <summary>The gate's probability of each expert.</summary>
    public void Gate(ReadOnlySpan<double> features, Span<double> probabilities)
    {
        Span<double> units = stackalloc double[GateWeights.Length];
        for (var unit = 0; unit < units.Length; unit++)
        {
            units[unit] = Math.Tanh(Affine(GateWeights[unit], features));
        }

        for (var expert = 0; expert < probabilities.Length; expert++)
        {
            probabilities[expert] = Affine(GateOutputs[expert], units);
        }

        LogSumExp.Softmax(probabilities, ExpertLayout.ProbabilityFloor);
    }

    private static double Affine(double[] row, ReadOnlySpan<double> values) => Affine(row[0], row.AsSpan(1), values);

    private static double Affine(double sum, ReadOnlySpan<double> weights, ReadOnlySpan<double> values)
    {
        for (var index = 0; index < weights.Length; index++)
        {
            sum += weights[index] * values[index];
        }

        return sum;
    }
}
