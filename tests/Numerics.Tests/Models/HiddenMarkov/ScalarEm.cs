using CalGrid.Numerics.Models.HiddenMarkov;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearRegression;

namespace CalGrid.Numerics.Tests.Models.HiddenMarkov;

/// <summary>The scalar twin of the kernel: one EM iteration, written straight from eqs. 7 to 13.</summary>
internal static class ScalarEm
{
    public static (double LogLikelihood, double[] Update) Iterate(ExpertLayout layout, double[] values, double[] point)
    {
        int[] experts = [.. Enumerable.Range(0, layout.Experts)];
        var y = values[layout.Lags..];
        double[][] x = [.. y.Select((_, t) => (double[])[1, .. values[t..(t + layout.Lags)].Reverse()])];
        double Mean(double[] at, int j, int t) => x[t].Select((input, k) => input * at[layout.Coefficient(j, k)]).Sum();
        double A(int i, int j) => point[layout.Transition(i, j)];
        double[][] b =
        [
            .. y.Select((value, t) => experts.Select(j => Normal.PDF(Mean(point, j, t), point[layout.Noise(j)], value)).ToArray()),
        ];

        var alpha = new double[y.Length][];
        var scale = new double[y.Length];
        for (var t = 0; t < y.Length; t++)
        {
            double[] joint =
            [
                .. experts.Select(j => b[t][j] * (t == 0 ? point[layout.Initial(j)] : experts.Sum(i => alpha[t - 1][i] * A(i, j)))),
            ];
            scale[t] = joint.Sum();
            alpha[t] = [.. joint.Select(value => value / scale[t])];
        }

        var beta = new double[y.Length][];
        for (var t = y.Length - 1; t >= 0; t--)
        {
            beta[t] =
            [
                .. experts.Select(i => t == y.Length - 1 ? 1 : experts.Sum(j => A(i, j) * b[t + 1][j] * beta[t + 1][j]) / scale[t + 1]),
            ];
        }

        var update = new double[layout.Length];
        double Xi(int i, int j) => Enumerable.Range(1, y.Length - 1).Sum(t => alpha[t - 1][i] * A(i, j) * b[t][j] * beta[t][j] / scale[t]);
        foreach (var j in experts)
        {
            double[] gamma = [.. y.Select((_, t) => alpha[t][j] * beta[t][j])];
            WeightedRegression.Weighted(x, y, gamma).CopyTo(update, layout.Coefficient(j, 0));
            update[layout.Noise(j)] = Math.Sqrt(
                y.Select((value, t) => gamma[t] * Math.Pow(value - Mean(update, j, t), 2)).Sum() / gamma.Sum());
            update[layout.Initial(j)] = layout.IsMixture ? gamma.Average() : gamma[0];
            foreach (var i in experts)
            {
                update[layout.Transition(i, j)] = layout.IsMixture ? gamma.Average() : Xi(i, j) / experts.Sum(k => Xi(i, k));
            }
        }

        return (scale.Sum(Math.Log), update);
    }
}
