using MathNet.Numerics.LinearAlgebra;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The peak of Euler's likelihood for a given rho, which is a weighted regression. Searches begin there.</summary>
/// <param name="Drift">The coefficient of each power of the rate.</param>
internal sealed record EulerRegression(double[] Drift, double Sigma)
{
    public static EulerRegression Of(RateHistory history, double rho, params int[] powers)
    {
        double[] noise = [.. history.From.Select((rate, pair) => Math.Pow(rate, rho) * Math.Sqrt(history.Steps[pair]))];
        var moves = Vector<double>.Build.Dense(history.Count, pair => (history.To[pair] - history.From[pair]) / noise[pair]);
        var design = Matrix<double>.Build.Dense(history.Count, powers.Length, (pair, column) =>
            Math.Pow(history.From[pair] / history.Level, powers[column]) * history.Steps[pair] / noise[pair]);
        var scaled = design.TransposeThisAndMultiply(design).PseudoInverse() * design.TransposeThisAndMultiply(moves);
        return new EulerRegression(
            [.. powers.Select((power, column) => scaled[column] / Math.Pow(history.Level, power))],
            (moves - (design * scaled)).L2Norm() / Math.Sqrt(history.Count));
    }
}
