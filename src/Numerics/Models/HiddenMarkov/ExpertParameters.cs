namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>A model of experts in the units of the data. The arrays are shared and must not be changed.</summary>
/// <param name="Intercepts">Each expert's mean when all lags are zero.</param>
/// <param name="Coefficients">A row for each expert, with the weight of lag 1 first.</param>
/// <param name="Noise">Each expert's standard deviation.</param>
/// <param name="Transition">Row i holds the probabilities of the next regime when the present one is i.</param>
/// <param name="Initial">The probabilities of the regime at the first observation scored.</param>
internal sealed record ExpertParameters(double[] Intercepts, double[][] Coefficients, double[] Noise, double[][] Transition, double[] Initial)
{
    /// <summary>Converts a point of the EM search to the units of the data.</summary>
    public static ExpertParameters Of(double[] point, ExpertLayout layout, ScaledSample sample)
    {
        var experts = Enumerable.Range(0, layout.Experts).ToList();
        double[][] coefficients = [.. experts.Select(expert => point[layout.Coefficient(expert, 1)..layout.Coefficient(expert + 1, 0)])];
        return new ExpertParameters(
            [.. experts.Select(expert => (sample.Scale * point[layout.Coefficient(expert, 0)]) + (sample.Centre * (1 - coefficients[expert].Sum())))],
            coefficients,
            [.. experts.Select(expert => sample.Scale * point[layout.Noise(expert)])],
            [.. experts.Select(from => point[layout.Transition(from, 0)..layout.Transition(from + 1, 0)])],
            point[layout.Initial(0)..]);
    }
}
